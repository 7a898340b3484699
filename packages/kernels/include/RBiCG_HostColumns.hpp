/// \file
/// \brief A multivector's local rows on the host, as plain arrays.
#ifndef RBICG_HOST_COLUMNS_HPP
#define RBICG_HOST_COLUMNS_HPP

#include <type_traits>
#include <vector>

#include "RBiCG_Types.hpp"
#include "Tpetra_Vector.hpp"
#include "kernels/BelosVectorAccess.hpp"

namespace RBiCG {

/// \brief Holds views of all columns, on the host or on the device. Tpetra copies the data as
/// needed. \tparam T The scalar type, const for reading only.
template <class T, bool IsOnHost>
class LocalColumns {
  using Plain = MultiVector<std::remove_const_t<T>>;
  using View = std::conditional_t<IsOnHost, typename Plain::dual_view_type::t_host,
                                  typename Plain::dual_view_type::t_dev>;

 public:
  /// \brief The multivector type, as const as T.
  using Vectors = std::conditional_t<std::is_const_v<T>, const Plain, Plain>;

  /// \brief No columns.
  LocalColumns() = default;

  /// \brief The vectors must not be used in other ways while this object lives.
  explicit LocalColumns(Vectors& vectors) : length_(static_cast<int>(vectors.getLocalLength())) {
    const std::size_t count = vectors.getNumVectors();
    if (IsOnHost) Belos::Details::entriesSeenOnHost += count * length_;
    if (vectors.isConstantStride()) {
      hold(vectors, count);
      return;
    }
    // The one-column subView() of such a view is another column.
    for (std::size_t j = 0; j < count; ++j) {
      if constexpr (std::is_const_v<T>) {
        hold(*vectors.getVector(j), 1);
      } else {
        hold(*vectors.getVectorNonConst(j), 1);
      }
    }
  }

  /// \brief The number of columns.
  int count() const { return static_cast<int>(columns_.size()); }
  /// \brief The number of local rows.
  int length() const { return length_; }
  /// \brief Column j.
  T* operator[](int j) const { return columns_[j]; }

 private:
  void hold(Vectors& vectors, std::size_t count) {
    const auto view = [&] {
      using Access = std::conditional_t<std::is_const_v<T>, decltype(Tpetra::Access::ReadOnly),
                                        decltype(Tpetra::Access::ReadWrite)>;
      if constexpr (IsOnHost) {
        return vectors.getLocalViewHost(Access());
      } else {
        return vectors.getLocalViewDevice(Access());
      }
    }();
    views_.emplace_back(view);
    for (std::size_t j = 0; j < count; ++j) {
      columns_.push_back(reinterpret_cast<T*>(view.data()) + j * view.stride(1));
    }
  }

  int length_ = 0;
  std::vector<typename View::const_type> views_;
  std::vector<T*> columns_;
};

/// \brief The columns on the host.
template <class T>
class HostColumns : public LocalColumns<T, true> {
 public:
  using LocalColumns<T, true>::LocalColumns;
};

/// \brief The columns where the vectors live, for kernels in that execution space.
template <class T>
using DeviceColumns = LocalColumns<T, false>;

}  // namespace RBiCG

#endif  // RBICG_HOST_COLUMNS_HPP
