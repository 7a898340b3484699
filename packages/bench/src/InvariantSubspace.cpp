#include "InvariantSubspace.hpp"

#include <Tpetra_Vector.hpp>
#include <dense/BelosSmallEigenproblems.hpp>
#include <models/TallMatrices.hpp>

namespace RBiCG::Bench {
namespace {

constexpr int kDimension = 8;
constexpr int kArnoldiSteps = 300;

}  // namespace

InvariantSubspace::InvariantSubspace(const DualProblem<double>& problem, Belos::SystemSide side)
    : side_(side) {
  const auto map = problem.getRHS()->getMap();
  MultiVector<double> krylov(map, kArnoldiSteps + 1);
  DenseMatrix hessenberg(kArnoldiSteps + 1, kArnoldiSteps + 1);
  for (int j = 0; j <= kArnoldiSteps; ++j) {
    const auto next = krylov.getVectorNonConst(j);
    if (j == 0) {
      TpetraKernels<double>::randomize(*next, 1);
    } else if (side == Belos::PrimarySide) {
      problem.apply(*krylov.getVector(j - 1), *next);
    } else {
      problem.applyAdjoint(*krylov.getVector(j - 1), *next);
    }
    hessenberg.setBlock(0, j, Details::appendToBasis(krylov, j, *next));
  }
  const auto pairs =
      Belos::Details::nearestOrigin(hessenberg.block(0, 1, kArnoldiSteps, kArnoldiSteps),
                                    DenseMatrix::identity(kArnoldiSteps), kDimension);
  if (pairs.right.rowRange(kArnoldiSteps - 1, 1).frobeniusNorm() > 1e-6) {
    throw std::runtime_error("Arnoldi's method has not found the smallest eigenvalues");
  }
  basis_ = Details::orthonormalize(
               Details::times(*krylov.subView(Teuchos::Range1D(0, kArnoldiSteps - 1)), pairs.right))
               .q;
}

std::vector<double> InvariantSubspace::cosinesWith(const RecycleSpace<double>& space) const {
  std::vector<double> cosines;
  if (!space.empty()) {
    const auto& basis = side_ == Belos::PrimarySide ? *space.basis() : *space.dualBasis();
    cosines = Belos::Details::singularValueDecomposition(
                  Details::transposeTimes(*basis_, *Details::orthonormalize(toParts(basis).real).q))
                  .values;
  }
  cosines.resize(kDimension);
  return cosines;
}

}  // namespace RBiCG::Bench
