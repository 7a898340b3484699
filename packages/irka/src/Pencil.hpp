/// \file
/// \brief The full model, with sigma E - A assembled in place on one graph.

#ifndef RBICG_PENCIL_HPP
#define RBICG_PENCIL_HPP

#include <RBiCG_Irka.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace RBiCG::Details {

class Pencil {
 public:
  /// \throws InputError if the parts of the model do not fit each other.
  explicit Pencil(const LinearModel& model);

  /// \brief sigma E - A. It changes with the next call.
  MatrixParts at(std::complex<double> sigma);

  /// \brief An estimate of the largest pole's magnitude, from the rows' sums.
  double fastestRate() const;

  const CrsMatrix<double>& A() const { return *onOneGraph_.real; }
  const CrsMatrix<double>& E() const { return *onOneGraph_.imaginary; }
  const MultiVector<double>& B() const { return *model_.B; }
  const MultiVector<double>& CTransposed() const { return *model_.CTransposed; }
  int numInputs() const { return static_cast<int>(B().getNumVectors()); }
  int numOutputs() const { return static_cast<int>(CTransposed().getNumVectors()); }
  Teuchos::RCP<const Map> map() const { return model_.A->getRowMap(); }

 private:
  LinearModel model_;
  MatrixParts onOneGraph_;  // A and E
  MatrixParts shifted_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PENCIL_HPP
