/// \file
/// \brief Lets the solvers read the entries of Thyra's distributed vectors.
#ifndef RBICG_THYRA_ENTRIES_HPP
#define RBICG_THYRA_ENTRIES_HPP

#include <vector>

#include "Thyra_SpmdMultiVectorBase.hpp"
#include "Thyra_SpmdVectorSpaceBase.hpp"
#include "kernels/BelosVectorAccess.hpp"

namespace Belos::Details {

template <>
struct LocalEntries<double, Thyra::MultiVectorBase<double>> {
  using MV = Thyra::MultiVectorBase<double>;
  using Spmd = Thyra::SpmdMultiVectorBase<double>;

  template <class View>
  static auto firstColumnOf(const View& view) {
    return view.values().persistingView(0, view.subDim());
  }

  static bool areAtHand(const MV& vector) { return dynamic_cast<const Spmd*>(&vector) != nullptr; }

  static Teuchos::ArrayRCP<const double> read(const MV& vector) {
    return firstColumnOf(dynamic_cast<const Spmd&>(vector).getLocalSubMultiVector());
  }

  static Teuchos::ArrayRCP<double> modify(MV& vector) {
    return firstColumnOf(dynamic_cast<Spmd&>(vector).getNonconstLocalSubMultiVector());
  }

  static std::vector<double> sum(const MV& vector, const std::vector<double>& local) {
    std::vector<double> total = local;
    const auto comm = dynamic_cast<const Spmd&>(vector).spmdSpace()->getComm();
    if (comm.is_null()) return total;
    Teuchos::reduceAll<Thyra::Ordinal>(*comm, Teuchos::REDUCE_SUM,
                                       static_cast<Thyra::Ordinal>(local.size()), local.data(),
                                       total.data());
    return total;
  }
};

}  // namespace Belos::Details

#endif  // RBICG_THYRA_ENTRIES_HPP
