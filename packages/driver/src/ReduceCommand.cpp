#include <RBiCG_DistributedFiles.hpp>
#include <filesystem>

#include "OutputFolder.hpp"
#include "driver/Commands.hpp"
#include "driver/ModelFolder.hpp"
#include "frontend/Report.hpp"

namespace RBiCG::Driver {
namespace {

constexpr const char* kMatName = "model.mat";
constexpr const char* kTimeName = "Ts.mtx";

void printResult(const IrkaResult& result, Console& console) {
  const auto number = [](std::complex<double> z) {
    return formatted("%13.6e", z.real()) +
           (z.imag() != 0 ? formatted(" %+.6ei", z.imag()) : std::string(15, ' '));
  };
  console.line("");
  const bool hasShifts = !result.isTruncation;
  console.line(hasShifts ? formatted(" %-28s  %-28s iterations", "shift", "pole") : " pole");
  const auto& shifts = result.steps.back().shifts;
  for (std::size_t j = 0; j < result.poles.size(); ++j) {
    const bool hasShift = hasShifts && j < shifts.size();
    console.line((hasShifts ? formatted("%28s  ", hasShift ? number(shifts[j]).c_str() : "") : "") +
                 number(result.poles[j]) +
                 (hasShift ? formatted("  %10d", result.iterationsByShift()[j]) : ""));
  }
  console.line(toString(result.status) +
               (hasShifts ? formatted(" after %zu steps and %d iterations", result.steps.size(),
                                      result.iterations())
                          : " by truncation") +
               formatted(", with %d full-size solves in all", result.fullSolves));
  const bool hasBand = result.parameters.sublist("IRKA").get<double>("Band High") > 0;
  if (!std::isnan(result.estimatedError))
    console.line(formatted("estimated relative H2 error %.2e%s", result.estimatedError,
                           hasBand ? " in the band" : ""));
  if (const auto& errors = result.errorsByOutput;
      errors.size() > 1 && !std::isnan(errors.front())) {
    const auto worst = std::max_element(errors.begin(), errors.end());
    console.line(
        formatted("the worst output, number %td, has %.2e", worst - errors.begin() + 1, *worst));
  }
  if (!std::isnan(result.steadyStateError))
    console.line(formatted("relative error in the steady state %.2e", result.steadyStateError));
  if (hasShifts) {
    console.line(formatted("interpolation error %.1e in G and %.1e in G'", result.valueError,
                           result.derivativeError));
    console.line(formatted("backward error %.1e, with a Petrov-Galerkin defect of %.1e",
                           result.backwardError, result.petrovGalerkinDefect));
  }
  for (const std::string& note : result.notes) console.note(note);
}

}  // namespace

ExitStatus reduce(const Settings& settings, const CommPointer& comm) {
  const DriverOptions& options = settings.driver;
  Console console(options.quiet || comm->getRank() != 0);
  const Stopwatch reading;
  ModelFiles files(options, *comm);
  Teuchos::ParameterList params = settings.library;
  files.addSamplingTime(params, *comm);
  // An A.mtx beside the model's A.mtx.gz would overwrite nothing, and still spoil the model.
  onRootRank(*comm, [&] {
    if (!isSameFile(options.out, options.model)) return;
    throw InputError("--out is the model's own folder, whose files would be overwritten");
  });
  std::vector<std::string> results{"E.mtx", "A.mtx", "B.mtx", "C.mtx", "D.mtx", kTimeName};
  if (options.writesBases) results.insert(results.end(), {"V.mtx", "W.mtx"});
  if (options.writesMat) results.emplace_back(kMatName);
  const OutputFolder folder(settings, *comm, files.paths(), results);
  const LinearModel model = files.read(comm, console, params);
  const double readSeconds = reading.seconds();

  const Stopwatch solving;
  IrkaHooks hooks;
  int numSteps = 0;
  hooks.onStep = [&](const IrkaStep& step) {
    console.line(formatted("step %d: shifts change by %.1e, %d iterations", ++numSteps, step.change,
                           std::accumulate(step.iterations.begin(), step.iterations.end(), 0)));
    console.progress(formatted("working on step %d", numSteps + 1));
  };
  hooks.createSolver = [&](const Teuchos::ParameterList& list, bool isComplex) {
    auto solver = PartsSolver::create(list, isComplex);
    solver->setIterationCallback([&](int iteration) {
      console.progress(formatted("working on step %d: %d iterations in the last solve",
                                 numSteps + 1, iteration));
    });
    return solver;
  };
  console.progress("preparing the first step");
  const IrkaResult result = reduceModel(model, params, hooks);
  const double solveSeconds = solving.seconds() - result.setupSeconds;
  printResult(result, console);

  const double samplingTime = result.parameters.sublist("IRKA").get<double>("Sampling Time");
  const NamedParts parts = namedPartsOf(result.model, samplingTime);
  for (const auto& [name, matrix] : parts) writeDense(folder.pathOf(name + ".mtx"), matrix, *comm);
  // That of an earlier run would turn this model into another.
  if (samplingTime == 0 &&
      onAnyRank(*comm, comm->getRank() == 0 && std::filesystem::exists(folder.pathOf(kTimeName))))
    writeDense(folder.pathOf(kTimeName), DenseMatrix(1, 1), *comm);
  for (const auto& [name, basis] : {std::pair{"V.mtx", result.V}, {"W.mtx", result.W}}) {
    if (options.writesBases) writeVectors(folder.pathOf(name), toParts(*basis));
  }
  folder.writeParameters(result.parameters);
  Json report = reportOf(result, model, solveSeconds);
  report["seconds"]["read"] = readSeconds;
  report["notes"] = console.notes();
  report["model"] = options.model;
  folder.writeReport(report);
  if (options.writesMat) writeAsMat(folder.pathOf(kMatName), parts, *comm);
  console.line(formatted("read %.2f s, set-up %.3f s, solve %.3f s", readSeconds,
                         result.setupSeconds, solveSeconds));
  console.line("The reduced model and the report are in " + options.out);
  return result.status == IrkaStatus::Converged ? Success : NotConverged;
}

}  // namespace RBiCG::Driver
