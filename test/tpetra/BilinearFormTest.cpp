// "Convergence Test" = "Bilinear Form".

#include "support/Fields.hpp"

namespace RBiCG::Testing {
namespace {

const std::vector<std::string> kByForm{"Solver/Convergence Test=Bilinear Form"};

TEST(BilinearForm, IsRightAfterLessThanFourFifthsOfTheIterations) {
  const auto point = [](int at) { return [at](int i) { return i == at ? 1.0 : 0.0; }; };
  for (const std::string& type : availableTypes({"Jacobi", "ILUT", "Multigrid"})) {
    int byForm = 0, byResiduals = 0;
    for (int seed = 0; seed < 6; ++seed) {
      Diffusion grid{40 + 3 * seed, 2, 0.1 * seed};
      grid.conductance = [&](int node, int direction) {
        return 1 + 3 * noiseAt(2 * node + direction, seed);
      };
      const MatrixParts A = grid.matrix();
      const auto map = A.real->getRowMap();
      const auto system = seed % 2 == 0
                              ? randomSystem(A, seed)
                              : systemOf(A, vectorOf(map, point(500)), vectorOf(map, point(900)));
      const std::string setting = "Preconditioner Type=" + type;
      const SystemResult exact = solveOnce(system, {setting}),
                         result = solveOnce(system, {setting, kByForm[0]});
      ASSERT_EQ(result.status, Belos::SolveStatus::Converged);
      EXPECT_LE(std::abs(result.bilinearForm / exact.bilinearForm - 1.0), 1e-8)
          << type << ", " << seed;
      EXPECT_LE(result.bilinearFormError.value_or(1), 1e-8) << type << ", " << seed;
      byForm += result.iterations;
      byResiduals += exact.iterations;
    }
    // Krylov methods speed up as they go, so the first half of the digits is the dearer one.
    // The share is 0.63 to 0.74 on one to three ranks.
    EXPECT_LT(byForm, 0.8 * byResiduals) << type;
  }
}

TEST(BilinearForm, StaysRightAlongASequence) {
  const auto solver = solverWith("ILUT", kByForm);
  for (int step = 0; step < 15; ++step) {
    const auto system = randomSystem(Diffusion{30, 2, 0.3}.matrix(1e-3 * step), 1);
    const Complex exact = solveOnce(system).bilinearForm;
    EXPECT_LE(std::abs(solver->solve(system).bilinearForm / exact - 1.0), 1e-8) << step;
  }
}

TEST(BilinearForm, IsRightOrSaysThatItIsTooSmall) {
  int numNotes = 0;
  for (const double shift : {0.0, 0.01, 0.1, 0.5, 2.0}) {
    const MatrixParts A = Diffusion{36, 2, 0}.matrix(shift);
    const auto point = [&](int at) {
      return vectorOf(A.real->getRowMap(), [=](int i) { return i == at ? 1.0 : 0.0; });
    };
    const auto system = systemOf(A, point(111), point(1184));
    const Complex exact =
        solveOnce(system, {"Preconditioner Type=ILUT", "Solver/Convergence Tolerance=1e-14"})
            .bilinearForm;
    const SystemResult result = solveOnce(
        system, {"Preconditioner Type=Jacobi", kByForm[0], "Solver/Convergence Tolerance=1e-4"});
    EXPECT_EQ(result.isFormTooSmall, result.note.find("so small") != std::string::npos);
    EXPECT_TRUE(result.isFormTooSmall || std::abs(result.bilinearForm / exact - 1.0) <= 1e-4)
        << shift;
    numNotes += result.isFormTooSmall ? 1 : 0;
  }
  EXPECT_THAT(numNotes, testing::AllOf(testing::Gt(0), testing::Lt(5)));
}

TEST(BilinearForm, TheResidualsDecideWhereThereIsNoFormOrItIsZero) {
  const auto map = blockMap(400);
  const MatrixParts twoChains = matrixOf(map, false, [](int i) {
    return Row{{i, 2.1}, {i - 2, -1.2}, {i + 2, -0.8}};
  });
  const VectorParts even = vectorOf(map, [](int i) { return 1 - i % 2; }),
                    odd = vectorOf(map, [](int i) { return i % 2; });
  for (const auto& system : {systemOf(twoChains, even), systemOf(twoChains, even, odd)})
    EXPECT_LT(std::abs(solveChecked(*solverWith("Jacobi", kByForm), system).bilinearForm), 1e-10);
}

}  // namespace
}  // namespace RBiCG::Testing
