/// \file
/// \brief A small model in coordinates in which a solve at any shift is cheap.
#ifndef RBICG_SOLVABLE_MODEL_HPP
#define RBICG_SOLVABLE_MODEL_HPP

#include <memory>
#include <utility>

#include "Interpolation.hpp"
#include "models/SmallMatrices.hpp"

namespace RBiCG::Details {

/// \brief The given model's projection on square matrices. Nothing here communicates.
class SolvableModel {
 public:
  virtual ~SolvableModel() = default;

  int size() const { return B.rows(); }

  /// \brief Multiplies the first by (s E - A)^-1 and the second by its transpose. Either may be
  /// empty. Not finite on a pole.
  virtual void solve(std::complex<double> s, ComplexMatrix& primary, ComplexMatrix& dual) const = 0;
  /// \brief E X and A X
  virtual std::pair<DenseMatrix, DenseMatrix> imagesOf(const DenseMatrix& X) const = 0;

  /// \brief (s E - A)^-1 B
  ComplexMatrix statesAt(std::complex<double> s) const;
  ComplexMatrix transferFunction(std::complex<double> s) const { return C * statesAt(s); }
  /// \brief The points' v, and their w. A complex one takes two columns.
  std::pair<DenseMatrix, DenseMatrix> solutionsAt(const InterpolationPoints& points) const;
  ReducedModel projectedOn(const DenseMatrix& V, const DenseMatrix& W) const;

  DenseMatrix B, C;
  /// Times a v, and times a w, these give it in the coordinates of the model that was given.
  DenseMatrix right, left;
};

/// \brief The modal form if that keeps G to rounding, and otherwise the Hessenberg form.
/// \param rate Amid the poles that matter.
std::unique_ptr<SolvableModel> solvableFormOf(const ReducedModel& model, const Modes& modes,
                                              double rate);

/// \brief A solve takes a multiple of the size. Multiple poles, or nearly such, spoil it.
std::unique_ptr<SolvableModel> modalFormOf(const ReducedModel& model, const Modes& modes,
                                           double rate);
/// \brief A solve takes the square of the size, and is always stable.
std::unique_ptr<SolvableModel> hessenbergFormOf(const ReducedModel& model);

}  // namespace RBiCG::Details

#endif  // RBICG_SOLVABLE_MODEL_HPP
