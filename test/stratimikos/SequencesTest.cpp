// Sequences as codes pose them through Stratimikos.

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

#ifdef HAVE_STRATIMIKOS_THYRAEPETRAADAPTERS
TEST_P(AutoAtLevel, ServesEpetra) {
  const Op op = Thyra::epetraLinearOp(epetraMatrix({}, epetraMap(900, 100)));
  EXPECT_LT(iterationsOf(solveAnew(op)), 40);
  EXPECT_FALSE(wasSetUp(solveAnew(Thyra::transpose(op))));
}
#endif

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
