#include "OutputFolder.hpp"
#include "driver/Commands.hpp"
#include "driver/ModelFolder.hpp"
#include "frontend/Report.hpp"

namespace RBiCG::Driver {
namespace {

constexpr const char* kMatName = "model.mat";

void printResult(const IrkaResult& result, Console& console) {
  const auto number = [](std::complex<double> z) {
    return formatted("%13.6e", z.real()) +
           (z.imag() != 0 ? formatted(" %+.6ei", z.imag()) : std::string(15, ' '));
  };
  console.line("");
  console.line(formatted(" %-28s  %-28s iterations", "shift", "pole"));
  const auto& shifts = result.steps.back().shifts;
  for (std::size_t j = 0; j < result.poles.size(); ++j) {
    const bool hasShift = j < shifts.size();
    console.line(formatted("%28s  ", hasShift ? number(shifts[j]).c_str() : "") +
                 number(result.poles[j]) +
                 (hasShift ? formatted("  %10d", result.iterationsByShift()[j]) : ""));
  }
  console.line(formatted("%s after %zu steps and %d iterations, with %d full-size solves in all",
                         toString(result.status).c_str(), result.steps.size(), result.iterations(),
                         result.fullSolves));
  if (!std::isnan(result.estimatedError))
    console.line(formatted("estimated relative H2 error %.2e", result.estimatedError));
  console.line(formatted("interpolation error %.1e in G and %.1e in G'", result.valueError,
                         result.derivativeError));
  console.line(formatted("backward error %.1e, with a Petrov-Galerkin defect of %.1e",
                         result.backwardError, result.petrovGalerkinDefect));
  for (const std::string& note : result.notes) console.note(note);
}

}  // namespace

ExitStatus reduce(const Settings& settings, const CommPointer& comm) {
  const DriverOptions& options = settings.driver;
  Console console(options.quiet || comm->getRank() != 0);
  const Stopwatch reading;
  const ModelFiles files(options, *comm);
  // An A.mtx beside the model's A.mtx.gz would overwrite nothing, and still spoil the model.
  onRootRank(*comm, [&] {
    if (!isSameFile(options.out, options.model)) return;
    throw InputError("--out is the model's own folder, whose files would be overwritten");
  });
  std::vector<std::string> results{"E.mtx", "A.mtx", "B.mtx", "C.mtx", "D.mtx"};
  if (options.writesMat) results.emplace_back(kMatName);
  const OutputFolder folder(settings, *comm, files.paths(), results);
  const LinearModel model = files.read(comm, console);
  const double readSeconds = reading.seconds();

  const Stopwatch solving;
  IrkaHooks hooks;
  int numSteps = 0;
  hooks.onStep = [&](const IrkaStep& step) {
    console.line(formatted("step %d: shifts change by %.1e, %d iterations", ++numSteps, step.change,
                           std::accumulate(step.iterations.begin(), step.iterations.end(), 0)));
  };
  hooks.createSolver = [&](const Teuchos::ParameterList& params, bool isComplex) {
    auto solver = PartsSolver::create(params, isComplex);
    solver->setIterationCallback([&](int iteration) {
      console.progress([&] { return formatted("solving: iteration %d", iteration); });
    });
    return solver;
  };
  const IrkaResult result = reduceModel(model, settings.library, hooks);
  const double solveSeconds = solving.seconds() - result.setupSeconds;
  printResult(result, console);

  for (const auto& [name, matrix] : namedPartsOf(result.model))
    writeDense(folder.pathOf(name + ".mtx"), *matrix, *comm);
  folder.writeParameters(result.parameters);
  Json report = reportOf(result, model, solveSeconds);
  report["seconds"]["read"] = readSeconds;
  report["notes"] = console.notes();
  report["model"] = options.model;
  folder.writeReport(report);
  if (options.writesMat) writeAsMat(folder.pathOf(kMatName), result.model, *comm);
  console.line(formatted("read %.2f s, set-up %.3f s, solve %.3f s", readSeconds,
                         result.setupSeconds, solveSeconds));
  console.line("The reduced model and the report are in " + options.out);
  return result.status == IrkaStatus::Converged ? Success : NotConverged;
}

}  // namespace RBiCG::Driver
