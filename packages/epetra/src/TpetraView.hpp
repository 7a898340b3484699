/// \file
/// \brief Epetra's vectors as Tpetra's, in the same memory where that can be.
#ifndef RBICG_TPETRA_VIEW_HPP
#define RBICG_TPETRA_VIEW_HPP

#include <algorithm>
#include <optional>
#include <type_traits>

#include "Epetra_MultiVector.h"
#include "RBiCG_HostColumns.hpp"

namespace RBiCG::Details {

/// \tparam Epetra Epetra_MultiVector, const if it is only read. Otherwise it is up to date once
/// this object is gone.
template <class Epetra, class MV = MultiVector<double>>
class TpetraView {
 public:
  /// \param vectors May be null, and then get() is.
  TpetraView(Epetra* vectors, const Teuchos::RCP<const Map>& map) {
    if (vectors == nullptr) return;
    const int length = vectors->MyLength(), count = vectors->NumVectors();
    double** columns = vectors->Pointers();
    using Dual = typename MV::dual_view_type;
    if constexpr (std::is_same_v<typename Dual::t_dev::memory_space, Kokkos::HostSpace>) {
      const std::ptrdiff_t stride = count > 1 ? columns[1] - columns[0] : length;
      bool isEven = stride >= length && length > 0;
      for (int j = 2; j < count; ++j) isEven = isEven && columns[j] - columns[j - 1] == stride;
      if (isEven) {
        const auto rows = Kokkos::subview(typename Dual::t_dev(columns[0], stride, count),
                                          std::make_pair(0, length), Kokkos::ALL);
        view_.emplace(map, Dual(rows, rows));
        return;
      }
    }
    const HostColumns<double> copy(view_.emplace(map, count, false));
    for (int j = 0; j < count; ++j) std::copy_n(columns[j], length, copy[j]);
    if constexpr (!std::is_const_v<Epetra>) copiedFrom_ = columns;
  }

  TpetraView(const TpetraView&) = delete;
  TpetraView& operator=(const TpetraView&) = delete;

  ~TpetraView() {
    if (copiedFrom_ == nullptr || !view_) return;
    const HostColumns<const double> copy(*view_);
    for (int j = 0; j < copy.count(); ++j) std::copy_n(copy[j], copy.length(), copiedFrom_[j]);
  }

  MV* get() { return view_ ? &*view_ : nullptr; }

 private:
  std::optional<MV> view_;
  double** copiedFrom_ = nullptr;
};

using ReadView = TpetraView<const Epetra_MultiVector>;
using WriteView = TpetraView<Epetra_MultiVector>;

}  // namespace RBiCG::Details

#endif  // RBICG_TPETRA_VIEW_HPP
