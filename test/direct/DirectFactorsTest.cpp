#include <RBiCG_DirectFactors.hpp>
#include <RBiCG_SplitIlut.hpp>

#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;

class Direct : public testing::Test {
 protected:
  void SetUp() override {
    if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  }

  // How far M^-1 A x is from x, at worst over the two sides and over several columns.
  static double inversionError(const DirectFactors<double>& factors, const CrsMatrix<double>& A) {
    const VectorParts x = randomVectors(A.getDomainMap(), 3, 1);
    double worst = 0;
    for (const auto mode : {Teuchos::NO_TRANS, Teuchos::CONJ_TRANS}) {
      const VectorParts y = x.copy();
      A.apply(*x.real, *y.real, mode);
      factors.whole()->apply(*y.real, *y.real, mode);
      worst = std::max(worst, relativeDistance(y, x));
    }
    return worst;
  }

  static std::unique_ptr<PartsSolver> solverWith(std::vector<std::string> settings,
                                                 bool isComplex = false) {
    settings.emplace_back("Preconditioner Type=Direct");
    return PartsSolver::create(parametersOf(settings), isComplex);
  }
};

TEST_F(Direct, InvertsAMatrixAndItsAdjointWhateverTheMap) {
  DirectFactors<double> factors;
  const auto whole = factors.whole();
  for (const auto& map : {blockMap(400), scatteredMap(400), mapWithIdleRank(400), blockMap(1)}) {
    const auto A = gridMatrix(map, 20, 0.1);
    factors.compute(*A.real);
    EXPECT_LT(inversionError(factors, *A.real), 1e-13);
    EXPECT_TRUE(whole->getDomainMap()->isSameAs(*map));
  }
}

TEST_F(Direct, PivotsWhereTheDiagonalIsOfNoUse) {
  const auto map = blockMap(300);
  const auto shuffled = matrixOf(map, false, [](int i) {
    const int j = (7 * i + 3) % 300;
    return Row{{j, 3.0}, {(j + 1) % 300, -1.0}, {(j + 20) % 300, 0.5}};
  });
  // Nonzero, but its elimination in any order meets pivots that all but cancel.
  const auto cancelling = matrixOf(map, false, [](int i) {
    return Row{{i, 1 + 1e-15 * (i % 3)}, {i - 1, 1.0}, {i + 1, 1.0}};
  });
  for (const auto& A : {shuffled.real, cancelling.real, Gallery::oseen(10, 0, 1, world()).A}) {
    DirectFactors<double> factors;
    factors.compute(*A);
    EXPECT_LT(inversionError(factors, *A), 1e-11);
    EXPECT_FALSE(factors.isSingular());
  }
}

TEST_F(Direct, FactorsASymmetricMatrixAsSuchUntilItIsNoLonger) {
  DirectFactors<double> factors;
  for (const double speed : {0.0, 1.0}) {
    const auto A = Gallery::oseen(12, 0, speed, world()).A;
    factors.compute(*A);
    EXPECT_THAT(factors.description(),
                testing::EndsWith(speed == 0 ? ", real, symmetric" : ", real"));
    EXPECT_LT(inversionError(factors, *A), 1e-11);
  }
}

TEST_F(Direct, FactorsTheRealFormOfAComplexMatrixInComplexArithmetic) {
  for (const double defect : {0.0, 1e-3}) {
    const auto map = Teuchos::rcp(new Map(60 * world()->getSize(), 60, 0, world()));
    const auto A = matrixOf(map, false, [&](int i) {
      const double sign = i % 2 == 0 ? -1 : 1;
      return Row{{i, 3.0 + (i == 7 ? defect : 0)},
                 {i ^ 1, sign},
                 {i + 2, -1.0},
                 {i < 4 ? -1 : (i - 4) ^ 1, 0.5 * sign}};
    });
    DirectFactors<double> factors;
    factors.compute(*A.real);
    EXPECT_THAT(factors.description(), HasSubstr(defect == 0 ? "complex" : "real"));
    EXPECT_LT(inversionError(factors, *A.real), 1e-13);
  }
}

TEST_F(Direct, AnalyzesEachPatternOnce) {
  DirectFactors<double> factors;
  factors.analyze(*gridMatrix(blockMap(400), 20, 0).real);
  EXPECT_GT(factors.costs().setup, factors.costs().apply);
  EXPECT_THROW(factors.whole()->getDomainMap(), std::logic_error);
  for (const double shift : {0.0, 0.5, -1.3})
    factors.compute(*gridMatrix(blockMap(400), 20, shift).real);
  EXPECT_EQ(factors.numAnalyses(), 1);
  const auto other = gridMatrix(blockMap(400), 25, 0);
  factors.compute(*other.real);
  EXPECT_EQ(factors.numAnalyses(), 2);
  EXPECT_LT(inversionError(factors, *other.real), 1e-13);
}

TEST_F(Direct, ConvertsASpaceToUserCoordinatesAndBack) {
  const auto map = scatteredMap(200);
  DirectFactors<double> factors;
  factors.compute(*gridMatrix(map, 10, 0.2).real);
  const VectorParts basis = randomVectors(map, 3, 1), dual = randomVectors(map, 3, 2);
  const auto users = factors.toUserCoordinates(RecycleSpace<double>(basis.real, dual.real));
  EXPECT_GT(relativeDistance(toParts(*users.dualBasis()), dual), 0.1);
  const auto back = factors.toSolverCoordinates(users);
  EXPECT_LT(relativeDistance(toParts(*back.basis()), basis), 1e-13);
  EXPECT_LT(relativeDistance(toParts(*back.dualBasis()), dual), 1e-13);
}

TEST_F(Direct, NamesANanAndALackOfMemory) {
  const auto A = matrixOf(blockMap(9), false, [](int i) { return Row{{i, i == 8 ? NAN : 1.0}}; });
  EXPECT_THAT(errorOf([&] { DirectFactors<double>().compute(*A.real); }),
              HasSubstr("NaN or Inf in row 9"));
  const auto cube = Gallery::transport(3, 20, 0, world()).A;
  for (const double limit : {0.1, 5.0}) {
    DirectFactors<double> factors(DirectOptions{limit});
    EXPECT_THROW(factors.compute(*cube), MemoryError);
    EXPECT_THAT(errorOf([&] { factors.compute(*cube); }), HasSubstr("\"Memory Limit\""));
  }
}

TEST_F(Direct, SolvesInOneStepWhenNewAndInAFewWhileTheMatrixDrifts) {
  for (const std::string name : {"RBiCG", "BiCG", "RBiCGStab"}) {
    for (const std::string arithmetic : {"Real Form", "Auto"}) {
      const int sides = name == "RBiCGStab" ? 2 : 1;
      const auto solver = solverWith({"Solver Type=" + name, "Complex Arithmetic=" + arithmetic,
                                      "Preconditioner/Reuse=Always"},
                                     true);
      for (int index = 0; index < 4; ++index) {
        const SystemResult result =
            solveChecked(*solver, systemOf(Gallery::waves(40, index, world())));
        EXPECT_EQ(result.preconditioner, "Direct");
        EXPECT_EQ(result.preconditionerRenewed, index == 0);
        EXPECT_LE(result.iterations, sides * (index == 0 ? 1 : 12));
      }
    }
  }
}

TEST_F(Direct, SolvesForTheAdjointOfAComplexMatrixThatIsNotSymmetric) {
  const auto A = gridMatrix(scatteredMap(400), 20, {0.05, 0.3});
  for (const std::string arithmetic : {"Real Form", "Auto"}) {
    EXPECT_EQ(
        solveChecked(*solverWith({"Complex Arithmetic=" + arithmetic}, true), randomSystem(A, 1))
            .iterations,
        1);
  }
}

TEST_F(Direct, EarlierSolutionsSaveSteps) {
  const auto stepsWith = [&](int solutions) {
    const auto solver = solverWith({"Preconditioner/Reuse=Always",
                                    "Solver/Num Recycled Solutions=" + std::to_string(solutions)});
    int steps = 0;
    for (int index = 0; index < 8; ++index)
      steps += solveChecked(*solver, systemOf(Gallery::oseen(16, index, 1, world()))).iterations;
    return steps;
  };
  EXPECT_LT(stepsWith(4), 0.7 * stepsWith(0));
}

TEST_F(Direct, HandsOverToBiCGWhereTheFactorsAreFarOff) {
  const auto solver = solverWith({"Preconditioner/Reuse=Always"});
  solveChecked(*solver, randomSystem(gridMatrix(blockMap(400), 20, 3), 1));
  const SystemResult result =
      solveChecked(*solver, randomSystem(gridMatrix(blockMap(400), 20, -0.6), 2));
  EXPECT_GT(result.iterations, 48);
  EXPECT_EQ(result.residualHistory.size(), result.iterations + 1U);
}

TEST_F(Direct, SolvesASingularSystemThatHasASolution) {
  const auto A = insulatedSquare(blockMap(900), 30);
  const VectorParts b = residualOf(A, randomVectors(blockMap(900), 1, 1),
                                   VectorParts::zeros(blockMap(900), 1, false));
  solveChecked(*solverWith({}), systemOf(A, b, b));
  DirectFactors<double> factors;
  factors.compute(*A.real);
  EXPECT_TRUE(factors.isSingular());
}

TEST_F(Direct, OneSidedFusionEqualsOneOperatorAfterAnother) {
  using MV = MultiVector<double>;
  using Pair = Belos::PreconditionedPair<double, MV>;
  const auto map = scatteredMap(300);
  DirectFactors<double> factors;
  SplitIlut<double> ilut;
  for (auto* preconditioner : std::initializer_list<DualPreconditioner<double>*>{&factors, &ilut}) {
    preconditioner->compute(*gridMatrix(map, 15, 1).real);
    for (const bool isLeft : {true, false}) {
      DualProblem<double> problem;
      problem.setOperator(gridMatrix(map, 17, 0.5).real);
      isLeft ? problem.setLeftPrec(preconditioner->whole())
             : problem.setRightPrec(preconditioner->whole());
      const auto fused = Belos::Details::fusedPairOf(problem);
      ASSERT_FALSE(fused.is_null());
      Belos::Details::ComposedPair<double, MV, Operator<double>> plain(problem, ones(map).real);
      const VectorParts u = randomVectors(map, 2, 1), v = randomVectors(map, 2, 2);
      for (const auto call : {&Pair::apply, &Pair::precondition, &Pair::recover}) {
        const std::array out{u.copy(), u.copy(), u.copy(), u.copy()};
        (*fused.*call)({{{u.real.get(), out[0].real.get()}, {v.real.get(), out[1].real.get()}}});
        (plain.*call)({{{u.real.get(), out[2].real.get()}, {v.real.get(), out[3].real.get()}}});
        EXPECT_LT(relativeDistance(out[0], out[2]), 1e-13);
        EXPECT_LT(relativeDistance(out[1], out[3]), 1e-13);
      }
    }
  }
}

}  // namespace
}  // namespace RBiCG::Testing
