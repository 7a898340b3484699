// The published figures are those of Ahuja, de Sturler, Gugercin and Chang (2012), tables 6.1
// to 6.3.

#include <RBiCG_AtomicFile.hpp>
#include <RBiCG_Gallery.hpp>
#include <RBiCG_SplitIlut.hpp>
#include <RBiCG_Stopwatch.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <driver/Console.hpp>
#include <driver/html/HtmlReport.hpp>

#include "InvariantSubspace.hpp"
#include "Session.hpp"

namespace RBiCG::Bench {
namespace {

using Cosines = std::vector<double>;

const Assignments kTwoSided{"Recycle Method=Two-Sided", "Explicit Residual Test=false"};

Teuchos::RCP<DualProblem<double>> preconditioned(const PartsSolver::System& system, double drop) {
  IlutOptions options;
  options.levelOfFill = 10;
  options.dropTolerance = drop;
  options.relaxValue = 0;
  options.reordering = IlutOptions::Reordering::Natural;
  SplitIlut<double> ilut(options);
  ilut.compute(*system.A.real);
  auto problem = Teuchos::rcp(new DualProblem<double>(system.A.real, system.x.real, system.b.real,
                                                      system.y.real, system.c.real));
  ilut.attachTo(*problem);
  problem->setProblem();
  return problem;
}

// Each has the cosines of the primary side's columns first.
void addCosines(Results& results, const std::string& title, const std::vector<std::string>& moments,
                const Belos::BySide<std::vector<Cosines>>& ours,
                const std::vector<Cosines>& published) {
  std::vector<std::string> columns;
  for (const std::string side : {"primary, ", "dual, "}) {
    for (const std::string& moment : moments) columns.push_back(side + moment + "    ");
  }
  results.startTable(title + ": cosines of the principal angles, ours (published)", columns);
  for (std::size_t angle = 0; angle < published.size(); ++angle) {
    std::vector<Results::Json> cells;
    for (std::size_t j = 0; j < columns.size(); ++j) {
      cells.emplace_back(Driver::formatted(
          "%.4f (%.4f)", ours[j / moments.size()][j % moments.size()][angle], published[angle][j]));
    }
    results.addRow(cells);
  }
}

// A drop tolerance of 0.2 gives Ifpack2's ILUT the strength of the paper's Crout ILU at 0.05.
void convectionDiffusionAngles(Session& session) {
  const auto given = Gallery::convectionDiffusion(64, session.comm);
  const auto system = withZeroGuesses({{given.A}, {}, {given.b}, {}, {given.c}});
  const auto problem = preconditioned(system, 0.2);
  const Belos::BySide<InvariantSubspace> exact{
      {{*problem, Belos::PrimarySide}, {*problem, Belos::DualSide}}};
  Solver<double> solver(problem, Teuchos::parameterList(listOf(kTwoSided)));
  Belos::BySide<std::vector<Cosines>> ours;
  Results::Json report{{"tolerance", 1e-8}};
  for (int run = 1; run <= 4; ++run) {
    system.x.real->putScalar(1);
    solver.solve();
    report["systems"].push_back({{"residual_history", solver.getStatistics()[0].residualHistory}});
    for (const auto side : Belos::kBothSides)
      ours[side].push_back(exact[side].cosinesWith(solver.getRecycleSpace()));
  }
  writeFileAtomically(session.out + "/convergence.svg", Driver::renderConvergenceSvg(report));
  const Cosines ones(6, 1.0);
  addCosines(session.results, "Table 1, convection-diffusion, before each run",
             {"run 2", "run 3", "run 4"}, ours,
             {ones,
              ones,
              ones,
              {0.9896, 1, 1, 0.9950, 1, 1},
              {0.3832, 1, 1, 0.9884, 1, 1},
              {0.1452, 0.9983, 1, 0.7864, 0.9844, 1},
              {0.0988, 0.9437, 0.9970, 0.6070, 0.9206, 0.8141},
              {0.0300, 0.1869, 0.9567, 0.4749, 0.4118, 0.4721}});
}

// A solve that is cut off at the end of a cycle leaves that cycle's space.
void railAngles(Session& session) {
  constexpr int kCycle = 50;
  const LinearModel model = session.catalogue.railModel(5177);
  const auto system = withZeroGuesses({{}, {}, toParts(*model.B), {}, toParts(*model.CTransposed)});
  Belos::BySide<std::vector<Cosines>> ours;
  RecycleSpace<double> space;
  for (const auto& [shift, cycles] : {std::pair{1e-5, std::array{1, 2}}, {1.834e-5, {0, 1}}}) {
    const auto problem =
        preconditioned({shiftedMatrix(model, shift), system.x, system.b, system.y, system.c}, 0.05);
    const Belos::BySide<InvariantSubspace> exact{
        {{*problem, Belos::PrimarySide}, {*problem, Belos::DualSide}}};
    const RecycleSpace<double> start = space;
    for (const int count : cycles) {
      auto params = listOf(kTwoSided + Assignments{"Convergence Tolerance=1e-12"});
      params.set("Num Blocks", kCycle).set("Maximum Iterations", count * kCycle);
      Solver<double> solver(problem, Teuchos::parameterList(params));
      solver.setRecycleSpace(start);
      for (const auto& guess : {system.x, system.y}) guess.real->putScalar(0);
      solver.solve();
      space = solver.getRecycleSpace();
      for (const auto side : Belos::kBothSides)
        ours[side].push_back(exact[side].cosinesWith(space));
    }
  }
  const Cosines ones(8, 1.0);
  addCosines(session.results, "Table 2, rail 5177, after step.cycle",
             {"after 1.1", "after 1.2", "after 2.0", "after 2.1"}, ours,
             {ones,
              ones,
              {1, 1, 1, 1, 0.9997, 1, 1, 1},
              {0.9987, 1, 1, 1, 0.9765, 1, 1, 1},
              {0.9321, 1, 1, 1, 0.4936, 1, 1, 1},
              {0.2257, 1, 0.9998, 0.9999, 0.0844, 0.9995, 0.9997, 0.9998},
              {0.0260, 0.9997, 0.9996, 0.9997, 0.0231, 0.9945, 0.9945, 0.9989},
              {0.0072, 0.7813, 0.7799, 0.9932, 0.0068, 0.3439, 0.3423, 0.9876}});
}

void irkaSavings(Session& session) {
  struct Row {
    int unknowns, cycle;
    double drop;
    int steps, plain, recycled;
    double plainSeconds, recycledSeconds;
  };
  session.results.startTable(
      "Table 3, IRKA with r = 3: iterations for the smallest shift, and time in all",
      {"n    ", "solver          ", "steps", "iterations", "BiCG over it", "seconds",
       "BiCG's over them"});
  for (const Row& row : {Row{20209, 40, 0.01, 31, 3032, 1434, 73.82, 54.28},
                         Row{79841, 50, 0.005, 44, 6324, 2547, 742.83, 505.09}}) {
    const LinearModel model = session.catalogue.railModel(row.unknowns);
    const Assignments common =
        Assignments{std::string("IRKA/Initial Shifts=") + kThreeShifts,
                    "IRKA/Method=Classic",
                    "IRKA/Recycled Shifts=1",
                    "Solver/Convergence Tolerance=1e-6",
                    "Solver/Num Recycled Blocks=20",
                    "Solver/Num Blocks=" + std::to_string(row.cycle),
                    "Preconditioner/fact: ilut level-of-fill=10",
                    "Preconditioner/fact: drop tolerance=" + std::to_string(row.drop)} +
        session.withIlut();
    double plain = 0;
    double plainSeconds = 0;
    for (const auto& [name, settings] :
         {std::pair{"BiCG", Assignments{"IRKA/Recycling Strategy=None"}},
          {"Two-Sided", {"Solver/Recycle Method=Two-Sided", "Solver/Recycle Update Frequency=5"}},
          {"Shared", {}}}) {
      const Stopwatch clock;
      const IrkaResult result = reduceModel(model, listOf(common + settings));
      const double seconds = clock.seconds();
      const int iterations = result.iterationsByShift().front();
      if (plain == 0) std::tie(plain, plainSeconds) = std::pair(iterations, seconds);
      const Results::Json steps = result.steps.size();
      session.results.addRow(
          {row.unknowns, name,
           result.status == IrkaStatus::Converged ? steps : Results::Json(toString(result.status)),
           iterations, plain / iterations, seconds, plainSeconds / seconds});
    }
    session.results.addRow(
        {row.unknowns, "published BiCG", row.steps, row.plain, 1, row.plainSeconds, 1});
    session.results.addRow({row.unknowns, "published RBiCG", row.steps, row.recycled,
                            1.0 * row.plain / row.recycled, row.recycledSeconds,
                            row.plainSeconds / row.recycledSeconds});
  }
}

// The reference is IRKA with a direct solver.
void finalShifts(Session& session) {
  const std::vector<std::pair<int, std::vector<double>>> references{
      {1357, {1.03760e-5, 4.88217e-3, 1.59190e-1}},
      {1357, {1.88131e-5, 2.92035e-4, 4.47547e-3, 5.04685e-2, 2.38183e-1, 1.07402}},
      {5177, {9.14325e-6, 5.90093e-3, 4.01525e-1}},
      {5177, {1.86392e-5, 3.09626e-4, 4.56546e-3, 5.57372e-2, 3.84652e-1, 1.79628}},
      {20209, {7.97883e-6, 7.21348e-3, 1.01571}},
      {20209, {1.83489e-5, 3.38138e-4, 4.72522e-3, 6.85431e-2, 6.36355e-1, 4.81665}},
      {79841, {6.95199e-6, 8.77505e-3, 2.52893}},
      {79841, {1.76321e-5, 4.12871e-4, 5.03567e-3, 9.36186e-2, 1.23575, 14.8948}}};
  session.results.startTable("IRKA on the rail models, with default settings",
                             {"n    ", "r", "method   ", "status   ", "steps", "iterations",
                              "seconds", "largest relative error in a shift"});
  for (const auto& [unknowns, expected] : references) {
    const LinearModel model = session.catalogue.railModel(unknowns);
    const std::string start =
        expected.size() == 3 ? kThreeShifts : "1e-5 1.38e-4 1.91e-3 2.63e-2 3.63e-1 5.01";
    for (const std::string method : {"Surrogate", "Classic"}) {
      const Stopwatch clock;
      const IrkaResult result =
          reduceModel(model, listOf(session.ours + Assignments{"IRKA/Method=" + method,
                                                               "IRKA/Initial Shifts=" + start}));
      double error = 0;
      for (std::size_t j = 0; j < expected.size(); ++j)
        error = std::max(error, std::abs(result.steps.back().shifts[j] / expected[j] - 1.0));
      session.results.addRow({unknowns, expected.size(), method, toString(result.status),
                              result.steps.size(), result.iterations(), clock.seconds(), error});
    }
  }
}

}  // namespace

void reproducePaper(Session& session) {
  convectionDiffusionAngles(session);
  if (!session.catalogue.hasData())
    return session.results.remark("Skipped the rail models: their data is absent.");
  railAngles(session);
  irkaSavings(session);
  finalShifts(session);
}

}  // namespace RBiCG::Bench
