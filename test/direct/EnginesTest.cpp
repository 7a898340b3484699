// Which library factors a matrix, and what lasts from one factorization to the next.

#include <RBiCG_DirectFactors.hpp>

#include "sparse/parts/Representations.hpp"
#include "support/Fields.hpp"

namespace RBiCG::Testing {
namespace {

class Engines : public testing::Test {
 protected:
  void SetUp() override {
    if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  }

  // Factors the matrix, and returns the library's name.
  std::string factor(const CrsMatrix<double>& A, double bound = 1e-11) {
    factors.compute(A);
    expectInverseOf(A, bound);
    return factors.description().substr(0, factors.description().find(','));
  }

  void expectInverseOf(const CrsMatrix<double>& A, double bound) const {
    for (const int count : {1, 2, 7}) {
      for (const bool isAdjoint : {false, true}) {
        const VectorParts x = randomVectors(A.getDomainMap(), count, 1);
        const VectorParts y =
            productOf({Teuchos::rcpFromRef(const_cast<CrsMatrix<double>&>(A))}, x, isAdjoint);
        factors.whole()->apply(*y.real, *y.real, isAdjoint ? Teuchos::TRANS : Teuchos::NO_TRANS);
        EXPECT_LT(relativeDistance(y, x), bound) << factors.description() << ", " << count;
      }
    }
  }

  // On several ranks, MUMPS may be cheaper.
  static void expectOnOneRank(const std::string& actual, const std::string& expected) {
    const bool isBuilt = std::string(RBICG_TEST_LIBRARIES).find(expected) != std::string::npos;
    if (isBuilt && world()->getSize() == 1) {
      EXPECT_EQ(actual, expected);
    }
  }

  static MatrixParts scaled(const MatrixParts& A, const std::function<double(int)>& row,
                            const std::function<double(int)>& column) {
    return transformed(A, [&](int i, int j, double value) { return row(i) * value * column(j); });
  }

  DirectFactors<double> factors;
};

TEST_F(Engines, CholeskyServesDefiniteMatricesOfEitherSignAndMakesWayForOthers) {
  const MatrixParts A = Diffusion{90}.matrix();
  expectOnOneRank(factor(*A.real), "CHOLMOD");
  expectOnOneRank(factor(*transformed(A, [](int, int, double value) { return -value; }).real),
                  "CHOLMOD");
  EXPECT_NE(factor(*Diffusion{90}.matrix(-0.37).real, 1e-8), "CHOLMOD");
  EXPECT_EQ(factors.numAnalyses(), 1);
}

TEST_F(Engines, PanelsTakePatternsThatAreNotSymmetricAndComplexMatrices) {
  const Diffusion grid{90, 2, 0.5};
  const MatrixParts upwind = matrixOf(blockMap(grid.size()), false, [&](int i) {
    Row row = grid.rowOf(i);
    row.emplace_back(i - 2, 0.1);
    return row;
  });
  expectOnOneRank(factor(*upwind.real), "SuperLU");
  Details::RealFormRepresentation form;
  expectOnOneRank(factor(*form.matrix(Gallery::waves(90, 0, world()).A), 1e-9), "SuperLU");
  expectOnOneRank(factor(*form.matrix(gridMatrix(blockMap(8100), 90, {0.1, 0.3}))), "SuperLU");
}

TEST_F(Engines, SmallBlocksKeepTheirAnalysisAndGetNewPivotsWhereTheOldFail) {
  for (const int seed : {1, 2, 3}) {
    const MatrixParts A = matrixOf(blockMap(6000), false, [&](int i) {
      Row row;
      for (int j = i / 3 * 3; j < i / 3 * 3 + 3; ++j)
        row.emplace_back(j, (i == j ? 3 : 1) + 0.1 * noiseAt(3 * i + j, seed));
      // The first two pivots of one block now cancel, in either order.
      if (seed == 3 && i < 3)
        row = Row{{0, 1.0}, {1, i == 2 ? -1.0 : 1.0}, {2, i == 1 ? -1.0 : 1.0}};
      return row;
    });
    expectOnOneRank(factor(*A.real), "KLU");
  }
  EXPECT_EQ(factors.numAnalyses(), 1);
}

TEST_F(Engines, KeptScalesFollowDriftAndGiveWayToOtherUnits) {
  const MatrixParts A = {Gallery::oseen(20, 0, 1, world()).A};
  factor(*A.real, 1e-9);
  for (const double decades : {1.0, 2.5, 14.0, 0.0}) {
    const auto units = [&](int i) { return std::pow(10, decades * (2 * noiseAt(i, 1) - 1)); };
    const MatrixParts B = scaled(A, units, [](int) { return 1.0; });
    factors.compute(*B.real);
    const VectorParts x = randomVectors(B.real->getDomainMap(), 1, 1), y = productOf(B, x);
    factors.whole()->apply(*y.real, *y.real);
    EXPECT_LT(relativeDistance(y, x), 1e-9) << decades;
    EXPECT_FALSE(factors.isSingular());
  }
}

TEST_F(Engines, RoundedFactorsStayLinearAndNewOnesAreExactAgain) {
  const MatrixParts A = Diffusion{160}.matrix();
  if (factor(*A.real) == "MUMPS") GTEST_SKIP() << "MUMPS keeps its factors to itself";
  factors.roundFactors();
  EXPECT_THAT(factors.description(), testing::HasSubstr("rounded"));
  expectInverseOf(*A.real, 1e-4);
  const VectorParts u = randomVectors(A.real->getDomainMap(), 1, 1), v = u.copy();
  v.real->scale(3);
  for (const VectorParts& each : {u, v}) factors.whole()->apply(*each.real, *each.real);
  u.real->scale(3);
  EXPECT_LT(relativeDistance(u, v), 1e-12);
  factor(*A.real);
}

TEST_F(Engines, TheChoiceFollowsHowManySolvesTheFactorsServe) {
  const MatrixParts A = Diffusion{18, 3, 0.5}.matrix();
  const VectorParts x = randomVectors(A.real->getDomainMap(), 1, 1), y = x.copy();
  const auto engineAfter = [&](int numSolves) {
    for (int round = 0; round < 4; ++round) {
      factors.compute(*A.real);
      for (int solve = 0; solve < numSolves; ++solve) factors.whole()->apply(*x.real, *y.real);
    }
    return factor(*A.real);
  };
  EXPECT_EQ(engineAfter(1), "MUMPS");
  expectOnOneRank(engineAfter(150), "SuperLU");
  EXPECT_EQ(factors.numAnalyses(), 1);
}

TEST_F(Engines, JacobiStepsLetOldFactorsSurviveLocalChanges) {
  const Diffusion before{40};
  Diffusion after = before;
  after.conductance = [](int node, int direction) {
    return noiseAt(node, 1) < 0.05 ? std::pow(10, 3 * noiseAt(node, 2 + direction)) : 1;
  };
  factors.compute(*before.matrix().real);
  const auto stepsWith = [&](bool smooths) {
    factors.smoothAroundFactors(smooths);
    const auto system = randomSystem(after.matrix(), 1);
    const auto problem = Teuchos::rcp(new DualProblem<double>(
        system.A.real, system.x.real, system.b.real, system.y.real, system.c.real));
    factors.attachTo(*problem);
    problem->setProblem();
    Solver<double> solver(problem, Teuchos::null);
    EXPECT_EQ(solver.solve(), Belos::Converged);
    EXPECT_LT(trueResidual(system), 1e-8);
    return solver.getNumIters();
  };
  EXPECT_LT(stepsWith(true), 0.7 * stepsWith(false));
}

}  // namespace
}  // namespace RBiCG::Testing
