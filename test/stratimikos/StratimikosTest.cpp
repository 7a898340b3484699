#include <gmock/gmock.h>

#include <limits>
#include <numeric>
#include <sstream>
#include <string>
#include <vector>

#include "Ifpack2_Parameters.hpp"
#include "RBiCG_DirectFactors.hpp"
#include "RBiCG_Multigrid.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "ThyraProblem.hpp"
#include "Thyra_DefaultAddedLinearOp.hpp"
#include "Thyra_DefaultBlockedLinearOp.hpp"
#include "Thyra_DefaultDiagonalLinearOp.hpp"
#ifdef HAVE_STRATIMIKOS_THYRAEPETRAADAPTERS
#include "support/EpetraProblem.hpp"
#endif

namespace RBiCG::Test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Thyra::NOTRANS;
using Thyra::TRANS;

// A right-hand side that the solver has seen takes no iteration, so each call needs its own seed.
void expectSolvesAndRecycles(const Lows& solver, const Op& op, int seed = 0) {
  for (const auto mode : {NOTRANS, TRANS}) {
    EXPECT_TRUE(solver.solveSupports(mode));
    EXPECT_GT(iterationsOf(solveChecked(solver, op, mode, seed)), 0);
    EXPECT_GT(dimensionOf(solveChecked(solver, op, mode, seed + 1, 3)), 0);
  }
}

TEST(StratimikosCallers, ScatteredColumnsAreSolvedInPlace) {
  for (const char* solverType : {"RBiCG", "RBiCGStab"}) {
    const Op op = thyraMatrix();
    const Vectors x = zeroVectors(op, 5), b = roughVectors(op, 1, 5);
    const auto columns = Teuchos::tuple(4, 0, 2);
    const auto solver = Thyra::linearOpWithSolve(*Strategy(solverType).factory(), op);
    solver->solve(NOTRANS, *b->subView(columns()), x->subView(columns()).ptr());
    for (const int j : columns) EXPECT_LE(residualOf(op, NOTRANS, x->col(j), b->col(j)), 1e-8);
    for (const int j : {1, 3}) EXPECT_EQ(Thyra::norm_1(*x->col(j)), 0);
  }
}

TEST(StratimikosCallers, PenaltyRowsDoNotDecideOnThyrasOwnVectors) {
  const Op grid = thyraMatrix();
  const auto penalties = zeroVectors(grid)->col(0);
  for (int i = 0; i < 5; ++i) Thyra::set_ele(i, 1e20, penalties.ptr());
  const Op op = Thyra::add<double>(grid, Thyra::diagonal(penalties));
  for (const char* solverType : {"RBiCG", "RBiCGStab"}) {
    const Vectors exact = roughVectors(op, 1), b = zeroVectors(op), x = zeroVectors(op);
    op->apply(NOTRANS, *exact, b.ptr(), 1, 0);
    Thyra::linearOpWithSolve(*Strategy(solverType).factory(), op)->solve(NOTRANS, *b, x.ptr());
    Thyra::update(-1.0, *exact, x.ptr());
    EXPECT_LT(Thyra::norm_2(*x->col(0)), 1e-6 * Thyra::norm_2(*exact->col(0)));
  }
}

TEST(StratimikosCallers, IterationsGoToTheFactorysStream) {
  Strategy strategy("RBiCG");
  strategy.solver().set("Verbosity", 32).set("Output Frequency", 1);
  const auto factory = strategy.factory();
  const auto stream = Teuchos::rcp(new std::ostringstream);
  factory->setOStream(Teuchos::fancyOStream(stream));  // As "Output File" does.
  const Op op = thyraMatrix();
  solveChecked(*Thyra::linearOpWithSolve(*factory, op), op, NOTRANS, 0);
  if (Tpetra::getDefaultComm()->getRank() > 0) return;
  EXPECT_THAT(stream->str(), HasSubstr("Primary implicit residual"));
}

Strategy ifpack2Strategy(const std::string& solverType, const std::string& type) {
  Strategy strategy(solverType, "Ifpack2");
  strategy.preconditioner().set("Prec Type", type);
  // A Trilinos that knows these names fills them in as empty, which no preconditioner is called.
  Teuchos::ParameterList known;
  Ifpack2::getValidParameters(known);
  for (const char* name : {"inner preconditioner name", "subdomain solver name"}) {
    if (type != "SCHWARZ" || !known.isParameter(name)) continue;
    strategy.preconditioner().sublist("Ifpack2 Settings").set(name, "ILUT");
  }
  return strategy;
}

Criteria criteriaOver(Thyra::ESolveMeasureNormType denominator, double tolerance) {
  return {{Thyra::SOLVE_MEASURE_NORM_RESIDUAL, denominator}, tolerance};
}

class Stratimikos : public testing::TestWithParam<std::string> {
 protected:
  static Teuchos::RCP<Lows> solverFor(const Strategy& strategy, const Op& op) {
    return Thyra::linearOpWithSolve(*strategy.factory(), op);
  }

  Strategy plain_{GetParam()};
  Strategy ilut_{GetParam(), "Split ILUT"};
  const Op op_ = thyraMatrix();
};

INSTANTIATE_TEST_SUITE_P(Solvers, Stratimikos, testing::Values("RBiCG", "RBiCGStab"),
                         [](const auto& info) { return info.param; });

// Operators and preconditioners

TEST_P(Stratimikos, SolvesInEveryMode) {
  const auto solver = solverFor(plain_, op_);
  expectSolvesAndRecycles(*solver, op_);
  solveChecked(*solver, op_, Thyra::CONJTRANS, 2);
  solveChecked(*solver, op_, Thyra::CONJ, 3);
}

TEST_P(Stratimikos, AppliesItsOperator) {
  const Vectors x = roughVectors(op_, 0), b = zeroVectors(op_);
  op_->apply(TRANS, *x, b.ptr(), 1, 0);
  EXPECT_LT(residualOf(solverFor(plain_, op_), TRANS, x, b), 1e-14);
}

TEST_P(Stratimikos, DirectFactorsSolveInOneStepAndServeTheNextMatrix) {
  if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  const auto factory = Strategy(GetParam(), "Direct Factors").factory();
  const auto solver = Thyra::linearOpWithSolve(*factory, op_);
  for (const auto mode : {NOTRANS, TRANS})
    EXPECT_EQ(iterationsOf(solveChecked(*solver, op_, mode, 0)), 1);
  const Op next = thyraMatrix({30, 1e-3});
  Thyra::initializeAndReuseOp(*factory, next, solver.ptr());
  for (const auto mode : {NOTRANS, TRANS}) {
    EXPECT_THAT(iterationsOf(solveChecked(*solver, next, mode, 1)),
                AllOf(testing::Gt(1), testing::Lt(8)));
  }
}

TEST_P(Stratimikos, MultigridServesBothModesAndTakesCoordinates) {
  if (!Multigrid<double>::isAvailable()) GTEST_SKIP() << "built without hypre and MueLu";
  Strategy strategy(GetParam(), "Multigrid");
  strategy.preconditioner().set("Coarse Size", 50);
  const auto solver = Thyra::linearOpWithSolve(*strategy.factory(), op_);
  for (const auto mode : {NOTRANS, TRANS})
    EXPECT_THAT(iterationsOf(solveChecked(*solver, op_, mode, 0)),
                AllOf(testing::Gt(2), testing::Lt(20)));

  const auto tooFew = Teuchos::rcp(new Map(7, 0, Tpetra::getDefaultComm()));
  strategy.preconditioner().set("Coordinates", Teuchos::rcp(new MultiVector<double>(tooFew, 2)));
  EXPECT_THAT([&] { Thyra::linearOpWithSolve(*strategy.factory(), op_); },
              ThrowsMessage<InputError>(HasSubstr("the coordinates have")));
}

TEST_P(Stratimikos, AutoMovesOnWithinASolveAndSaysSo) {
  if (!DirectFactors<double>::isAvailable()) GTEST_SKIP() << "built without MUMPS";
  const auto kindOf = [](const Status& status) {
    return status.extraParameters->get<std::string>("RBiCG/Preconditioner");
  };
  Strategy strategy(GetParam(), "Auto");
  strategy.preconditioner().set("Prefer ILUT", true).set("fact: relative threshold", 100.0);
  const auto factory = strategy.factory();
  const auto solver = Thyra::linearOpWithSolve(*factory, thyraMatrix({30, 1}));
  EXPECT_EQ(kindOf(solveChecked(*solver, thyraMatrix({30, 1}), NOTRANS, 0)), "ILUT");

  const Op waves = thyraMatrix({30, -2.1});
  Thyra::initializeOp(*factory, waves, solver.ptr());
  EXPECT_THAT(solveChecked(*solver, waves, TRANS, 1, 2).message,
              HasSubstr("goes on with direct factors"));
  const Status next = solveChecked(*solver, waves, NOTRANS, 2);
  EXPECT_EQ(kindOf(next), "Direct");
  EXPECT_EQ(iterationsOf(next), 1);
}

TEST(StratimikosAuto, ServesBelossOwnSolvers) {
  const Op op = thyraMatrix();
  const auto solver = Thyra::linearOpWithSolve(*Strategy("Belos", "Auto").factory(), op);
  const Vectors x = zeroVectors(op), b = roughVectors(op, 0);
  EXPECT_LT(iterationsOf(solver->solve(NOTRANS, *b, x.ptr())), 20);
  EXPECT_LT(residualOf(op, NOTRANS, x, b), 1e-7);
}

TEST_P(Stratimikos, TakesTheBuildersPreconditioners) {
  const auto plain = solverFor(plain_, op_);
  const int unpreconditioned = iterationsOf(solveChecked(*plain, op_, NOTRANS, 0));
  for (const Strategy& strategy :
       {ifpack2Strategy(GetParam(), "ILUT"), ifpack2Strategy(GetParam(), "RILUK"), ilut_}) {
    const auto solver = solverFor(strategy, op_);
    for (const auto mode : {NOTRANS, TRANS}) {
      EXPECT_LT(iterationsOf(solveChecked(*solver, op_, mode, 0)), unpreconditioned / 2);
    }
  }
}

TEST(AdditiveSchwarz, ServesRBiCGStab) {
  const Op op = thyraMatrix();
  const auto factory = ifpack2Strategy("RBiCGStab", "SCHWARZ").factory();
  const auto solver = Thyra::linearOpWithSolve(*factory, op);
  solveChecked(*solver, op, NOTRANS, 0);
  EXPECT_GT(dimensionOf(solveChecked(*solver, op, NOTRANS, 1)), 0);
}

TEST(AdditiveSchwarz, IsRefusedByRBiCGForATransposedSolveOnly) {
  const Op op = thyraMatrix();
  const auto solver = Thyra::linearOpWithSolve(*ifpack2Strategy("RBiCG", "SCHWARZ").factory(), op);
  solveChecked(*solver, op, NOTRANS, 0);
  EXPECT_THAT([&] { solver->solve(TRANS, *roughVectors(op, 0), zeroVectors(op).ptr()); },
              ThrowsMessage<Thyra::CatastrophicSolveFailure>(
                  AllOf(HasSubstr("Ifpack2::AdditiveSchwarz"), HasSubstr("use RBiCGStab"))));
}

TEST_P(Stratimikos, RefusesToTransposeAnOperatorThatCannot) {
  const Op op = wrapped(Teuchos::rcp(new ModeIgnoringOperator));
  const auto solver = solverFor(plain_, op);
  EXPECT_FALSE(solver->solveSupports(TRANS));
  EXPECT_THAT([&] { solver->solve(TRANS, *roughVectors(op, 0), zeroVectors(op).ptr()); },
              ThrowsMessage<Thyra::CatastrophicSolveFailure>(
                  AllOf(HasSubstr("ModeIgnoringOperator"), HasSubstr("has no adjoint"))));
}

TEST_P(Stratimikos, FusesExternalFactorsInBothDirections) {
  const auto matrix = tpetraMatrix();
  SplitIlut<double> ilut;
  ilut.compute(*matrix);
  const auto left = Teuchos::rcp(new FusionCounter(ilut.left()));
  const auto factory = plain_.factory();
  const auto solver = factory->createOp();
  Thyra::initializePreconditionedOp<double>(*factory, wrapped(matrix),
                                            Thyra::splitPrec(wrapped(left), wrapped(ilut.right())),
                                            solver.ptr());
  const auto builders = solverFor(ilut_, op_);
  for (const auto mode : {NOTRANS, TRANS}) {
    left->fusions = 0;
    const Status status = solveChecked(*solver, op_, mode, 0);
    EXPECT_EQ(left->fusions, 1);
    // The same digits show that the builder's ILUT takes the same path.
    EXPECT_DOUBLE_EQ(solveChecked(*builders, op_, mode, 0).achievedTol, status.achievedTol);
  }
}

TEST_P(Stratimikos, TakesAnExternalPreconditionerOnEitherSide) {
  SplitIlut<double> ilut;
  ilut.compute(*tpetraMatrix());
  const Op inverse = wrapped(ilut.whole());
  const auto factory = plain_.factory();
  // Tpetra has no class for the scaled operator, which therefore stays in Thyra's.
  for (const auto& preconditioner :
       {Thyra::leftPrec(inverse), Thyra::rightPrec(inverse), Thyra::unspecifiedPrec(inverse),
        Thyra::rightPrec(Thyra::scale(2.0, inverse))}) {
    const auto solver = factory->createOp();
    Thyra::initializePreconditionedOp<double>(*factory, op_, preconditioner, solver.ptr());
    for (const auto mode : {NOTRANS, TRANS}) {
      EXPECT_LT(iterationsOf(solveChecked(*solver, op_, mode, 0)), 40);
    }
  }
}

TEST_P(Stratimikos, SolvesWithAnAdjointOrScaledOperator) {
  for (const Op& op : {Thyra::adjoint(op_), Thyra::scale(-3.0, op_)}) {
    expectSolvesAndRecycles(*solverFor(plain_, op), op);
  }
}

TEST_P(Stratimikos, SolvesWithABlockedOperator) {
  const Op block = thyraMatrix({16});
  const auto weights = Thyra::createMember(block->range());
  Thyra::assign(weights.ptr(), 0.01);
  const Op coupling = Thyra::diagonal<double>(weights);
  const Op op = Thyra::block2x2(block, coupling, Thyra::scale(-2.0, coupling), block);
  expectSolvesAndRecycles(*solverFor(plain_, op), op);
}

#ifdef HAVE_STRATIMIKOS_THYRAEPETRAADAPTERS
TEST_P(Stratimikos, SolvesWithEpetraAndFollowsItsMap) {
  for (const Strategy& strategy : {plain_, Strategy(GetParam(), "Ifpack")}) {
    const auto factory = strategy.factory();
    const auto solver = factory->createOp();
    for (const auto& [side, surplus] : {std::pair{30, 0}, {30, 200}, {25, 0}}) {
      const Op op = Thyra::epetraLinearOp(epetraMatrix({side}, epetraMap(side * side, surplus)));
      Thyra::initializeOp(*factory, op, solver.ptr());
      expectSolvesAndRecycles(*solver, op, side + surplus);
    }
  }
}
#endif

TEST(SplitIlutStrategy, ServesOtherSolvers) {
  const Op op = thyraMatrix();
  const auto solver = Thyra::linearOpWithSolve(*Strategy("Belos", "Split ILUT").factory(), op);
  const Vectors x = zeroVectors(op), b = roughVectors(op, 0);
  EXPECT_LT(iterationsOf(solver->solve(NOTRANS, *b, x.ptr())), 30);
  EXPECT_LT(residualOf(op, NOTRANS, x, b), 1e-7);
}

// Sequences

TEST_P(Stratimikos, KeepsTheSpaceAcrossOperators) {
  for (const bool isDelayed : {false, true}) {
    plain_.list().set("Enable Delayed Solver Construction", isDelayed);
    const auto factory = plain_.factory();
    const auto solver = factory->createOp();
    std::vector<Status> statuses;
    for (int i = 0; i < 4; ++i) {
      const Op op = thyraMatrix({30, 1e-4 * i});
      if (i >= 2) Thyra::uninitializeOp<double>(*factory, solver.ptr());
      Thyra::initializeOp(*factory, op, solver.ptr());
      statuses.push_back(solveChecked(*solver, op, NOTRANS, i));
      EXPECT_EQ(dimensionOf(statuses.back()) > 0, i > 0);
    }
    EXPECT_LT(iterationsOf(statuses.back()), 0.8 * iterationsOf(statuses.front()));
  }
}

TEST_P(Stratimikos, ATransposedSolveGainsFromTheForwardOne) {
  const auto both = solverFor(plain_, op_);
  const auto forward = solverFor(plain_, op_), transposed = solverFor(plain_, op_);
  std::vector<int> together, apart;
  for (int i = 0; i < 3; ++i) {
    for (const auto& [mode, alone] : {std::pair{NOTRANS, forward}, {TRANS, transposed}}) {
      together.push_back(iterationsOf(solveChecked(*both, op_, mode, i)));
      apart.push_back(iterationsOf(solveChecked(*alone, op_, mode, i)));
    }
  }
  SCOPED_TRACE(testing::PrintToString(together) + testing::PrintToString(apart));
  EXPECT_LT(together[1], 0.85 * apart[1]);
  EXPECT_LE(std::accumulate(together.begin(), together.end(), 0),
            std::accumulate(apart.begin(), apart.end(), 0));
}

TEST_P(Stratimikos, ReusesOrRenewsItsPreconditioner) {
  ilut_.solver().set("Num Recycled Blocks", 0);
  const auto factory = ilut_.factory();
  const Op far = thyraMatrix({30, 20}), larger = thyraMatrix({33});
  const auto solver = Thyra::linearOpWithSolve(*factory, far);
  Thyra::uninitializeOp<double>(*factory, solver.ptr());
  Thyra::initializeAndReuseOp(*factory, op_, solver.ptr());
  const int stale = iterationsOf(solveChecked(*solver, op_, NOTRANS, 0));
  Thyra::initializeOp(*factory, op_, solver.ptr());
  EXPECT_LT(iterationsOf(solveChecked(*solver, op_, NOTRANS, 0)), stale / 2);
  Thyra::initializeApproxPreconditionedOp(*factory, op_, far, solver.ptr());
  EXPECT_EQ(iterationsOf(solveChecked(*solver, op_, NOTRANS, 0)), stale);
  Thyra::initializeAndReuseOp(*factory, larger, solver.ptr());
  EXPECT_LT(iterationsOf(solveChecked(*solver, larger, NOTRANS, 0)), stale / 2);
}

TEST_P(Stratimikos, HandsBackWhatItWasGiven) {
  const auto matrix = tpetraMatrix();
  const auto factory = plain_.factory();
  const auto solver = factory->createOp();
  Op op = wrapped(matrix), returnedOp;
  Teuchos::RCP<const Thyra::PreconditionerBase<double>> returned;
  const auto preconditioner = Thyra::rightPrec(thyraMatrix({30, 100}));
  Thyra::initializePreconditionedOp<double>(*factory, op, preconditioner, solver.ptr());
  solveChecked(*solver, op, NOTRANS, 0);
  solveChecked(*solver, op, TRANS, 0);
  Thyra::uninitializeOp<double>(*factory, solver.ptr(), Teuchos::outArg(returnedOp),
                                Teuchos::outArg(returned));
  EXPECT_EQ(returnedOp.get(), op.get());
  EXPECT_EQ(returned.get(), preconditioner.get());
  op = returnedOp = Teuchos::null;
  EXPECT_EQ(matrix.strong_count(), 1);
  EXPECT_TRUE(Thyra::isFullyUninitialized(*solver));
  EXPECT_THROW(solveChecked(*solver, op_, NOTRANS, 0), std::logic_error);
}

// Criteria and status

TEST_P(Stratimikos, MeetsEachMeasureForOneSolveOnly) {
  const Vectors b = roughVectors(op_, 0), guess = roughVectors(op_, 1);
  Thyra::scale(1e3, guess.ptr());
  for (const auto& [denominator, scale] :
       {std::pair{Thyra::SOLVE_MEASURE_NORM_RHS, 1.0},
        {Thyra::SOLVE_MEASURE_NORM_INIT_RESIDUAL, residualOf(op_, NOTRANS, guess, b)},
        {Thyra::SOLVE_MEASURE_ONE, 1 / Thyra::norm_2(*b->col(0))}}) {
    const auto solver = solverFor(plain_, op_);
    const Criteria criteria = criteriaOver(denominator, 1e-4);
    EXPECT_TRUE(solver->solveSupportsSolveMeasureType(NOTRANS, criteria.solveMeasureType));
    const Vectors x = guess->clone_mv();
    const Status status = solver->solve(NOTRANS, *b, x.ptr(), Teuchos::constPtr(criteria));
    EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_CONVERGED);
    EXPECT_NEAR(status.achievedTol, residualOf(op_, NOTRANS, x, b) / scale, 1e-9);
    EXPECT_THAT(status.achievedTol, AllOf(testing::Le(1e-4), testing::Gt(1e-6)));
    solveChecked(*solver, op_, NOTRANS, 2);
  }
}

TEST_P(Stratimikos, RefusesOtherMeasures) {
  const auto solver = solverFor(plain_, op_);
  const Criteria criteria = criteriaOver(Thyra::SOLVE_MEASURE_NORM_SOLUTION, 1e-4);
  EXPECT_FALSE(solver->solveSupports(NOTRANS, Teuchos::constPtr(criteria)));
  EXPECT_THROW(solver->solve(NOTRANS, *roughVectors(op_, 0), zeroVectors(op_).ptr(),
                             Teuchos::constPtr(criteria)),
               std::invalid_argument);
}

TEST_P(Stratimikos, ReportsTheIterationLimit) {
  Criteria criteria;
  criteria.extraParameters = Teuchos::parameterList();
  criteria.extraParameters->set("Maximum Iterations", 5).set("For Another Solver", true);
  const Vectors x = zeroVectors(op_, 2), b = roughVectors(op_, 0, 2);
  const Status status =
      solverFor(plain_, op_)->solve(TRANS, *b, x.ptr(), Teuchos::constPtr(criteria));
  EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_UNCONVERGED);
  EXPECT_EQ(iterationsOf(status), 10);
  EXPECT_NEAR(status.achievedTol, residualOf(op_, TRANS, x, b), 1e-12);
  EXPECT_THAT(status.message, HasSubstr("iteration limit"));
}

TEST_P(Stratimikos, ReportsNaNAndGoesOn) {
  const auto factory = plain_.factory();
  const auto solver = Thyra::linearOpWithSolve(
      *factory, thyraMatrix({30, std::numeric_limits<double>::quiet_NaN()}));
  for (const auto mode : {NOTRANS, TRANS}) {
    const Status status = solver->solve(mode, *roughVectors(op_, 0), zeroVectors(op_).ptr());
    EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_UNCONVERGED);
    EXPECT_EQ(status.extraParameters->get<std::string>("RBiCG/Status"), "not finite");
  }
  Thyra::initializeOp(*factory, op_, solver.ptr());
  expectSolvesAndRecycles(*solver, op_);
}

// Parameters and bad input

TEST_P(Stratimikos, ReadsParametersAsTheSolverDoes) {
  plain_.solver().set("Num Recycled Blocks", "3").set("Convergence Tolerance", "1e-10");
  plain_.solver().set("Orthogonalization", "ICGS").set("Recycle Method", "shared");
  plain_.solver().sublist("VerboseObject").set("Verbosity Level", "medium");
  const auto solver = solverFor(plain_, op_);
  std::ostringstream log;
  solver->setOStream(Teuchos::fancyOStream(Teuchos::rcpFromRef(log)));
  EXPECT_LE(solveChecked(*solver, op_, NOTRANS, 0).achievedTol, 1e-10);
  EXPECT_THAT(dimensionOf(solveChecked(*solver, op_, NOTRANS, 1)), testing::AnyOf(2, 3));
  EXPECT_THAT(log.str(), HasSubstr(GetParam() + ": converged after"));
}

TEST_P(Stratimikos, SuggestsTheNearestParameter) {
  using Error = Teuchos::Exceptions::InvalidParameterName;
  plain_.solver().set("Num Recyled Blocks", 3);
  EXPECT_THAT([&] { plain_.factory(); }, ThrowsMessage<Error>(HasSubstr("Num Recycled Blocks")));
  ilut_.preconditioner().set("drop tolerance", 0.1);
  EXPECT_THAT([&] { ilut_.factory(); }, ThrowsMessage<Error>(HasSubstr("fact: drop tolerance")));
}

TEST_P(Stratimikos, RefusesWhatDoesNotFit) {
  const Op smaller = thyraMatrix({10});
  const auto factory = ilut_.factory();
  const auto solver = Thyra::linearOpWithSolve(*factory, op_);
  using Misfit = Thyra::Exceptions::IncompatibleVectorSpaces;
  EXPECT_THROW(solver->solve(NOTRANS, *zeroVectors(smaller), zeroVectors(op_).ptr()), Misfit);
  EXPECT_THROW(solver->solve(NOTRANS, *zeroVectors(op_, 2), zeroVectors(op_).ptr()), Misfit);
  EXPECT_THROW(Thyra::initializeOp<double>(*factory, zeroVectors(op_, 2), solver.ptr()),
               std::invalid_argument);
  EXPECT_THROW(Thyra::initializePreconditionedOp<double>(*factory, op_, Thyra::rightPrec(smaller),
                                                         solver.ptr()),
               std::invalid_argument);
  EXPECT_THAT([&] { Thyra::initializeOp(*factory, Thyra::scale(2.0, op_), solver.ptr()); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("\"Split ILUT\" does not take")));
  EXPECT_FALSE(solver->solveSupports(NOTRANS));
}

TEST(Builder, KeepsItsDefaultsAndTakesASecondCall) {
  ::Stratimikos::DefaultLinearSolverBuilder builder;
  const auto before = builder.getValidParameters();
  enableInStratimikos(builder);
  enableInStratimikos(builder);
  const auto after = builder.getValidParameters();
  for (const char* name : {"Linear Solver Type", "Preconditioner Type"}) {
    EXPECT_EQ(after->get<std::string>(name), before->get<std::string>(name));
  }
  // The list that the builder documents is one that it takes.
  builder.setParameterList(Teuchos::parameterList(*after));
  EXPECT_EQ(builder.createLinearSolveStrategy("RBiCG")->description(), "RBiCG factory");
  EXPECT_EQ(builder.createPreconditioningStrategy("Split ILUT")->description(),
            "Split ILUT factory");
}

}  // namespace
}  // namespace RBiCG::Test
