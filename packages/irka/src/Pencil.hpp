/// \file
/// \brief The full model, with sigma E - A assembled in place on one graph.

#ifndef RBICG_PENCIL_HPP
#define RBICG_PENCIL_HPP

#include <RBiCG_Irka.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace RBiCG::Details {

using NamedMatrix = std::pair<std::string, Teuchos::RCP<const CrsMatrix<double>>>;

/// \throws InputError unless all that is not null is on the first matrix's row map.
void requireOnMap(std::initializer_list<NamedMatrix> matrices, const MultiVector<double>& B,
                  const MultiVector<double>& CTransposed);

class Pencil {
 public:
  /// \throws InputError if the parts of the model do not fit each other.
  explicit Pencil(const LinearModel& model);

  /// \brief sigma E - A. It changes with the next call.
  MatrixParts at(std::complex<double> sigma);

  /// \brief The relative residual that rounding the product with x alone causes at this shift.
  double roundingLevel(std::complex<double> sigma, const VectorParts& x, const VectorParts& b,
                       bool isAdjoint);

  /// \brief Other inputs or outputs, such as those that leave a part of G out.
  void setB(const Teuchos::RCP<const MultiVector<double>>& B) { model_.B = B; }
  void setCTransposed(const Teuchos::RCP<const MultiVector<double>>& CTransposed) {
    model_.CTransposed = CTransposed;
  }

  /// \brief An estimate of the largest pole's magnitude, from the rows' sums.
  double fastestRate() const;

  const CrsMatrix<double>& A() const { return *onOneGraph_.real; }
  const CrsMatrix<double>& E() const { return *onOneGraph_.imaginary; }
  const MultiVector<double>& B() const { return *model_.B; }
  const MultiVector<double>& CTransposed() const { return *model_.CTransposed; }
  int numInputs() const { return static_cast<int>(B().getNumVectors()); }
  int numOutputs() const { return static_cast<int>(CTransposed().getNumVectors()); }
  int numStates() const {
    return static_cast<int>(
        std::min<std::size_t>(map()->getGlobalNumElements(), std::numeric_limits<int>::max()));
  }
  Teuchos::RCP<const Map> map() const { return model_.A->getRowMap(); }

 private:
  template <class ValueAt>
  void setValues(Teuchos::RCP<CrsMatrix<double>>& matrix, const ValueAt& valueAt) const;

  LinearModel model_;
  MatrixParts onOneGraph_;  // A and E
  MatrixParts shifted_;
  Teuchos::RCP<CrsMatrix<double>> magnitudes_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PENCIL_HPP
