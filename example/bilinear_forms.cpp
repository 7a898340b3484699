// Determinant ratios for a Metropolis walk, as in variational quantum Monte Carlo.
//
// Row i of the Slater matrix A holds the orbitals at electron i. Moving that electron adds e_i d^T
// to A, and multiplies the determinant by 1 + d^T A^-1 e_i. The pair A x = e_i, A^T y = d gives
// that form with an error near the product of its two residuals, so a loose tolerance will do.
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdlib>
#include <random>
#include <vector>

#include "RBiCG_Tpetra.hpp"
#include "Teuchos_LAPACK.hpp"
#include "Teuchos_VerboseObject.hpp"
#include "Tpetra_Core.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace {

using Index = RBiCG::GlobalIndex;
using Vector = Tpetra::Vector<double>;
using Point = std::complex<double>;  // In the plane.

constexpr int kSide = 16, kCount = kSide * kSide;  // One electron for each site of a lattice.

Point site(Index j) {
  const auto [row, column] = std::div(static_cast<int>(j), kSide);
  return {static_cast<double>(column), static_cast<double>(row)};
}

// A Gaussian around site j, cut off so that the matrix is sparse.
double orbital(Index j, Point electron) {
  const double squaredDistance = std::norm(electron - site(j));
  return squaredDistance < 9 ? std::exp(-squaredDistance) : 0;
}

Teuchos::RCP<RBiCG::CrsMatrix<double>> slaterMatrix(const Teuchos::RCP<const RBiCG::Map>& map,
                                                    const std::vector<Point>& electrons) {
  auto matrix = Teuchos::rcp(new RBiCG::CrsMatrix<double>(map, 36));  // 6 x 6 sites are in reach.
  for (Index i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    for (Index j = 0; j < kCount; ++j) {
      const double value = orbital(j, electrons[i]);
      if (value != 0) matrix->insertGlobalValues(i, 1, &value, &j);
    }
  }
  matrix->fillComplete();
  return matrix;
}

// The same ratio from a dense solve.
double denseRatio(const std::vector<Point>& electrons, int moved, Point target) {
  std::vector<double> matrix, x(kCount);
  for (int j = 0; j < kCount; ++j) {
    for (const Point electron : electrons) matrix.push_back(orbital(j, electron));
  }
  x[moved] = 1;
  std::vector<int> pivots(kCount);
  int info = 0;
  Teuchos::LAPACK<int, double>().GESV(kCount, 1, matrix.data(), kCount, pivots.data(), x.data(),
                                      kCount, &info);
  double ratio = 0;
  for (int j = 0; j < kCount; ++j) ratio += orbital(j, target) * x[j];
  return info == 0 ? ratio : NAN;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.

  const auto params = Teuchos::parameterList();
  params->set("Convergence Tolerance", 1e-5);
  RBiCG::Solver<double> solver(Teuchos::null, params);

  std::mt19937 random(1);  // Every rank takes the same walk.
  std::uniform_real_distribution<double> step(-0.3, 0.3), chance(0, 1);
  std::vector<Point> electrons(kCount);
  for (int i = 0; i < kCount; ++i) electrons[i] = site(i) + Point{step(random), step(random)};
  const auto map = Teuchos::rcp(new RBiCG::Map(kCount, 0, Tpetra::getDefaultComm()));
  auto A = slaterMatrix(map, electrons);

  int accepted = 0, iterations = 0;
  double worstError = 0;
  for (int i = 0; i < 50; ++i) {
    const Point target = electrons[i] + Point{step(random), step(random)};
    const auto zero = [&] { return Teuchos::rcp(new Vector(map)); };
    const auto e = zero(), d = zero();
    for (Index j = map->getMinGlobalIndex(); j <= map->getMaxGlobalIndex(); ++j) {
      e->replaceGlobalValue(j, j == i ? 1 : 0);
      d->replaceGlobalValue(j, orbital(j, target) - orbital(j, electrons[i]));
    }
    const auto problem = Teuchos::rcp(new RBiCG::DualProblem<double>(A, zero(), e, zero(), d));
    problem->setProblem();
    solver.setProblem(problem);
    if (solver.solve() != Belos::Converged) return EXIT_FAILURE;
    iterations += solver.getNumIters();
    const double ratio = 1 + solver.getBilinearForm();

    const double error = std::abs(ratio - denseRatio(electrons, i, target));
    if (!(error < 1e-8)) return EXIT_FAILURE;
    worstError = std::max(worstError, error);
    if (chance(random) < ratio * ratio) {
      electrons[i] = target;
      A = slaterMatrix(map, electrons);
      ++accepted;
    }
  }
  out << accepted << " moves accepted, " << iterations << " iterations, largest error of a ratio "
      << worstError << "\n";
  return accepted > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
