/// \file
/// \brief Products and orthonormal bases of distributed matrices with few columns.

#ifndef RBICG_TALL_MATRICES_HPP
#define RBICG_TALL_MATRICES_HPP

#include <RBiCG_Parts.hpp>
#include <RBiCG_ReducedModel.hpp>
#include <Tpetra_Vector.hpp>

namespace RBiCG::Details {

using Tall = MultiVector<double>;

/// \brief left^T right
DenseMatrix transposeTimes(const Tall& left, const Tall& right);
ComplexMatrix transposeTimes(const Tall& left, const VectorParts& right);

Teuchos::RCP<Tall> times(const Tall& left, const DenseMatrix& right);
VectorParts times(const Tall& left, const ComplexMatrix& right, bool isComplex);
Teuchos::RCP<Tall> times(const CrsMatrix<double>& left, const Tall& right,
                         Teuchos::ETransp mode = Teuchos::NO_TRANS);
VectorParts times(const CrsMatrix<double>& left, const VectorParts& right,
                  Teuchos::ETransp mode = Teuchos::NO_TRANS);
/// \brief target = target - left right
void subtractTimes(const Tall& left, const DenseMatrix& right, Tall& target);

double normOf(const VectorParts& vector);
double frobeniusNormOf(const Tall& vectors);

/// \brief The real and, where there is one, the imaginary part of each, side by side.
Teuchos::RCP<Tall> realColumns(const std::vector<VectorParts>& vectors);

/// \brief Orthonormalizes a column against the first `size` of a basis, by Gram-Schmidt twice.
/// \return The column of R, which ends in 0 if all that was left is rounding error.
DenseMatrix appendToBasis(const Tall& basis, int size, Tall& column);

/// \brief The columns were Q R.
struct QrFactors {
  Teuchos::RCP<Tall> q;
  DenseMatrix r;
  /// The least share of a column that those before it do not span.
  double independence = 1;
};

/// \brief Overwrites the columns with Q. A dependent one gives way to an arbitrary direction, if
/// any is left, and has 0 on R's diagonal.
QrFactors orthonormalize(const Teuchos::RCP<Tall>& columns);

}  // namespace RBiCG::Details

#endif  // RBICG_TALL_MATRICES_HPP
