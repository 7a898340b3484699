// Iteration counts against those of the NumPy reference, and the promises made for public matrices.
// test/reference/counts.py prints the totals. Random right-hand sides and rounding move them a
// little, and the lowest that it has given stand here.

#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_Gallery.hpp>

#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

using Settings = std::vector<std::string>;
using Systems = std::vector<PartsSolver::System>;

const std::string kPlain = "Solver/Num Recycled Blocks=0";
const std::string kTwoSided = "Solver/Recycle Method=Two-Sided";
const std::string kShared = "Solver/Recycle Method=Shared";
const std::string kIlut = "Preconditioner Type=ILUT";
const std::string kNoFill = "Preconditioner/fact: ilut level-of-fill=1";

Settings operator+(Settings settings, const std::string& more) {
  settings.push_back(more);
  return settings;
}

struct Counts {
  std::vector<int> each;
  int total = 0;
  bool converged = true;
  double worstResidual = 0;
};

Counts countsFor(const Systems& systems, const Settings& settings) {
  const auto solver = PartsSolver::create(parametersOf(settings), systems[0].x.isComplex());
  Counts counts;
  for (PartsSolver::System system : systems) {
    system.x = system.x.copy();
    if (system.c.count() > 0) system.y = system.y.copy();
    const SystemResult result = solver->solve(system);
    counts.each.push_back(result.iterations);
    counts.total += result.iterations;
    counts.converged = counts.converged && result.status == Belos::SolveStatus::Converged;
    counts.worstResidual = std::max(trueResidual(system), counts.worstResidual);
  }
  return counts;
}

// As in the reference: a new ILUT in natural order for each matrix, and preconditioned residuals.
Settings referenceSettings(int fill, double drop) {
  return {"Preconditioner/fact: ilut level-of-fill=" + std::to_string(fill),
          "Preconditioner/fact: drop tolerance=" + std::to_string(drop),
          "Preconditioner/Reordering=Natural", "Preconditioner/Reuse=Never",
          "Solver/Explicit Residual Test=false"};
}

// `twoSided` is empty where the reference diverges. Each solve then loses at most the start of a
// run, in which the space proves harmful, and goes on as plain BiCG.
void expectReferenceTotals(const Systems& systems, const Settings& settings, int plain,
                           std::optional<int> twoSided, int shared) {
  if (world()->getSize() > 1) GTEST_SKIP() << "the reference factors the whole matrix";
  for (const auto& [method, total] : {std::pair{kPlain, plain},
                                      {kTwoSided, twoSided.value_or(plain * 3 / 2)},
                                      {kShared, shared}}) {
    // Earlier solutions would solve a repeated system outright.
    const Counts counts = countsFor(systems, settings + method + "Solver/Num Recycled Solutions=0");
    EXPECT_TRUE(counts.converged) << method;
    EXPECT_LE(counts.total, 1.15 * total) << method << testing::PrintToString(counts.each);
  }
}

Systems paperRuns(int cells) {
  const auto problem = Gallery::convectionDiffusion(cells, world());
  const VectorParts guess = ones(problem.b->getMap());
  return Systems(4, {{problem.A}, guess, {problem.b}, guess, {problem.c}});
}

Systems randomPairs(const std::string& file) {
  const MatrixParts A = readDataMatrix("matrices/" + file);
  Systems systems;
  for (unsigned seed = 0; seed < 5; ++seed) systems.push_back(randomSystem(A, seed));
  return systems;
}

Systems fileSequence(const std::string& folder, const Settings& numbers, bool withDual = true) {
  const auto path = [&](const std::string& name) { return "sequences/" + folder + "/" + name; };
  const auto map = distributeRows(dataPath(path("A_" + numbers[0] + ".mtx.gz")), world());
  Systems systems;
  for (const std::string& number : numbers) {
    systems.push_back(systemOf(readDataMatrix(path("A_" + number + ".mtx.gz"), map),
                               readVectors(dataPath(path("b_" + number + ".mtx")), map),
                               withDual ? ones(map) : VectorParts()));
  }
  return systems;
}

Systems fracture(bool withDual = true) {
  Settings numbers;
  for (int number = 400; number < 410; ++number) numbers.push_back(std::to_string(number));
  return fileSequence("fracture_40X", numbers, withDual);
}

// The smallest shifts of IRKA's first five steps, for the second input and the sixth output.
Systems railShifts() {
  const std::string folder = "rail/rail_5177/";
  const auto A = readDataMatrix(folder + "A.mtx.gz").real;
  const auto map = A->getRowMap();
  const auto E = readDataMatrix(folder + "E.mtx.gz", map).real;
  const auto b = readVectors(dataPath(folder + "B.mtx"), map).column(1);
  const auto c = readVectors(dataPath(folder + "C.mtx"), map, VectorLayout::Rows).column(5);
  Systems systems;
  for (const double shift : {1e-5, 1.834e-5, 1.86e-5, 1.863e-5, 1.864e-5}) {
    const auto sum = A->add(shift, *E, -1, map, map, Teuchos::null);
    systems.push_back(systemOf({Teuchos::rcp_dynamic_cast<CrsMatrix<double>>(sum, true)}, b, c));
  }
  return systems;
}

TEST(PaperExperiment, TwoSidedSavesMoreFromRunToRun) {
  if (world()->getSize() > 1) GTEST_SKIP() << "the paper factors the whole matrix";
  for (const Settings& settings : {referenceSettings(1, 0), Settings{kNoFill}}) {
    const Counts counts = countsFor(paperRuns(64), settings + kTwoSided);
    EXPECT_TRUE(counts.converged);
    EXPECT_LE(counts.each[1], 0.8 * counts.each[0]);
    EXPECT_LE(counts.each[3], 0.65 * counts.each[0]);
  }
}

TEST(PaperExperiment, MatchesTheReference) {
  expectReferenceTotals(paperRuns(64), referenceSettings(1, 0), 376, 264, 228);
  expectReferenceTotals(paperRuns(64), referenceSettings(10, 0.2), 320, 200, 203);
  expectReferenceTotals(
      paperRuns(128),
      referenceSettings(10, 0.2) + "Solver/Num Recycled Blocks=20" + "Solver/Num Blocks=80", 696,
      696, 367);
}

using ReferenceData = DataTest;

TEST_F(ReferenceData, Sherman5) {
  expectReferenceTotals(randomPairs("sherman5/sherman5.mtx.gz"), referenceSettings(1, 0), 177, 177,
                        105);
}

TEST_F(ReferenceData, Orsirr1) {
  expectReferenceTotals(randomPairs("orsirr_1/orsirr_1.mtx"), referenceSettings(1, 0), 277, 212,
                        196);
}

TEST_F(ReferenceData, Add20) {
  expectReferenceTotals(randomPairs("add20/add20.mtx.gz"), referenceSettings(1, 0), 1045,
                        std::nullopt, 1036);
}

TEST_F(ReferenceData, Fracture) {
  expectReferenceTotals(fracture(), referenceSettings(1, 0), 960, 544, 482);
}

TEST_F(ReferenceData, Rail5177) {
  expectReferenceTotals(railShifts(), referenceSettings(1, 0), 1459, std::nullopt, 858);
}

TEST_F(ReferenceData, Young1c) {
  if (!kHasComplex) GTEST_SKIP() << "the reference is in complex arithmetic";
  expectReferenceTotals(randomPairs("young1c/young1c.mtx"),
                        {"Preconditioner Type=None", "Solver/Num Recycled Blocks=20"}, 1848,
                        std::nullopt, 1357);
}

using PublicData = DataTest;

TEST_F(PublicData, FractureSavesAThirdOfTheIterations) {
  const Systems systems = fracture();
  const Counts recycled = countsFor(systems, {kNoFill});
  EXPECT_LE(recycled.worstResidual, 1e-8);
  EXPECT_LE(recycled.total, 0.65 * countsFor(systems, {kNoFill, kPlain}).total);
}

TEST_F(PublicData, FractureSavesIterationsOfRBiCGStab) {
  const Systems systems = fracture(false);
  for (const Settings& more :
       {Settings{kIlut}, {kNoFill}, {kNoFill, "Solver/Build Space By RBiCG=true"}}) {
    const Settings settings = more + "Solver Type=RBiCGStab";
    const Counts recycled = countsFor(systems, settings);
    EXPECT_LE(recycled.worstResidual, 1e-8);
    EXPECT_LE(recycled.total, 0.7 * countsFor(systems, settings + kPlain).total)
        << testing::PrintToString(more);
  }
}

TEST_F(PublicData, ComplexMatricesAreSolvedInEveryArithmetic) {
  for (const char* file : {"young1c/young1c.mtx", "qc324/qc324.mtx.gz"}) {
    const Systems systems = randomPairs(file);
    for (const std::string arithmetic : {"Auto", "Real Form"}) {
      for (const std::string& method : {kShared, kTwoSided}) {
        EXPECT_LE(
            countsFor(systems, {"Complex Arithmetic=" + arithmetic, method, kIlut}).worstResidual,
            1e-8)
            << file << ", " << arithmetic << ", " << method;
      }
    }
  }
}

TEST_F(PublicData, Jpwh991IsSolvedThroughItsBreakdown) {
  const MatrixParts A = readDataMatrix("matrices/jpwh_991/jpwh_991.mtx");
  const auto map = A.real->getRowMap();
  const VectorParts b = residualOf(A, ones(map), VectorParts::zeros(map, 1, false));
  for (const std::string& method : {kShared, kTwoSided}) {
    const Counts counts =
        countsFor(Systems(2, systemOf(A, b, b)), {"Preconditioner Type=None", method});
    EXPECT_LE(counts.worstResidual, 1e-8) << method;
  }
}

TEST_F(PublicData, West0479IsSolvedOrItsPivotIsNamed) {
  const Systems systems = randomPairs("west0479/west0479.mtx");
  EXPECT_THAT(errorOf([&] { countsFor(systems, {"Preconditioner/Reordering=Natural"}); }),
              testing::ContainsRegex("pivot in row [0-9]+.*absolute threshold"));
  if (world()->getSize() > 1) return;
  const auto map = systems[0].b.real->getMap();
  const VectorParts zero = VectorParts::zeros(map, 1, false);
  const MatrixParts& A = systems[0].A;
  const auto system =
      systemOf(A, residualOf(A, ones(map), zero), residualOf(A, ones(map), zero, true));
  EXPECT_LE(countsFor({system}, {kIlut}).worstResidual, 1e-8);
}

TEST_F(PublicData, RecyclingNeverCostsMuch) {
  if (world()->getSize() > 1) GTEST_SKIP() << "one rank is enough for this long test";
  std::map<std::string, Systems> all{{"fracture", fracture()},
                                     {"cavity", fileSequence("simple_cavity_64", {"010", "100"})},
                                     {"rail", railShifts()}};
  for (const char* file : {"add20/add20.mtx.gz", "jpwh_991/jpwh_991.mtx", "orsirr_1/orsirr_1.mtx",
                           "qc324/qc324.mtx.gz", "sherman5/sherman5.mtx.gz",
                           "west0479/west0479.mtx", "young1c/young1c.mtx"}) {
    all[file] = randomPairs(file);
  }
  int numCompared = 0;
  for (const auto& [name, systems] : all) {
    for (const Settings& settings : {Settings{kIlut}, {kNoFill}, {"Preconditioner Type=None"}}) {
      SCOPED_TRACE(name + testing::PrintToString(settings));
      const Counts plain = countsFor(systems, settings + kPlain);
      if (!plain.converged) continue;
      const Counts shared = countsFor(systems, settings);
      EXPECT_LE(shared.worstResidual, 1e-8);
      EXPECT_LE(shared.total, 1.15 * plain.total + 10);
      const Counts twoSided = countsFor(systems, settings + kTwoSided);
      EXPECT_LE(twoSided.worstResidual, 1e-8)
          << testing::PrintToString(twoSided.each) << testing::PrintToString(plain.each);
      ++numCompared;
    }
  }
  EXPECT_GE(numCompared, 18);
}

}  // namespace
}  // namespace RBiCG::Testing
