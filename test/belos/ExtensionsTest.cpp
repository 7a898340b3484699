// What Belos lets a user plug into a solve: a subclass of the problem, and status tests.
#include <gmock/gmock.h>

#include <sstream>

#include "BelosStatusTestGenResNorm.hpp"
#include "support/CaseTest.hpp"
#include "support/Solvers.hpp"

namespace RBiCG::Test {
namespace {

using ResidualTest = Belos::StatusTestGenResNorm<Scalar, Vectors, Operator>;
using TestCombo = Belos::StatusTestCombo<Scalar, Vectors, Operator>;

void addTwice(const Vectors& x, Vectors& y) {
  Belos::MultiVecTraits<Scalar, Vectors>::MvAddMv(2, x, 1, y, y);
}

struct ShiftedProblem : PlainProblem {
  void applyOp(const Vectors& x, Vectors& y) const override {
    PlainProblem::applyOp(x, y);
    addTwice(x, y);
  }
};

struct ShiftedDualProblem : DualProblem {
  void applyOp(const Vectors& x, Vectors& y) const override {
    DualProblem::applyOp(x, y);
    addTwice(x, y);
  }
  void applyOpAdjoint(const Vectors& x, Vectors& y) const override {
    DualProblem::applyOpAdjoint(x, y);
    addTwice(x, y);
  }
};

template <class Kind>
class Extensions : public testing::Test {
 protected:
  static constexpr bool kNeedsAdjoint = std::is_same_v<Kind, RBiCGManager>;

  // With a large b, a guess and a right preconditioner, no unit or coordinate is the user's by
  // luck.
  void pose(const Teuchos::RCP<PlainProblem>& given, bool isPreconditioned = true) {
    problem = given;
    Vector b = system.b;
    for (Scalar& entry : b) entry *= 1e9;
    problem->setOperator(Teuchos::rcp(new Operator(system.A)));
    if (isPreconditioned)
      problem->setRightPrec(
          Teuchos::rcp(new Operator(lowerBidiagonalInverse(Vector(196, 4), Vector(196, -1)))));
    problem->setProblem(vectorsOf({Vector(196, 1e7)}), vectorsOf({b}));
    manager.setProblem(problem);
  }

  double residual() const {
    Vectors r({system.b});
    problem->applyOp(*problem->getLHS(), r);
    Belos::MultiVecTraits<Scalar, Vectors>::MvAddMv(-1, r, 1, *problem->getRHS(), r);
    return norm(r[0]) / norm((*problem->getRHS())[0]);
  }

  static Teuchos::RCP<ResidualTest> testFor(double tolerance, ResidualTest::ResType form) {
    auto test = Teuchos::rcp(new ResidualTest(tolerance));
    test->defineResForm(form, Belos::TwoNorm);
    test->defineScaleForm(Belos::NormOfRHS, Belos::TwoNorm);
    return test;
  }

  System system = modelSystem();
  Teuchos::RCP<PlainProblem> problem;
  Kind manager;
};

using ManagerKinds = testing::Types<RBiCGManager, StabManager>;
TYPED_TEST_SUITE(Extensions, ManagerKinds);

TYPED_TEST(Extensions, AppliesOfASubclassAreHonoured) {
  for (const bool isPreconditioned : {false, true}) {
    this->pose(Teuchos::rcp(new ShiftedDualProblem), isPreconditioned);
    EXPECT_EQ(this->manager.solve(), Belos::Converged);
    EXPECT_LE(this->residual(), 1e-8);

    this->manager.setParameters(
        Teuchos::parameterList(Teuchos::ParameterList().set("Check Adjoint", isPreconditioned)));
    this->pose(Teuchos::rcp(new ShiftedProblem), isPreconditioned);
    // The operator's own adjoint is not that of this class, so it must not be used.
    EXPECT_EQ(this->manager.solve(), Belos::Converged);
    EXPECT_LE(this->residual(), 1e-8);
  }
}

TYPED_TEST(Extensions, StockTestsSeeTheUsersUnits) {
  for (const auto form : {ResidualTest::Implicit, ResidualTest::Explicit}) {
    const auto test = this->testFor(1e-4, form);
    this->manager.reset(Belos::RecycleSubspace);
    this->manager.setDebugStatusTest(test);
    this->pose(Teuchos::rcp(new PlainProblem));
    EXPECT_EQ(this->manager.solve(), Belos::Unconverged);
    EXPECT_EQ(this->manager.getStatus(), SolveStatus::Stopped);
    EXPECT_NEAR(this->residual(), test->getTestValue()->at(0), 1e-10);
    EXPECT_GT(this->residual(), 1e-6);
  }
}

TYPED_TEST(Extensions, UsersConvergenceTestIsCombinedAsAsked) {
  struct Demand {
    TestCombo::ComboType combo;
    double tolerance, least, most;
  };
  for (const Demand& demand : {Demand{TestCombo::SEQ, 1e-12, 0, 1e-12},
                               {TestCombo::AND, 1e-12, 0, 1e-12},
                               {TestCombo::AND, 1e-3, 1e-11, 1e-8},
                               {TestCombo::OR, 1e-3, 1e-6, 1e-3},
                               {TestCombo::OR, 1e-14, 1e-11, 1e-8}}) {
    this->manager.reset(Belos::RecycleSubspace);
    this->manager.setUserConvStatusTest(this->testFor(demand.tolerance, ResidualTest::Explicit),
                                        demand.combo);
    this->pose(Teuchos::rcp(new PlainProblem));
    EXPECT_EQ(this->manager.solve(), Belos::Converged);
    EXPECT_THAT(this->residual(),
                testing::AllOf(testing::Ge(demand.least), testing::Le(demand.most)));
  }
  this->manager.setUserConvStatusTest(this->testFor(1e-30, ResidualTest::Explicit));
  this->pose(Teuchos::rcp(new PlainProblem));
  EXPECT_EQ(this->manager.solve(), Belos::Unconverged);
  EXPECT_LE(this->residual(), 1e-13);
}

TYPED_TEST(Extensions, ResumedSolveKeepsItsBudgetAndHistory) {
  this->pose(Teuchos::rcp(new PlainProblem));
  this->manager.setProgressMonitor(
      [](const Belos::SolveProgress& progress) { return progress.iterations >= 5; });
  this->manager.setParameters(
      Teuchos::parameterList(Teuchos::ParameterList().set("Maximum Iterations", 9)));
  this->manager.solve();
  EXPECT_EQ(this->manager.getStatus(), SolveStatus::Stopped);
  this->manager.setProgressMonitor({});
  this->manager.resume();
  EXPECT_EQ(this->manager.getStatus(), SolveStatus::IterationLimit);
  EXPECT_EQ(this->manager.getNumIters(), 9);
  EXPECT_EQ(this->manager.getStatistics()[0].residualHistory.size(), 10U);
}

TYPED_TEST(Extensions, AGrowingResidualIsNoProgress) {
  // The first step on a nearly skew matrix magnifies the residual, and with it the rounding errors.
  System system(tridiagonal(60, -1, 1e-4, 1), Vector(60, 1));
  const auto params = Teuchos::parameterList();
  params->set("Convergence Tolerance", 1e-15);
  TypeParam manager(problemOf(system), params);
  std::vector<double> toGo;
  manager.setProgressMonitor([&](const Belos::SolveProgress& progress) {
    toGo.push_back(progress.decadesToGo);
    return progress.iterations >= 1;
  });
  manager.solve();
  ASSERT_GT(manager.getStatistics()[0].residualHistory.at(1), 100);
  EXPECT_NEAR(toGo.back(), toGo.front(), 1e-6);
}

// A cyclic shift breaks BiCG down at once, and a skew matrix BiCGStab.
TYPED_TEST(Extensions, EveryRestartIsPrintedAndAThrowingAdjointIsNoRescue) {
  System system(cyclicShift(60), unitVector(60, 0));
  if (!TestFixture::kNeedsAdjoint) system = {tridiagonal(60, -1, 0, 1), Vector(60, 1)};
  if (!TestFixture::kNeedsAdjoint)
    system.A.adjoint = [](const Vector& /*x*/) -> Vector {
      throw std::logic_error("not implemented");
    };
  for (const bool isChecked : {true, false}) {
    const auto stream = Teuchos::rcp(new std::ostringstream);
    const auto params = Teuchos::parameterList();
    params->set("Verbosity", 1).set("Check Adjoint", isChecked);
    params->set("Output Stream", Teuchos::RCP<std::ostream>(stream));
    TypeParam manager(problemOf(system), params);
    EXPECT_EQ(manager.solve(), Belos::Converged);
    int lines = 0;
    std::istringstream text(stream->str());
    for (std::string line; std::getline(text, line);)
      lines += line.find("restarting") != std::string::npos ? 1 : 0;
    EXPECT_GT(lines, 0);
    EXPECT_EQ(lines, manager.getStatistics()[0].restarts);
  }
}

}  // namespace
}  // namespace RBiCG::Test
