/// \file
/// \brief A multivector's local rows on the host, as plain arrays.
#ifndef RBICG_HOST_COLUMNS_HPP
#define RBICG_HOST_COLUMNS_HPP

#include <type_traits>
#include <vector>

#include "RBiCG_Types.hpp"
#include "Tpetra_Vector.hpp"

namespace RBiCG {

/// \brief Holds host views of all columns. On a device, Tpetra copies the data as needed.
/// \tparam T The scalar type, const for reading only.
template <class T>
class HostColumns {
  using Plain = MultiVector<std::remove_const_t<T>>;
  using HostView = typename Plain::dual_view_type::t_host;

 public:
  /// \brief The multivector type, as const as T.
  using Vectors = std::conditional_t<std::is_const_v<T>, const Plain, Plain>;

  /// \brief No columns.
  HostColumns() = default;

  /// \brief The vectors must not be used in other ways while this object lives.
  explicit HostColumns(Vectors& vectors) : length_(static_cast<int>(vectors.getLocalLength())) {
    const std::size_t count = vectors.getNumVectors();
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
      if constexpr (std::is_const_v<T>) {
        return vectors.getLocalViewHost(Tpetra::Access::ReadOnly);
      } else {
        return vectors.getLocalViewHost(Tpetra::Access::ReadWrite);
      }
    }();
    views_.emplace_back(view);
    for (std::size_t j = 0; j < count; ++j) {
      columns_.push_back(reinterpret_cast<T*>(view.data()) + j * view.stride(1));
    }
  }

  int length_ = 0;
  std::vector<typename HostView::const_type> views_;
  std::vector<T*> columns_;
};

}  // namespace RBiCG

#endif  // RBICG_HOST_COLUMNS_HPP
