// A program that has MueLu from Stratimikos, and changes only the solver's name.

#include "Stratimikos_MueLuHelpers.hpp"
#include "ThyraProblem.hpp"
#include "Thyra_DefaultAddedLinearOp.hpp"
#include "Thyra_PreconditionerFactoryHelpers.hpp"

namespace RBiCG::Test {
namespace {

TEST(StratimikosMueLu, ServesEveryTransposedSolve) {
  for (const char* solverType : {"RBiCG", "RBiCGStab"}) {
    Strategy strategy(solverType, "MueLu");
    strategy.preconditioner().set("verbosity", "none").set("coarse: max size", 100);
    Stratimikos::DefaultLinearSolverBuilder builder;
    Stratimikos::enableMueLu(builder);
    enableInStratimikos(builder);
    builder.setParameterList(Teuchos::parameterList(strategy.list()));
    const auto factory = builder.createLinearSolveStrategy("");
    const Op op = thyraMatrix();
    const auto solver = Thyra::linearOpWithSolve(*factory, op);
    int seed = 0;
    const auto expectFewIterations = [&](const Op& posed, Thyra::EOpTransp mode, bool isDual) {
      const Status status = solveChecked(*solver, posed, mode, ++seed);
      EXPECT_LT(iterationsOf(status), 20);
      EXPECT_EQ(status.message.find("RBiCG's own cycle") != std::string::npos, isDual);
    };
    EXPECT_THAT(solver->description(), testing::HasSubstr("MueLu::TpetraOperator"));
    expectFewIterations(op, Thyra::NOTRANS, false);
    expectFewIterations(op, Thyra::TRANS, true);

    // As Piro does.
    const auto mueLu = Thyra::prec(*factory->getPreconditionerFactory(), op);
    Thyra::initializePreconditionedOp<double>(
        *factory, Thyra::transpose(op),
        Thyra::unspecifiedPrec<double>(Thyra::transpose(mueLu->getUnspecifiedPrecOp())),
        solver.ptr());
    expectFewIterations(Thyra::transpose(op), Thyra::NOTRANS, true);

    const Op sum = Thyra::add<double>(op, Thyra::scale(0.1, op));
    Thyra::initializeApproxPreconditionedOp<double>(*factory, sum, op, solver.ptr());
    expectFewIterations(sum, Thyra::NOTRANS, false);
    expectFewIterations(sum, Thyra::TRANS, true);
  }
}

}  // namespace
}  // namespace RBiCG::Test
