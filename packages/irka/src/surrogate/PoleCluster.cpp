#include "surrogate/PoleCluster.hpp"

namespace RBiCG::Details {
namespace {

// Q such that Q^T N Q is as nearly strictly upper triangular as N is nilpotent.
DenseMatrix staircaseOf(const DenseMatrix& N) {
  const int size = N.rows();
  DenseMatrix Q = DenseMatrix::identity(size);
  for (int j = 0; j + 1 < size; ++j) {
    const DenseMatrix rest = Q.colRange(j, size - j);
    const DenseMatrix directions = svdOf(rest.adjoint() * N * rest).right;
    for (int k = 0; k < directions.cols(); ++k)
      Q.setBlock(0, size - 1 - k, rest * directions.colRange(k));
  }
  return Q;
}

}  // namespace

ReducedModel PoleCluster::minimalPartOf(const ReducedModel& model, double gainNearby) {
  // A part that is left over from the subspaces' errors is about as small as their square.
  constexpr double kNegligible = 1e-10;
  // Solutions on a circle around the cluster are as independent as solutions can be.
  const double distance = pole.imag() == 0 ? scale : pole.imag() / 2;
  const int count = 2 * X.cols();
  Shifts circle;
  for (int j = 0; j < count; ++j)
    circle.push_back(
        pole + std::polar(distance, (pole.imag() == 0 ? M_PI : 2 * M_PI) * (j + 0.5) / count));
  const auto form = hessenbergFormOf(projected(model, X, Y));
  const auto [V, W] = form->solutionsAt(pointsAt(circle, model.B.cols(), model.C.rows(), 1));
  auto svd = svdOf(distance * (W.adjoint() * form->imagesOf(V).first));
  if (svd.rank() > 0)
    svd = svd.truncated(
        std::max(std::max(kNegligible, std::pow(radius / distance, 2)) * svd.values.front(),
                 kNegligible * gainNearby));
  if (svd.rank() < X.cols()) {
    X = X * orthogonalFactorOf(form->right * V * svd.right);
    Y = Y * orthogonalFactorOf(form->left * W * svd.left);
  }
  ReducedModel part = projected(model, X, Y);
  if (pole != 0.0) return part;

  // Rounding would let a rigid body drift off, or swing.
  const DenseMatrix Q = staircaseOf(LuFactors(part.E).solve(part.A));
  X = X * Q;
  Y = Y * orthogonalFactorOf(part.E * Q);
  part = projected(model, X, Y);
  for (int j = 0; j < X.cols(); ++j) {
    for (int i = j; i < X.cols(); ++i) {
      part.A(i, j) = 0;
      if (i > j) part.E(i, j) = 0;
    }
  }
  return part;
}

}  // namespace RBiCG::Details
