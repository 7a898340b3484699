#include <RBiCG_SplitIlut.hpp>

#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

int ilutIterations(const MatrixParts& A, const VectorParts& b,
                   const std::string& setting = "Solver/Verbosity=0") {
  const SystemResult result = solveOnce(systemOf(A, b), {"Preconditioner Type=ILUT", setting});
  EXPECT_EQ(result.status, Belos::SolveStatus::Converged) << result.diagnosis;
  return result.iterations;
}

// Spread evenly over the decades, in no order.
double unitOf(int index, double decades) {
  return std::pow(10.0, decades * std::sin(1e3 * index * index));
}

VectorParts withUnits(const VectorParts& vector, const std::function<double(int)>& unit) {
  VectorParts result = vector.copy();
  const HostColumns<double> entries(*result.real);
  for (int i = 0; i < entries.length(); ++i)
    entries[0][i] *= unit(static_cast<int>(result.real->getMap()->getGlobalElement(i)));
  return result;
}

TEST(SturdyIlut, TakesAboutAsManyIterationsInAnyUnits) {
  for (const auto& system :
       {Gallery::transport(2, 64, 0, world()), Gallery::oseen(24, 0, 1, world()),
        Gallery::highContrast(14, 0, world())}) {
    const int plain = ilutIterations({system.A}, {system.b});
    for (const auto& [rows, columns] : {std::pair{0.0, 8.0}, {0.0, 0.3}, {2.0, 0.0}, {2.0, 8.0}}) {
      const auto rowUnit = [decades = rows](int i) { return unitOf(i + 5, decades); };
      const auto A = transformed({system.A}, [&, decades = columns](int i, int j, double a) {
        return rowUnit(i) * a * unitOf(j, decades);
      });
      // Other units for the rows also change the norm in which the residual must be small.
      EXPECT_LE(ilutIterations(A, withUnits({system.b}, rowUnit)), 1.25 * plain + 3)
          << rows << ", " << columns << " of " << system.b->getGlobalLength();
    }
  }
}

TEST(SturdyIlut, SolvesWithOneRegionInOtherUnits) {
  const auto system = Gallery::transport(2, 64, 0, world());
  const auto A =
      transformed({system.A}, [](int /*i*/, int j, double a) { return j < 1500 ? 1e9 * a : a; });
  EXPECT_LE(ilutIterations(A, {system.b}), 1.25 * ilutIterations({system.A}, {system.b}) + 3);
}

TEST(SturdyIlut, FactorsASaddlePointOnAnyRanksAtAnyViscosity) {
  const auto system = Gallery::oseen(24, 0, 0, world());
  const auto isPressure = [](int i) { return i % 3 == 2; };
  const int plain = ilutIterations({system.A}, {system.b});
  EXPECT_LT(plain, 60);
  for (const double viscosity : {1e-6, 1e12}) {
    // Near the rounding errors, chance decides whether a solve needs a second run.
    double mean = 0;
    for (const double factor : {0.8, 0.9, 1.0, 1.1, 1.3}) {
      const auto A = transformed({system.A}, [&](int i, int j, double a) {
        return isPressure(i) || isPressure(j) ? a : factor * viscosity * a;
      });
      mean += ilutIterations(A, {system.b}) / 5.0;
    }
    // The velocities grow as the viscosity shrinks, and their divergence needs as many more digits.
    const double digits = 8 + std::max(-std::log10(viscosity), 0.0);
    EXPECT_LE(mean, 1.25 * plain * digits / 8 + 3) << viscosity;
  }
  // Nearly incompressible, as codes make it whose solver cannot pivot.
  const auto regular = matrixOf(system.A->getRowMap(), false, [&](int i) {
    return Row{{i, isPressure(i) ? -1e-13 : 0}};
  });
  const auto sum = Teuchos::rcp_dynamic_cast<CrsMatrix<double>>(system.A->add(
      1, *regular.real, 1, system.A->getDomainMap(), system.A->getRangeMap(), Teuchos::null));
  EXPECT_LE(ilutIterations({sum}, {system.b}), 1.25 * plain + 3);
}

TEST(SturdyIlut, FactorsASaddlePointWhoseConstraintsAreOnRanksOfTheirOwn) {
  constexpr int kFree = 400, kConstraints = 200;
  const auto A = matrixOf(blockMap(kFree + kConstraints), false, [](int i) {
    if (i >= kFree) return Row{{2 * (i - kFree), 1.0}, {2 * (i - kFree) + 1, -1.0}};
    return Row{{i - 1, -1.0},
               {i, 2.5},
               {i + 1 < kFree ? i + 1 : -1, -1.0},
               {kFree + i / 2, i % 2 == 0 ? 1.0 : -1.0}};
  });
  EXPECT_LT(ilutIterations(A, randomVectors(A.real->getRowMap(), 1, 1)), 15);
}

TEST(SturdyIlut, ASmallerDropToleranceKeepsTheRelaxedPivots) {
  const auto system = Gallery::transport(2, 128, 0, world());
  // Where BiCG's residual first passes varies by an iteration or two, so several solves are summed.
  const auto totalWith = [&](const std::string& setting) {
    int total = 0;
    for (unsigned seed = 0; seed < 4; ++seed)
      total += ilutIterations({system.A}, randomVectors(system.b->getMap(), 1, seed), setting);
    return total;
  };
  const int usual = totalWith("Solver/Verbosity=0");
  EXPECT_LE(totalWith("Preconditioner/fact: drop tolerance=0.00199"), 1.03 * usual);
  EXPECT_LT(totalWith("Preconditioner/fact: drop tolerance=0.001"), usual);
  EXPECT_GT(totalWith("Preconditioner/fact: relax value=0"), 1.1 * usual);
}

TEST(SturdyIlut, TellsUnstableFactorsFromSoundOnes) {
  for (const double shift : {0.0, -1.1}) {
    SplitIlut<double> ilut;
    ilut.compute(*gridMatrix(blockMap(3600), 60, shift).real);
    EXPECT_EQ(ilut.isUnstable(), shift < 0) << ilut.factorError();
  }
}

}  // namespace
}  // namespace RBiCG::Testing
