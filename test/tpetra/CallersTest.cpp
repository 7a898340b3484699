// What a simulation code may hand the solvers, beyond a tidy matrix and plain vectors.
#include <BelosSolverFactory_Tpetra.hpp>
#include <Ifpack2_Factory.hpp>
#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_SplitIlut.hpp>
#include <RBiCG_Tpetra.hpp>
#include <csignal>
#include <sstream>

#include "support/Fields.hpp"
#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

using MV = MultiVector<double>;
using OP = Operator<double>;
using Problem = Belos::LinearProblem<double, MV, OP>;
using testing::HasSubstr;

constexpr int kSide = 20, kSize = kSide * kSide;

class Callers : public testing::TestWithParam<std::string> {
 protected:
  static bool solvesDual() { return GetParam() == "RBiCG"; }
  static std::string solverType() { return "Solver Type=" + GetParam(); }

  static auto managerFor(const Teuchos::RCP<Problem>& problem,
                         const Teuchos::ParameterList& params = {}) {
    auto manager =
        Belos::SolverFactory<double, MV, OP>().create(GetParam(), Teuchos::parameterList(params));
    problem->setProblem();
    manager->setProblem(problem);
    return manager;
  }

  MatrixParts heldBy(const std::function<double(int)>& penalty) const {
    return transformed(
        A, [&](int i, int j, double value) { return i == j ? value + penalty(i) : value; });
  }

  MapPointer map = blockMap(kSize);
  MatrixParts A = gridMatrix(map, kSide, 0);
};

// The first and the last line of the grid are held by a penalty.
bool isHeld(int i) { return i < kSide || i >= kSize - kSide; }

std::function<double(int)> unequal(double penalty) {
  return [=](int i) { return isHeld(i) ? penalty * (1 + i % 3) : 0; };
}

TEST_P(Callers, PenaltyRowsDoNotDecideConvergence) {
  const VectorParts exact = randomVectors(map, 1, 1);
  for (const double penalty : {1e10, 1e20, 1e30}) {
    const MatrixParts held = heldBy(unequal(penalty));
    const VectorParts b = productOf(held, exact), c = productOf(held, exact, true);
    for (const std::string type : {"Auto", "ILUT", "None", "RELAXATION"}) {
      for (const std::string& solverName : {GetParam(), std::string("GMRES")}) {
        if (solverName == "GMRES" && (type == "None" || !solvesDual())) continue;
        SCOPED_TRACE(testing::Message() << penalty << ", " << type << ", " << solverName);
        const auto system = systemOf(held, b, c);
        const auto solver = PartsSolver::create(
            parametersOf({"Solver Type=" + solverName, "Preconditioner Type=" + type}), false);
        solveChecked(*solver, system);
        EXPECT_LT(relativeDistance(system.x, exact), 1e-6);
        EXPECT_LT(relativeDistance(system.y, exact), 1e-6);
      }
    }
    const SystemResult cut =
        solveOnce(systemOf(held, b, c),
                  {solverType(), "Preconditioner Type=ILUT", "Solver/Maximum Iterations=2"});
    EXPECT_EQ(cut.cause, FailureCause::IterationLimit) << cut.diagnosis;
    EXPECT_GT(cut.residual, 1e-8);
  }
}

// The weighted rows no longer feel the others, so the adjoint is block triangular. A penalty of the
// wrong sign gives the held block eigenvalues far from the rest.
TEST_P(Callers, UnequalPenaltiesNeedNoPreconditionerForTheAdjoint) {
  const VectorParts zero = VectorParts::zeros(map, 1, false);
  for (const double penalty : {1e20, 1e30, -1e30}) {
    const MatrixParts held = heldBy(unequal(penalty));
    for (const unsigned seed : {2, 3, 4}) {
      SCOPED_TRACE(testing::Message() << penalty << ", seed " << seed);
      const VectorParts exact = randomVectors(map, 1, seed);
      const auto system = systemOf(held, zero, productOf(held, exact, true));
      solveChecked(
          *PartsSolver::create(parametersOf({solverType(), "Preconditioner Type=None"}), false),
          system);
      EXPECT_LT(relativeDistance(system.y, exact), 1e-6);
    }
  }
}

TEST_P(Callers, PenaltiesMayBeManyOrGradedOrMissedByTheGuess) {
  const std::function<double(int)> penalties[] = {
      [](int i) { return i % kSide < 17 ? 1e20 : 0; },
      [](int i) { return isHeld(i) ? std::pow(10.0, i % kSide) : 0; },
      [](int i) {
        return isHeld(i) ? 1e20 : (i % 100 == 50 ? std::pow(1e3, (i - 50) / 100.0) : 0);
      }};
  const VectorParts exact = randomVectors(map, 1, 1);
  for (const auto& penalty : penalties) {
    const MatrixParts held = heldBy(penalty);
    const auto system = systemOf(held, productOf(held, exact));
    solveChecked(*PartsSolver::create(parametersOf({solverType()}), false), system);
    EXPECT_LT(relativeDistance(system.x, exact), 1e-6);
  }
  for (const double penalty : {1e12, 1e30}) {
    auto system = systemOf(heldBy([&](int i) { return isHeld(i) ? penalty : 0; }), exact);
    system.x.real->putScalar(1);
    PartsSolver::create(
        parametersOf({solverType(), "Solver/Explicit Residual Scaling=Norm of Initial Residual"}),
        false)
        ->solve(system);
    EXPECT_LT(trueResidual(system), 1e-6);
  }
}

TEST_P(Callers, ScatteredColumnsAreSolvedInPlace) {
  SplitIlut<double> ilut;
  ilut.compute(*A.real);
  for (const auto& columns : {std::vector<std::size_t>{0, 2, 4}, {4, 0, 2}, {1, 4, 3}}) {
    const VectorParts B = randomVectors(map, 5, 1), X = VectorParts::zeros(map, 5, false),
                      Y = X.copy();
    const auto view = [&](const VectorParts& all) {
      return all.real->subViewNonConst(Teuchos::arrayViewFromVector(columns));
    };
    const auto x = view(X);
    const auto problem = Teuchos::rcp(new DualProblem<double>(A.real, x, view(B)));
    if (solvesDual()) {
      problem->setDualLHS(view(Y));
      problem->setDualRHS(view(B));
    }
    problem->setLeftPrec(ilut.left());
    problem->setRightPrec(ilut.right());
    EXPECT_EQ(managerFor(problem)->solve(), Belos::Converged);
    EXPECT_EQ(problem->getLHS(), x);
    for (int j = 0; j < 5; ++j) {
      if (std::count(columns.begin(), columns.end(), j) == 0) {
        EXPECT_EQ(X.real->getVector(j)->norm1() + Y.real->getVector(j)->norm1(), 0) << j;
        continue;
      }
      EXPECT_LE(relativeResidualOf(A, X.column(j), B.column(j)), 1e-8) << j;
      EXPECT_LE(solvesDual() ? relativeResidualOf(A, Y.column(j), B.column(j), true) : 0, 1e-8)
          << j;
    }
  }
}

TEST_P(Callers, RawArraysWithDuplicatesAndAnUnusedIndexAreAsTheCleanMatrix) {
  Teuchos::Array<GlobalIndex> indices;
  const Map& columnMap = *A.real->getColMap();
  for (int j = 0; j < localSize(columnMap); ++j) indices.push_back(columnMap.getGlobalElement(j));
  indices.push_back(kSize + 7);
  const auto local = A.real->getLocalMatrixHost();
  Teuchos::ArrayRCP<std::size_t> starts(localSize(*map) + 1);
  Teuchos::ArrayRCP<int> columns(2 * local.values.size());
  Teuchos::ArrayRCP<double> values(columns.size());
  for (int i = 0; i <= localSize(*map); ++i) starts[i] = 2 * local.graph.row_map(i);
  for (int e = 0; e < columns.size(); ++e) {
    columns[e] = local.graph.entries(e / 2);
    values[e] = local.values(e / 2) * (e % 2 == 0 ? 2 : -1);
  }
  const auto wider = Teuchos::rcp(
      new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), indices(), 0, world()));
  const auto raw = Teuchos::rcp(new CrsMatrix<double>(map, wider, starts, columns, values));
  raw->expertStaticFillComplete(map, map);

  const auto clean = randomSystem(A, 1);
  for (const std::string type : {"Preconditioner Type=ILUT", "Preconditioner Type=Auto"}) {
    const SystemResult result = solveOnce(systemOf({raw}, clean.b, clean.c), {solverType(), type});
    EXPECT_EQ(result.status, Belos::SolveStatus::Converged);
    EXPECT_NEAR(result.iterations, solveOnce(clean, {solverType(), type}).iterations, 2);
  }
}

TEST_P(Callers, DifferentDomainAndRangeMapsAreRefused) {
  const auto other = scatteredMap(kSize);
  const auto matrix = Teuchos::rcp(new CrsMatrix<double>(map, 1));
  for (int i = 0; i < localSize(*map); ++i) {
    const GlobalIndex row = map->getGlobalElement(i);
    matrix->insertGlobalValues(row, Teuchos::tuple(row), Teuchos::tuple(2.0));
  }
  matrix->fillComplete(other, map);
  const auto problem = Teuchos::rcp(new Problem(matrix, ones(other).real, ones(map).real));
  EXPECT_THAT([&] { managerFor(problem)->solve(); },
              testing::ThrowsMessage<Belos::LinearProblemError>(HasSubstr("domain and range")));
}

TEST_P(Callers, PreconditionerThatClaimsATransposeAndThrows) {
  const auto blocks =
      Ifpack2::Factory::create<Tpetra::RowMatrix<double>>("BLOCK_RELAXATION", A.real);
  blocks->setParameters(Teuchos::ParameterList()
                            .set("partitioner: local parts", 10)
                            .set("relaxation: container", "Dense"));
  blocks->initialize();
  blocks->compute();
  for (const bool isChecked : {true, false}) {
    const auto system = randomSystem(A, 1);
    const auto problem =
        Teuchos::rcp(new DualProblem<double>(A.real, system.x.real, system.b.real));
    if (solvesDual()) {
      problem->setDualLHS(system.y.real);
      problem->setDualRHS(system.c.real);
    }
    problem->setRightPrec(blocks);
    const auto manager = managerFor(problem, Teuchos::ParameterList()
                                                 .set("Check Adjoint", isChecked)
                                                 .set("Build Space By RBiCG", isChecked));
    if (solvesDual()) {
      EXPECT_THAT([&] { manager->solve(); }, testing::ThrowsMessage<Belos::AdjointError>(
                                                 HasSubstr("right preconditioner has no adjoint")));
    } else {
      EXPECT_EQ(manager->solve(), Belos::Converged);
    }
  }
}

TEST_P(Callers, OneIterationLimitCoversRenewals) {
  const auto solver = PartsSolver::create(
      parametersOf({solverType(), "Preconditioner Type=ILUT",
                    "Preconditioner/fact: ilut level-of-fill=1", "Solver/Maximum Iterations=5"}),
      false);
  for (int step = 0; step < 3; ++step) {
    EXPECT_EQ(
        solver->solve(systemOf(gridMatrix(map, kSide, 0.01 * step), randomVectors(map, 1, step)))
            .iterations,
        5);
  }
}

TEST_P(Callers, TimersArePrintedOnASubCommunicator) {
  const auto part = world()->split(world()->getRank() == 0 ? 0 : 1, 0);
  if (world()->getRank() > 0) return;
  const auto own = Teuchos::rcp(new Map(kSize, 0, part));
  const auto stream = Teuchos::rcp(new std::ostringstream);
  const auto problem =
      Teuchos::rcp(new Problem(gridMatrix(own, kSide, 0).real, ones(own).real, ones(own).real));
  managerFor(problem, Teuchos::ParameterList()
                          .set("Verbosity", 16)
                          .set<Teuchos::RCP<std::ostream>>("Output Stream", stream))
      ->solve();
  EXPECT_THAT(stream->str(), HasSubstr("total solve time"));
}

TEST_P(Callers, BiCGStabsDefaultListIsAccepted) {
  const auto stock =
      Belos::SolverFactory<double, MV, OP>().create("BiCGStab", Teuchos::parameterList());
  const auto problem = Teuchos::rcp(new Problem(A.real, ones(map).real, ones(map).real));
  EXPECT_EQ(managerFor(problem, *stock->getValidParameters())->solve(), Belos::Converged);
  const auto manager =
      managerFor(problem, Teuchos::ParameterList().set("Residual Scaling", "None"));
  EXPECT_EQ(manager->getCurrentParameters()->get<std::string>("Implicit Residual Scaling"), "None");
}

INSTANTIATE_TEST_SUITE_P(, Callers, testing::Values("RBiCG", "RBiCGStab"),
                         [](const auto& info) { return info.param; });

TEST(StockSolvers, HybridGmresSolvesASequence) {
  const auto map = blockMap(kSize);
  const auto solver = PartsSolver::create(
      parametersOf({"Solver Type=Hybrid Block GMRES", "Preconditioner Type=None",
                    "Solver/Maximum Degree=5", "Solver/Maximum Iterations=200"}),
      false);
  for (const double shift : {0.0, 3.0})
    solveChecked(*solver, randomSystem(gridMatrix(map, kSide, shift), 1));
}

TEST(Signals, OrderingsLeaveTheCallersHandlers) {
  struct sigaction own {
  }, before{}, after{};
  own.sa_sigaction = [](int /*signal*/, siginfo_t* /*info*/, void* /*context*/) {};
  own.sa_flags = SA_SIGINFO | SA_RESTART;
  sigaction(SIGTERM, &own, &before);
  const ScratchFolder folder;
  const MatrixParts A = gridMatrix(blockMap(10000), 100, 0);
  writeMatrix(folder / "A.mtx", A);
  distributeRows(folder / "A.mtx", world());
  solveOnce(randomSystem(A, 1));
  sigaction(SIGTERM, &before, &after);
  EXPECT_EQ(after.sa_sigaction, own.sa_sigaction);
  EXPECT_EQ(after.sa_flags & (own.sa_flags | SA_RESETHAND | SA_NODEFER), own.sa_flags);
}

TEST(ScatteredColumns, AreRightInSplitIlutAndInFiles) {
  const auto map = blockMap(kSize);
  SplitIlut<double> ilut;
  ilut.compute(*gridMatrix(map, kSide, 0).real);
  const VectorParts B = randomVectors(map, 5, 1), X = VectorParts::zeros(map, 5, false),
                    expected = X.copy();
  const std::vector<std::size_t> columns{4, 0, 2};
  const auto view = [&](const VectorParts& all) {
    return all.real->subViewNonConst(Teuchos::arrayViewFromVector(columns));
  };
  ilut.left()->apply(*view(B), *view(X));
  const ScratchFolder folder;
  writeVectors(folder / "b.mtx", {view(B)});
  const VectorParts read = readVectors(folder / "b.mtx", map);
  for (int j = 0; j < 3; ++j) {
    const auto whole = static_cast<int>(columns[j]);
    ilut.left()->apply(*B.column(whole).real, *expected.column(whole).real);
    EXPECT_EQ(relativeDistance(read.column(j), B.column(whole)), 0);
  }
  EXPECT_LT(relativeDistance(X, expected), 1e-14);
}

TEST(IndexBase, FilesMakeARoundTrip) {
  const ScratchFolder folder;
  writeMatrix(folder / "A.mtx", gridMatrix(blockMap(kSize), kSide, 0));
  for (const GlobalIndex base : {1, -3, 100}) {
    const auto map = Teuchos::rcp(new Map(kSize, base, world()));
    writeMatrix(folder / "again.mtx", readMatrix(folder / "A.mtx", map));
    EXPECT_EQ(folder.read("again.mtx").size(), folder.read("A.mtx").size());
    const VectorParts x = randomVectors(map, 2, 1), zero = VectorParts::zeros(map, 2, false);
    EXPECT_LT(relativeDistance(residualOf(readMatrix(folder / "again.mtx", map), x, zero),
                               residualOf(readMatrix(folder / "A.mtx", map), x, zero)),
              1e-14);
    writeVectors(folder / "x.mtx", x);
    writeVectorsAsRows(folder / "rows.mtx", *x.real);
    EXPECT_EQ(relativeDistance(readVectors(folder / "x.mtx", map), x), 0);
    EXPECT_EQ(relativeDistance(readVectors(folder / "rows.mtx", map, VectorLayout::Rows), x), 0);
  }
}

TEST(OverlappingRows, AreWrittenAsTheirSum) {
  const auto map = blockMap(4);
  const auto everyRow =
      Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                           Teuchos::tuple<GlobalIndex>(0, 1, 2, 3), 0, world()));
  CrsMatrix<double> matrix(everyRow, 1);
  for (GlobalIndex row = 0; row < 4; ++row)
    matrix.insertGlobalValues(row, Teuchos::tuple(3 - row), Teuchos::tuple(1.0));
  matrix.fillComplete(map, map);
  const ScratchFolder folder;
  writeMatrix(folder / "A.mtx", matrix);
  const VectorParts x = randomVectors(map, 1, 1), b = x.copy();
  matrix.apply(*x.real, *b.real);
  EXPECT_LT(relativeResidualOf(readMatrix(folder / "A.mtx", map), x, b), 1e-15);
}

}  // namespace
}  // namespace RBiCG::Testing
