/// \file
/// \brief Products with a matrix and its adjoint in one pass over its own arrays.

#ifndef RBICG_PAIRED_PRODUCT_HPP
#define RBICG_PAIRED_PRODUCT_HPP

#include <memory>
#include <optional>
#include <vector>

#include "RBiCG_Solvers.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "sparse/FieldSearch.hpp"
#include "sparse/parts/RealFormMatrix.hpp"
#include "sparse/sweeps/PortableProduct.hpp"

namespace RBiCG::Details {

/// \brief Outlasts a solve, since new pages would cost more than the products themselves.
struct ProductStorage {
  /// \brief The rows of one thread. All but the first add up their part of A^H y by themselves.
  struct Slice {
    int firstRow = 0, lastRow = 0;
    int firstColumn = 0, numColumns = 0;
    std::vector<double> sums{};
  };

  bool hasSlices = false;  ///< For the matrix of the present solve.
  std::vector<Slice> slices;
  std::vector<double> interleaved;
  PortableProduct portable;
};

/// \brief Each entry adds to its row in A x, and to its column in A^H y. Nothing is copied, so
/// there is no set-up, and the matrix is read once for up to eight columns on each side.
///
/// It lives for one solve, and borrows the matrix, whose row map must be the domain map.
template <class SC>
class PairedProduct
    : public Belos::Details::UnpreconditionedPair<SC, MultiVector<SC>, Operator<SC>> {
 public:
  using Base = Belos::Details::UnpreconditionedPair<SC, MultiVector<SC>, Operator<SC>>;
  using typename Base::Arguments;

  PairedProduct(const CrsMatrix<SC>& matrix, ProductStorage& storage)
      : Base(matrix), matrix_(matrix), storage_(storage) {
    storage.hasSlices = false;
  }

  void apply(const Arguments& arguments) override;
  bool applyWithTerms(const Arguments& arguments) override;
  void updateFields(Belos::Fields& fields) override { updateFieldsOf(matrix_, fields); }
  double costInVectors() const override;
  Belos::RealFormKernels<SC, MultiVector<SC>> realFormKernels() const override;

 private:
  template <class Work>
  void withKernels(const Arguments& arguments, bool hasTerms, const Work& tuned);
  template <bool IsOnHost, class Work>
  void withGhosts(const Arguments& arguments, const Work& work);
  const MatrixParts* parts() const;

  const CrsMatrix<SC>& matrix_;
  ProductStorage& storage_;

  std::optional<MultiVector<SC>> ghostedX_, ghostedSums_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PAIRED_PRODUCT_HPP
