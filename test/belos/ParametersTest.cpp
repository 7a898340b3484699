// Parameter lists, the factory, and what the parameters print.
#include <gmock/gmock.h>

#include <sstream>

#include "BelosRBiCGFactory.hpp"
#include "support/CaseTest.hpp"
#include "support/Solvers.hpp"

namespace RBiCG::Test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using List = Teuchos::ParameterList;

void configure(Manager& manager, const List& list) {
  manager.setParameters(Teuchos::rcp(new List(list)));
}

TEST(Parameters, AreDocumentedAndValidated) {
  const RBiCGManager manager;
  const auto valid = manager.getValidParameters();
  for (const auto& entry : *valid) {
    EXPECT_FALSE(entry.second.docString().empty()) << entry.first;
    if (entry.second.isType<int>() || entry.second.isType<double>()) {
      EXPECT_FALSE(entry.second.validator().is_null()) << entry.first;
    }
  }
  EXPECT_EQ(valid->get<double>("Convergence Tolerance"), 1e-8);
  EXPECT_EQ(valid->get<int>("Maximum Iterations"), 1000);
  EXPECT_EQ(valid->get<std::string>("Recycle Method"), "Shared");
  EXPECT_NO_THROW(List().set("Recycle Method", "two-sided").validateParameters(*valid));
  EXPECT_ANY_THROW(List().set("Recycle Method", "Both").validateParameters(*valid));
  EXPECT_ANY_THROW(List().set("Num Blocks", -1).validateParameters(*valid));
}

TEST(Parameters, CurrentOnesRoundTripAndOthersPersist) {
  RBiCGManager first, second;
  configure(first, List().set("Num Blocks", "25").set("Convergence Tolerance", 1));
  configure(first, List().set("Recycle Method", "TWO-SIDED").set("Explicit Residual Test", false));
  configure(second, *first.getCurrentParameters());
  const auto current = second.getCurrentParameters();
  EXPECT_EQ(current->get<int>("Num Blocks"), 25);
  EXPECT_EQ(current->get<double>("Convergence Tolerance"), 1);
  EXPECT_EQ(current->get<std::string>("Recycle Method"), "Two-Sided");
  EXPECT_FALSE(current->get<bool>("Explicit Residual Test"));
  EXPECT_EQ(second.getValidParameters()->get<std::string>("Recycle Method"), "Shared");
}

TEST(Parameters, MisspeltNameSuggestsTheNearest) {
  RBiCGManager manager;
  for (const auto& names : {std::pair{"Num Recycle Blocks", "Num Recycled Blocks"},
                            {"maximum iterations", "Maximum Iterations"},
                            {"Convergance Tolerance", "Convergence Tolerance"},
                            {"Verbose", "Verbosity"}}) {
    EXPECT_THAT([&] { configure(manager, List().set(names.first, 1)); },
                ThrowsMessage<Teuchos::Exceptions::InvalidParameterName>(
                    HasSubstr(std::string("Did you mean \"") + names.second)));
  }
}

TEST(Parameters, BadValueIsNamedAndChangesNothing) {
  RBiCGManager manager;
  for (List list :
       {List().set("Convergence Tolerance", -1.0), List().set("Convergence Tolerance", double{NAN}),
        List().set("Num Blocks", 2.5), List().set("Num Recycled Blocks", -1),
        List().set("Num Blocks", true), List().set("Recycle Method", "Both"),
        List().set("Check Adjoint", "perhaps"), List().set("Output Stream", 1)}) {
    const std::string name = list.begin()->first;
    EXPECT_THAT([&] { configure(manager, list.set("Maximum Iterations", 7)); },
                ThrowsMessage<Teuchos::Exceptions::InvalidParameterValue>(HasSubstr(name)));
    EXPECT_EQ(manager.getCurrentParameters()->get<int>("Maximum Iterations"), 1000);
  }
}

TEST(Parameters, ListForGcrodrWorks) {
  List list;
  list.set("Convergence Tolerance", 1e-9).set("Maximum Restarts", 100).set("Block Size", 1);
  list.set("Maximum Iterations", 5000).set("Num Blocks", 50).set("Num Recycled Blocks", 5);
  list.set("Verbosity", Belos::Errors).set("Output Style", Belos::Brief);
  list.set("Output Frequency", -1).set("Output Stream", Teuchos::rcpFromRef(std::cout));
  list.set("Implicit Residual Scaling", "Norm of Preconditioned Initial Residual");
  list.set("Explicit Residual Scaling", "Norm of Initial Residual").set("Timer Label", "Belos");
  list.set("Orthogonalization", "ICGS").set("Orthogonalization Constant", -1.0);
  RBiCGManager manager;
  configure(manager, list);
  EXPECT_TRUE(isSolved(solveWith(manager, modelSystem())));
  EXPECT_GE(manager.getRecycleSpace().dimension(), 4);
}

TEST(Parameters, GcrodrsOwnSublistIsAccepted) {
  List list;
  list.sublist("Orthogonalization Parameters").sublist("ICGS").set("maxNumOrthogPasses", 2);
  RBiCGManager manager;
  EXPECT_NO_THROW(configure(manager, list));
}

System withGuessesAndPreconditioners() {
  System system = modelSystem();
  Random random(2);
  system.b = 1e3 * system.b;
  system.x = 1e5 * random.vector(196);
  system.y = 30.0 * random.vector(196);
  system.left = 0.01 * nearIdentity(random, 196, 0.1);
  system.right = 7.0 * nearIdentity(random, 196, 0.1);
  return system;
}

TEST(ResidualScaling, ExplicitOneDividesTheTrueResiduals) {
  const System s = withGuessesAndPreconditioners();
  const Vector r = s.b - s.A.forward(s.x);
  const Vector rt = s.c - s.A.adjoint(s.y);
  for (const auto& [name, scale, dualScale] :
       {std::tuple{"Norm of RHS", norm(s.b), norm(s.c)},
        {"Norm of Initial Residual", norm(r), norm(rt)},
        {"Norm of Preconditioned Initial Residual", norm(s.left->forward(r)),
         norm(s.right->adjoint(rt))},
        {"None", 1, 1}}) {
    for (const char* implicit : {"Norm of RHS", name}) {
      Solver solver(Method::Shared);
      solver.set("Explicit Residual Scaling", name).set("Implicit Residual Scaling", implicit);
      const Outcome outcome = solver.set("Convergence Tolerance", 1e-6).solve(s);
      EXPECT_TRUE(outcome.returnedConverged) << name;
      EXPECT_NEAR(outcome.residual, outcome.measured * norm(s.b) / scale, 1e-14) << name;
      EXPECT_NEAR(outcome.dualResidual, outcome.dualMeasured * norm(s.c) / dualScale, 1e-14);
      EXPECT_LE(outcome.achievedTol, 1e-6);
    }
  }
}

TEST(ResidualScaling, ImplicitOneDecidesWithoutTheExplicitTest) {
  const System s = withGuessesAndPreconditioners();
  const auto residualOf = [&](const Vector& x) {
    return norm(s.left->forward(s.b - s.A.forward(x)));
  };
  for (const auto& [name, scale] : {std::pair{"Norm of RHS", norm(s.left->forward(s.b))},
                                    {"Norm of Initial Residual", residualOf(s.x)},
                                    {"Norm of Preconditioned Initial Residual", residualOf(s.x)},
                                    {"None", 1}}) {
    Solver solver(Method::StabWithoutAdjoint);
    solver.set("Implicit Residual Scaling", name).set("Explicit Residual Test", "false");
    const Outcome outcome = solver.set("Convergence Tolerance", 1e-6).solve(s);
    EXPECT_TRUE(outcome.returnedConverged);
    EXPECT_NEAR(outcome.residualHistory.front() * scale / residualOf(s.x), 1, 1e-12) << name;
    EXPECT_NEAR(outcome.residualHistory.back(), residualOf(outcome.x) / scale, 1e-9);
    EXPECT_LE(outcome.residualHistory.back(), 1e-6);
    EXPECT_GT(outcome.residualHistory.at(outcome.iterations - 1), 1e-6);
  }
}

std::string outputOf(List list, const System& system = modelSystem()) {
  const auto stream = Teuchos::rcp(new std::ostringstream);
  RBiCGManager manager;
  configure(manager, list.set("Output Stream", Teuchos::RCP<std::ostream>(stream)));
  solveWith(manager, system);
  return stream->str();
}

TEST(Output, FollowsTheVerbosity) {
  EXPECT_EQ(outputOf(List()), "");
  EXPECT_EQ(outputOf(List().set("Verbosity", Belos::Warnings)), "");
  EXPECT_THAT(outputOf(List().set("Verbosity", Belos::FinalSummary)), HasSubstr("converged after"));
  EXPECT_THAT(outputOf(List().set("Verbosity", Belos::Warnings).set("Maximum Iterations", 3)),
              HasSubstr("iteration limit after 3"));
  EXPECT_THAT(outputOf(List().set("Verbosity", Belos::Warnings),
                       {cyclicShift(5), unitVector(5, 0), unitVector(5, 0)}),
              HasSubstr("breakdown"));
  EXPECT_THAT(outputOf(List().set("Verbosity", Belos::TimingDetails).set("Timer Label", "Mine")),
              HasSubstr("Mine: RBiCGSolMgr total solve time"));
}

TEST(Output, EveryStyleReportsAtItsFrequency) {
  for (const int style : {Belos::General, Belos::Brief, Belos::User}) {
    List list;
    list.set("Verbosity", Belos::StatusTestDetails).set("Output Style", style);
    const std::string last = outputOf(list);
    const std::string some = outputOf(list.set("Output Frequency", 10));
    EXPECT_FALSE(last.empty()) << style;
    EXPECT_GT(some.size(), last.size()) << style;
    EXPECT_GT(outputOf(list.set("Output Frequency", 1)).size(), some.size()) << style;
  }
}

// The concrete factories differ from their base only in the stock solvers that they register.
struct Factory : Belos::Impl::SolverFactoryParent<Scalar, Vectors, Operator> {
  Factory() { Belos::registerRBiCG<Scalar, Vectors, Operator>(); }
};

TEST(SolverFactory, KnowsTheNamesInAnyLetterCase) {
  for (const auto& [name, description] : {std::pair{"RBiCG", "RBiCGSolMgr.*= 7"},
                                          {"rbicg", "RBiCGSolMgr.*= 7"},
                                          {"RECYCLING BICG", "RBiCGSolMgr.*= 7"},
                                          {"biCG", "RBiCGSolMgr.*= 0"},
                                          {"rBiCGstab", "RBiCGStabSolMgr.*= 7"}}) {
    Factory factory;
    EXPECT_TRUE(factory.isSupported(name));
    const auto solver =
        factory.create(name, Teuchos::rcp(new List(List().set("Num Recycled Blocks", 7))));
    EXPECT_THAT(solver->description(), testing::ContainsRegex(description));
    EXPECT_EQ(solver->clone()->description(), factory.create(name, Teuchos::null)->description());
    solver->setProblem(problemOf({modelSystem().A, modelSystem().b}));
    EXPECT_EQ(solver->solve(), Belos::Converged);
  }
  const auto names = Factory().supportedSolverNames();
  EXPECT_EQ(std::count(names.begin(), names.end(), "RBiCG"), 1);
  EXPECT_THROW(Factory().create("RBiCH", Teuchos::null), std::invalid_argument);
}

}  // namespace
}  // namespace RBiCG::Test
