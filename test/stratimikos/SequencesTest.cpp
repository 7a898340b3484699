// Sequences as codes pose them through Stratimikos.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <vector>

#include "Kokkos_Core.hpp"
#include "RBiCG_DirectFactors.hpp"
#include "ThyraProblem.hpp"
#include "Thyra_DefaultAddedLinearOp.hpp"
#include "Thyra_DefaultBlockedLinearOp.hpp"
#include "Thyra_DefaultZeroLinearOp.hpp"
#include "Thyra_PreconditionerFactoryHelpers.hpp"
#ifdef HAVE_STRATIMIKOS_THYRAEPETRAADAPTERS
#include "support/EpetraProblem.hpp"
#endif

namespace RBiCG::Test {
namespace {

// The unknown at place p of the usual map has the index indexAt(p).
Teuchos::RCP<const Map> renumberedMap(int size,
                                      const std::function<GlobalIndex(GlobalIndex)>& indexAt) {
  const Map usual(size, 0, Tpetra::getDefaultComm());
  std::vector<GlobalIndex> indices(localSize(usual));
  for (int i = 0; i < localSize(usual); ++i) indices[i] = indexAt(usual.getGlobalElement(i));
  return Teuchos::rcp(new Map(size, Teuchos::arrayViewFromVector(indices),
                              std::min(indexAt(0), indexAt(size - 1)), usual.getComm()));
}

// To Thyra it is thyraMatrix(stencil), whatever the indices.
Op renumberedMatrix(const GridStencil& stencil,
                    const std::function<GlobalIndex(GlobalIndex)>& indexAt) {
  const Map usual(stencil.size(), 0, Tpetra::getDefaultComm());
  const auto matrix =
      Teuchos::rcp(new CrsMatrix<double>(renumberedMap(stencil.size(), indexAt), 5));
  for (GlobalIndex row = usual.getMinGlobalIndex(); row <= usual.getMaxGlobalIndex(); ++row) {
    stencil.visitRow(row, [&](GlobalIndex column, double value) {
      matrix->insertGlobalValues(indexAt(row), Teuchos::tuple(indexAt(column)),
                                 Teuchos::tuple(value));
    });
  }
  matrix->fillComplete();
  return wrapped(matrix);
}

Op withoutEntries(const Op& op) { return Thyra::add<double>(op, Thyra::scale(0.1, op)); }

// How often the work makes the pattern of a matrix.
int patternsBuiltBy(const std::function<void()>& work) {
  static int count = 0;
  count = 0;
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](const Kokkos_Profiling_SpaceHandle /*space*/, const char* label, const void* /*data*/,
         const std::uint64_t /*size*/) { count += std::string(label) == "RBiCG::starts" ? 1 : 0; });
  work();
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
  return count;
}

// The type is given to Stratimikos, or to the solver.
class AutoAtLevel : public testing::TestWithParam<std::tuple<std::string, bool>> {
 protected:
  AutoAtLevel() {
    if (isSolversOwn()) strategy_.solver().set("Preconditioner Type", "Auto");
    strategy_.solver().set("Sequence Name", "state");
  }
  ~AutoAtLevel() override { forgetSequence("state"); }

  static bool isSolversOwn() { return std::get<1>(GetParam()); }
  static bool wasSetUp(const Status& status) {
    return status.extraParameters->get<bool>("RBiCG/Preconditioner Renewed");
  }

  Status solveAnew(const Op& op, Thyra::EOpTransp mode = Thyra::NOTRANS) {
    const Status status =
        solveChecked(*Thyra::linearOpWithSolve(*strategy_.factory(), op), op, mode, ++seed_, 2);
    EXPECT_NE(status.extraParameters->get<std::string>("RBiCG/Preconditioner"), "");
    return status;
  }

  Strategy strategy_{std::get<0>(GetParam()), isSolversOwn() ? "None" : "Auto"};
  const Op op_ = thyraMatrix({30, 0, 0.4});
  int seed_ = 0;
};
INSTANTIATE_TEST_SUITE_P(Sequences, AutoAtLevel,
                         testing::Combine(testing::Values("RBiCG", "RBiCGStab"), testing::Bool()),
                         [](const auto& info) {
                           return std::get<0>(info.param) +
                                  (std::get<1>(info.param) ? "Own" : "Builders");
                         });

TEST_P(AutoAtLevel, EveryAdjointContinuesTheForwardSolve) {
  EXPECT_TRUE(wasSetUp(solveAnew(op_)));
  EXPECT_FALSE(wasSetUp(solveAnew(op_, Thyra::TRANS)));
  EXPECT_FALSE(wasSetUp(solveAnew(Thyra::transpose(op_))));
  EXPECT_FALSE(wasSetUp(solveAnew(Thyra::transpose(op_), Thyra::TRANS)));
  EXPECT_FALSE(wasSetUp(solveAnew(thyraMatrix({30, 0, -0.4}))));  // With entries of its own.
  if (isSolversOwn()) return;

  // As Piro does.
  const auto factory = strategy_.factory();
  const auto preconditioner = Thyra::prec(*factory->getPreconditionerFactory(), op_);
  const auto solver = factory->createOp();
  Thyra::initializePreconditionedOp<double>(
      *factory, Thyra::transpose(op_),
      Thyra::unspecifiedPrec<double>(Thyra::transpose(preconditioner->getUnspecifiedPrecOp())),
      solver.ptr());
  EXPECT_FALSE(wasSetUp(solveChecked(*solver, Thyra::transpose(op_), Thyra::NOTRANS, 20)));
}

TEST_P(AutoAtLevel, AnOperatorWithoutEntriesNeedsAnApproximation) {
  const Op sum = Thyra::add<double>(op_, Thyra::scale(0.1, thyraMatrix()));
  EXPECT_THAT([&] { solveAnew(sum); }, testing::ThrowsMessage<std::exception>(testing::AnyOf(
                                           testing::HasSubstr("needs the entries"),
                                           testing::HasSubstr("does not take the operator"))));
  const auto factory = strategy_.factory();
  const auto solver = factory->createOp();
  Thyra::initializeApproxPreconditionedOp<double>(*factory, sum, op_, solver.ptr());
  for (const auto mode : {Thyra::NOTRANS, Thyra::TRANS})
    EXPECT_LT(iterationsOf(solveChecked(*solver, sum, mode, 0)), 30);
  if (isSolversOwn()) return;

  // As NOX does for a matrix-free Jacobian.
  Thyra::initializePreconditionedOp<double>(
      *factory, sum, Thyra::prec(*factory->getPreconditionerFactory(), op_), solver.ptr());
  EXPECT_FALSE(wasSetUp(solveChecked(*solver, sum, Thyra::NOTRANS, 1)));
}

TEST_P(AutoAtLevel, ServesNestedScaledTransposedAndZeroBlocks) {
  const Op big = thyraMatrix({12, 0.5}), small = thyraMatrix({6, 1});
  const auto rows = tpetraMatrix({6})->getRowMap(), columns = tpetraMatrix({12})->getRowMap();
  const auto entries = Teuchos::rcp(new CrsMatrix<double>(rows, 2));
  for (GlobalIndex i = rows->getMinGlobalIndex(); i <= rows->getMaxGlobalIndex(); ++i)
    entries->insertGlobalValues(i, Teuchos::tuple<GlobalIndex>(i, 143 - 2 * i),
                                Teuchos::tuple(1.0, -0.5));
  entries->fillComplete(columns, rows);
  const Op link = wrapped(entries);
  const Op saddle = Thyra::block2x2<double>(big, Thyra::transpose(link), Thyra::scale(-2.0, link),
                                            Thyra::zero(small->range(), small->range()));
  const Op nested =
      Thyra::block2x2<double>(Thyra::transpose(saddle), Teuchos::null, Teuchos::null, small);
  for (const Op& op : {saddle, nested, Thyra::scale(3.0, big)}) {
    EXPECT_LT(iterationsOf(solveAnew(op)), 40);
    EXPECT_FALSE(wasSetUp(solveAnew(Thyra::transpose(op))));
  }
  solveAnew(saddle);
  entries->leftScale([&] {
    Tpetra::Vector<double> factors(rows);
    factors.putScalar(50);
    return factors;
  }());
  EXPECT_TRUE(wasSetUp(solveAnew(saddle)));
}

TEST_P(AutoAtLevel, BlocksMayNumberTheirUnknownsInAnyWay) {
  const Op reversed = renumberedMatrix({12, 1, 0.6}, [](GlobalIndex p) { return 143 - p; });
  const Op sparse = renumberedMatrix({12, 2, -0.5}, [](GlobalIndex p) { return 1 + 3 * p; });
  const Op op = Thyra::block2x2<double>(thyraMatrix({12, 1}), Thyra::scale(0.2, reversed),
                                        Thyra::scale(-0.1, Thyra::transpose(sparse)), sparse);
  for (const auto mode : {Thyra::NOTRANS, Thyra::TRANS}) solveAnew(op, mode);
}

TEST_P(AutoAtLevel, AnApproximationMayBeScaledAndNumberedInAnyWay) {
  const auto fromOne = [](GlobalIndex p) { return p + 1; };
  const auto factory = strategy_.factory();
  const Op op = renumberedMatrix({}, fromOne);
  for (const Op& approximation : {Thyra::scale(2.0, op), thyraMatrix()}) {
    const auto solver = factory->createOp();
    Thyra::initializeApproxPreconditionedOp<double>(*factory, op, approximation, solver.ptr());
    EXPECT_LT(iterationsOf(solveChecked(*solver, op, Thyra::NOTRANS, ++seed_)), 30);
  }
}

TEST_P(AutoAtLevel, NewSolversKeepThePatternOfTheMergedBlocks) {
  const Op op = Thyra::block2x2<double>(op_, Thyra::scale(0.01, op_), Teuchos::null, op_);
  EXPECT_GT(patternsBuiltBy([&] { solveAnew(op); }), 0);
  EXPECT_EQ(patternsBuiltBy([&] { solveAnew(op); }), 0);
}

TEST_P(AutoAtLevel, ForgettingReachesALivingSolver) {
  const auto solver = Thyra::linearOpWithSolve(*strategy_.factory(), op_);
  EXPECT_TRUE(wasSetUp(solveChecked(*solver, op_, Thyra::NOTRANS, 0)));
  EXPECT_FALSE(wasSetUp(solveChecked(*solver, op_, Thyra::NOTRANS, 1)));
  forgetSequence("state");
  EXPECT_TRUE(wasSetUp(solveChecked(*solver, op_, Thyra::NOTRANS, 2)));
}

TEST_P(AutoAtLevel, IsReusedForAnOperatorWithoutEntries) {
  const Op first = withoutEntries(op_), second = withoutEntries(thyraMatrix({30, 0.01, 0.4}));
  solveAnew(op_);  // The named sequence's preconditioner is older than the solver below.
  for (const char* name : {"state", ""}) {
    strategy_.solver().set("Sequence Name", name);
    const auto factory = strategy_.factory();
    const auto solver = factory->createOp();
    Thyra::initializeApproxPreconditionedOp<double>(*factory, first, op_, solver.ptr());
    solveChecked(*solver, first, Thyra::NOTRANS, 10);
    Thyra::uninitializeOp<double>(*factory, solver.ptr());
    Thyra::initializeAndReuseOp(*factory, second, solver.ptr());
    for (const auto mode : {Thyra::NOTRANS, Thyra::TRANS}) {
      const Status status = solveChecked(*solver, second, mode, 11);
      EXPECT_FALSE(wasSetUp(status));
      EXPECT_LT(iterationsOf(status), 30);
    }
    if (!isSolversOwn()) continue;
    Thyra::initializeAndReuseOp(*factory, withoutEntries(thyraMatrix({10})), solver.ptr());
    const Op smaller = thyraMatrix({10});
    EXPECT_THROW(solveChecked(*solver, smaller, Thyra::NOTRANS, 0), InputError);
  }
}

#ifdef HAVE_STRATIMIKOS_THYRAEPETRAADAPTERS
TEST_P(AutoAtLevel, ServesEpetra) {
  const Op op = Thyra::epetraLinearOp(epetraMatrix({}, epetraMap(900, 100)));
  EXPECT_LT(iterationsOf(solveAnew(op)), 40);
  EXPECT_FALSE(wasSetUp(solveAnew(Thyra::transpose(op))));
}
#endif

TEST(StratimikosAuto, IsBuiltFromTheMatrixThatItWasInitializedWith) {
  const Op op = thyraMatrix(), far = thyraMatrix({30, 20});
  for (const char* name : {"", "apart"}) {
    Strategy strategy("RBiCG", "Auto");
    strategy.solver().set("Sequence Name", name).set("Num Recycled Blocks", 0);
    const auto factory = strategy.factory();
    const auto solver = factory->createOp();
    const auto preconditioner = factory->getPreconditionerFactory()->createPrec();
    int seed = 0;
    for (const Op& matrix : {far, far, op}) {
      Thyra::initializePrec(*factory->getPreconditionerFactory(), matrix, preconditioner.ptr());
      Thyra::initializePreconditionedOp<double>(*factory, op, preconditioner, solver.ptr());
      const int iterations = iterationsOf(solveChecked(*solver, op, Thyra::NOTRANS, ++seed));
      EXPECT_EQ(iterations > 40, matrix == far) << name << ": " << iterations;
    }
    forgetSequence(name);
  }
}

TEST(StratimikosAuto, ReadsItsMatrixWhenItIsInitialized) {
  for (const char* solverType : {"Belos", "RBiCG"}) {
    const auto factory = Strategy(solverType, "Auto").factory();
    const auto solver = factory->createOp();
    const auto preconditioner = factory->getPreconditionerFactory()->createPrec();
    const Op op = withoutEntries(thyraMatrix());
    for (int step = 0; step < 3; ++step) {
      const auto matrix = tpetraMatrix({30, 0.01 * step});
      Thyra::initializePrec(*factory->getPreconditionerFactory(), wrapped(matrix),
                            preconditioner.ptr());
      EXPECT_EQ(matrix.strong_count(), 1);
      matrix->resumeFill();
      matrix->setAllToScalar(NAN);
      Thyra::initializePreconditionedOp<double>(*factory, op, preconditioner, solver.ptr());
      const Vectors x = zeroVectors(op), b = roughVectors(op, step);
      EXPECT_LT(iterationsOf(solver->solve(Thyra::NOTRANS, *b, x.ptr())), 30);
      EXPECT_LT(residualOf(op, Thyra::NOTRANS, x, b), 1e-7);
    }
    EXPECT_THROW(Thyra::prec(*factory->getPreconditionerFactory(), thyraMatrix({30, NAN})),
                 InputError);
  }
}

TEST(StratimikosTranspose, IsTakenByTheFixedPreconditioners) {
  const Op op = Thyra::transpose(thyraMatrix({30, 0, 0.4}));
  for (const char* solver : {"RBiCG", "RBiCGStab"})
    EXPECT_LT(iterationsOf(solveChecked(
                  *Thyra::linearOpWithSolve(*Strategy(solver, "Split ILUT").factory(), op), op,
                  Thyra::NOTRANS, 0)),
              20);
}

TEST(StratimikosLevels, TheSolversOwnTypeWins) {
  Strategy strategy("RBiCG", "Split ILUT");
  strategy.solver().set("Preconditioner Type", "Jacobi");
  const Op op = thyraMatrix();
  const Status status =
      solveChecked(*Thyra::linearOpWithSolve(*strategy.factory(), op), op, Thyra::NOTRANS, 0);
  EXPECT_EQ(status.extraParameters->get<std::string>("RBiCG/Preconditioner"), "Jacobi");
}

}  // namespace
}  // namespace RBiCG::Test
