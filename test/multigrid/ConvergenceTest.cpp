#include <RBiCG_Irka.hpp>

#include "multigrid/MultigridTest.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;

TEST_F(MultigridTest, IterationsHardlyGrowWithTheMesh) {
  for (const auto [dimensions, coarse, fine] : {std::array{2, 65, 385}, {3, 17, 49}}) {
    const int few = iterationsFor(systemOf(Gallery::transport(dimensions, coarse, 0, world())));
    EXPECT_LE(few, 15);
    EXPECT_LE(iterationsFor(systemOf(Gallery::transport(dimensions, fine, 0, world()))), 1.5 * few);
  }
}

TEST_F(MultigridTest, IterationsHardlyGrowWithTheRanks) {
  const auto self = world()->split(world()->getRank(), 0);
  for (const auto [dimensions, cells] : {std::array{2, 160}, {3, 46}}) {
    int alone = world()->getRank() == 0
                    ? iterationsFor(systemOf(Gallery::transport(dimensions, cells, 0, self)))
                    : 0;
    Teuchos::broadcast(*world(), 0, 1, &alone);
    EXPECT_LE(iterationsFor(systemOf(Gallery::transport(dimensions, cells, 0, world()))),
              1.3 * alone);
  }
}

TEST_F(MultigridTest, HoldsForContrastAnisotropyAdvectionSignsAndPenalties) {
  constexpr int kSide = 110;
  const auto map = blockMap(kSide * kSide);
  const auto plain = stencilMatrix(map, kSide, 0);
  const auto negative =
      transformed(plain, [](int /*i*/, int /*j*/, double value) { return -1e-30 * value; });
  const auto penalized = transformed(insulatedSquare(map, kSide), [](int i, int j, double value) {
    return i == j && i < kSide ? 1e30 : value;
  });
  int kind = 0;
  for (const auto& A :
       {stencilMatrix(map, kSide, 0, 1e-3), stencilMatrix(map, kSide, 0, 1, 0.9),
        stencilMatrix(map, kSide, 0, 1, 4), stencilMatrix(map, kSide, 100), negative, penalized}) {
    EXPECT_LE(iterationsFor(randomSystem(A, 1)), 30) << "kind " << kind++;
  }
  EXPECT_LE(iterationsFor(systemOf(Gallery::highContrast(28, 0, world()))), 25);
}

TEST_F(MultigridTest, SolvesASingularSystemThatHasASolution) {
  const auto map = blockMap(10000);
  const auto A = insulatedSquare(map, 100);
  const auto inRange = [&](unsigned seed) {
    return residualOf(A, randomVectors(map, 1, seed), VectorParts::zeros(map, 1, false));
  };
  EXPECT_LE(iterationsFor(systemOf(A, inRange(1), inRange(2))), 15);
}

TEST_F(MultigridTest, SolvesComplexSystemsAtAnyPhase) {
  for (const Complex shift : {Complex(0, 1e-3), Complex(0.01, -2), Complex(0, 1e3)}) {
    const auto A = stencilMatrix(blockMap(6400), 80, shift, 1, 0.1);
    for (const std::string arithmetic : {"Auto", "Real Form"})
      EXPECT_LE(
          iterationsFor(randomSystem(A, 1), multigridList({"Complex Arithmetic=" + arithmetic})),
          15)
          << shift;
  }
}

TEST_F(MultigridTest, ServesEverySolverAndOneSystemAlone) {
  const auto system = Gallery::transport(2, 80, 0, world());
  for (const std::string solver : {"RBiCG", "BiCG", "RBiCGStab", "GMRES"}) {
    const auto params = multigridList({"Solver Type=" + solver});
    EXPECT_LE(iterationsFor(systemOf(system), params), 30) << solver;
    EXPECT_LE(iterationsFor(systemOf({system.A}, {system.b}), params), 15) << solver;
  }
}

TEST_F(MultigridTest, GetsOverAnOrthogonalStart) {
  // Two squares that do not touch, with the source in one and the sensor in the other.
  const auto map = blockMap(3200);
  const auto A = transformed(stencilMatrix(map, 40, 0), [](int i, int j, double value) {
    return i / 1600 == j / 1600 ? value : 0;
  });
  const auto b = VectorParts::zeros(map, 1, false), c = b.copy();
  if (map->isNodeGlobalElement(500)) b.real->replaceGlobalValue(500, 0, 1);
  if (map->isNodeGlobalElement(2500)) c.real->replaceGlobalValue(2500, 0, 1);
  EXPECT_LE(iterationsFor(systemOf(A, b, c)), 30);
}

TEST_F(MultigridTest, ServesIrkasPencils) {
  const auto plate = Gallery::heatTransfer(40, 40, world());
  const LinearModel model{plate.E, plate.A, plate.B->getVector(0), plate.CTransposed->getVector(1)};
  const IrkaResult expected = reduceModel(model, parametersOf({"IRKA/Order=4"}));
  const IrkaResult result = reduceModel(model, multigridList({"IRKA/Order=4"}));
  ASSERT_EQ(result.status, IrkaStatus::Converged);
  for (const Complex s : {Complex(0), Complex(0, 30)}) {
    const auto value = expected.model.transferFunction(s);
    EXPECT_LT((result.model.transferFunction(s) - value).norm(), 1e-4 * value.norm());
  }
}

TEST_F(MultigridTest, SaysSoonWhatItCannotHandle) {
  const auto refusalOf = [](const CrsMatrix<double>& A) {
    return errorOf([&] { Multigrid<double>().compute(A); });
  };
  EXPECT_THAT(refusalOf(*Gallery::oseen(20, 0, 1, world()).A),
              HasSubstr("cannot handle this matrix: the diagonal is zero in row"));
  const auto withHub = matrixOf(blockMap(40000), false, [](int i) {
    Row row{{i, 3.0}, {i - 1, -1.0}, {i + 1, -1.0}};
    for (int j = 0; i == 0 && j < 40000; ++j) row.emplace_back(j, 1e-6);
    return row;
  });
  EXPECT_THAT(refusalOf(*withHub.real), HasSubstr("thousands of entries"));
  const auto map = blockMap(14400);
  EXPECT_THAT(refusalOf(*stencilMatrix(map, 120, -2.5).real), HasSubstr("makes the error grow"));
  EXPECT_THAT(refusalOf(*stencilMatrix(map, 120, NAN).real), HasSubstr("NaN"));

  // A thin plate is handled, since its nodes show in its pattern. Rows in random units are not.
  const auto plate = systemOf(Gallery::elasticity(20, 0, world()));
  EXPECT_EQ(solveOnce(plate, {"Preconditioner Type=Multigrid"}).cause, FailureCause::None);
  const MatrixParts inUnits = transformed(stencilMatrix(map, 120, 0), [](int i, int, double value) {
    return value * std::pow(10.0, 4 * std::sin(1.0 * i * i));
  });
  const SystemResult result =
      solveOnce(randomSystem(inUnits, 1), {"Preconditioner Type=Multigrid"});
  EXPECT_EQ(result.cause, FailureCause::Preconditioner);
  EXPECT_THAT(result.diagnosis, HasSubstr("Multigrid cannot handle this matrix"));
  EXPECT_LT(result.iterations, 500);
}

TEST_F(MultigridTest, KeepsToTheMemoryLimit) {
  const auto solver =
      PartsSolver::create(multigridList({"Preconditioner/Memory Limit=0.1"}), false);
  EXPECT_THROW(solver->solve(systemOf(Gallery::transport(2, 80, 0, world()))), MemoryError);
}

}  // namespace

}  // namespace RBiCG::Testing
