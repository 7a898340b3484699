/// \file
/// \brief The full model, with sigma E - A assembled in place on one graph.

#ifndef RBICG_PENCIL_HPP
#define RBICG_PENCIL_HPP

#include <RBiCG_Irka.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <array>

#include "TimeAxis.hpp"

namespace RBiCG::Details {

using NamedMatrix = std::pair<std::string, Teuchos::RCP<const CrsMatrix<double>>>;

/// \throws InputError unless all that is not null is on the first matrix's row map.
void requireOnMap(std::initializer_list<NamedMatrix> matrices, const MultiVector<double>& B,
                  const MultiVector<double>& CTransposed);

/// \brief A column of the user's B or C^T is the pencil's times its unit.
struct PortUnits {
  std::vector<double> inputs, outputs;

  /// \brief From the pencil's units to the user's.
  DenseMatrix appliedTo(const DenseMatrix& gain) const;
  ReducedModel appliedTo(ReducedModel model) const;
  PortUnits inverse() const;
  /// \brief Over the largest of each side, and squared: the weights of G's entries in its norm.
  PortUnits relativeSquares() const;
};

/// \brief All members that touch vectors are collective.
class Pencil {
 public:
  /// \throws InputError if the parts of the model do not fit each other.
  Pencil(const LinearModel& model, TimeAxis time);

  /// \brief sigma E - A. It changes with the next call.
  MatrixParts at(std::complex<double> sigma);
  /// \brief ofA |A| + ofE |E|. It changes with the next call.
  const CrsMatrix<double>& magnitudes(double ofA, double ofE, bool hasDiagonalOfE = true);

  /// \brief The relative residual that rounding the product with x alone causes at this shift.
  double roundingLevel(std::complex<double> sigma, const VectorParts& x, const VectorParts& b,
                       bool isAdjoint);

  /// \brief Multiplies the equations and the columns by these factors, which leaves G as it is.
  void rescale(const Tpetra::Vector<double>& rows, const Tpetra::Vector<double>& columns);
  /// \brief A v, or on the dual side a w, in the user's coordinates.
  Teuchos::RCP<MultiVector<double>> unscaled(Belos::SystemSide side,
                                             const MultiVector<double>& vectors) const;

  /// \brief Other inputs or outputs, such as those that leave a part of G out.
  void setB(const Teuchos::RCP<const MultiVector<double>>& B) { model_.B = B; }
  void setCTransposed(const Teuchos::RCP<const MultiVector<double>>& CTransposed) {
    model_.CTransposed = CTransposed;
  }
  /// \brief Back to the user's own, in the user's units.
  void restorePorts(const LinearModel& model);

  const PortUnits& portUnits() const { return units_; }
  void setPortUnits(const PortUnits& units);
  /// \brief Gives each column of B and C^T about the norm 1.
  void normalizePorts();
  /// \brief One unit for all inputs and one for all outputs, so that they count as the user has
  /// them.
  void unifyPortUnits();

  /// \brief An estimate of the largest pole's magnitude, from the rows' sums.
  ///
  /// Rows that are far faster than all others, as a penalty makes them, count as algebraic.
  double fastestRate() const { return fastestRate_; }
  bool hasAlgebraicRows() const { return fastestRate_ < fastestOfAllRows_; }
  /// \brief G has shown poles up to this rate.
  void includeRate(double rate) { fastestRate_ = std::max(fastestRate_, rate); }
  /// \brief The largest sum of magnitudes in a row.
  double normOfA() const { return normOfA_; }

  const TimeAxis& time() const { return time_; }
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

  void measureRows();

  LinearModel model_;
  TimeAxis time_;
  PortUnits units_;
  std::array<Teuchos::RCP<Tpetra::Vector<double>>, 2>
      scales_;  // Of the columns and the rows, or null.
  double fastestRate_ = 1, fastestOfAllRows_ = 1, normOfA_ = 0;
  MatrixParts onOneGraph_;  // A and E
  MatrixParts shifted_;
  Teuchos::RCP<CrsMatrix<double>> magnitudes_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PENCIL_HPP
