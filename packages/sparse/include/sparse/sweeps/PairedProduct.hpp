/// \file
/// \brief Products with a matrix and its adjoint in one pass over its own arrays.
#ifndef RBICG_PAIRED_PRODUCT_HPP
#define RBICG_PAIRED_PRODUCT_HPP

#include <array>
#include <optional>
#include <vector>

#include "RBiCG_Solvers.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "sparse/FieldSearch.hpp"

namespace RBiCG::Details {

/// \brief Each entry adds to its row in A x, and to its column in A^H y. Nothing is copied, so
/// there is no set-up, and the matrix is read once.
///
/// It lives for one solve, and borrows the matrix, whose row map must be the domain map.
template <class SC>
class PairedProduct
    : public Belos::Details::UnpreconditionedPair<SC, MultiVector<SC>, Operator<SC>> {
 public:
  using Base = Belos::Details::UnpreconditionedPair<SC, MultiVector<SC>, Operator<SC>>;

  explicit PairedProduct(const CrsMatrix<SC>& matrix) : Base(matrix), matrix_(matrix) {}

  void apply(const typename Base::Arguments& arguments) override;
  bool applyMagnitudes(Belos::SystemSide side, const MultiVector<SC>& x, MultiVector<SC>& terms,
                       MultiVector<SC>* sizes) override;
  void updateFields(Belos::Fields& fields) override { updateFieldsOf(matrix_, fields); }

 private:
  /// The rows of one thread. All but the first add up their part of A^H y by themselves.
  struct Slice {
    int firstRow = 0, lastRow = 0;
    int firstColumn = 0, numColumns = 0;
    std::vector<SC> sums{};
  };

  /// The addresses of up to N columns. Spare ones repeat the last.
  template <int N>
  struct Columns {
    std::array<const SC*, N> x, y;
    std::array<SC*, N> product, adjointProduct;
  };

  template <int N>
  void multiply(const Columns<N>& columns, int length);
  template <int N>
  void multiplyInterleaved(const Columns<N>& columns, const SC* x, SC* sums, int length);
  void cutIntoSlices();
  void sumRows(const MultiVector<SC>& x, MultiVector<SC>& terms, MultiVector<SC>* sizes) const;
  void sumColumns(const MultiVector<SC>& y, MultiVector<SC>& terms, MultiVector<SC>* sizes) const;

  const CrsMatrix<SC>& matrix_;
  std::vector<Slice> slices_;
  std::vector<SC> interleaved_;
  std::optional<MultiVector<SC>> ghostedX_, ghostedSums_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PAIRED_PRODUCT_HPP
