/// \file
/// \brief A small model in the form in which a shifted solve takes m^2 operations.
#ifndef RBICG_HESSENBERG_MODEL_HPP
#define RBICG_HESSENBERG_MODEL_HPP

#include <utility>

#include "Interpolation.hpp"
#include "SmallMatrices.hpp"

namespace RBiCG::Details {

/// \brief U^T A Z is upper Hessenberg and U^T E Z triangular, for U and Z that are orthogonal after
/// a scaling.
class HessenbergModel {
 public:
  explicit HessenbergModel(const ReducedModel& given);

  /// \brief The transformed model, in whose coordinates all vectors here are.
  const ReducedModel& model() const { return model_; }
  int size() const { return model_.A.rows(); }

  /// \brief (shift E - A)^-1 B b, and (shift E - A)^-H C^T conj(c). Not finite on a pole.
  std::pair<ComplexMatrix, ComplexMatrix> solveAt(const InterpolationPoint& point) const;
  ComplexMatrix transferFunction(std::complex<double> s) const;

  /// \brief Those two vectors in the coordinates of the model that was given.
  ComplexMatrix originalV(const ComplexMatrix& v) const { return z_ * v; }
  ComplexMatrix originalW(const ComplexMatrix& w) const { return u_ * w; }

 private:
  ReducedModel model_;
  DenseMatrix u_, z_;
  DenseMatrix rowsOfE_, rowsOfA_;  // Transposed, since the elimination goes by rows.
};

}  // namespace RBiCG::Details

#endif  // RBICG_HESSENBERG_MODEL_HPP
