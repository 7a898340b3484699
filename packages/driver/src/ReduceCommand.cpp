#include "Commands.hpp"
#include "ModelFolder.hpp"
#include "OutputFolder.hpp"
#include "Report.hpp"

namespace RBiCG::Driver {
namespace {

constexpr const char* kMatName = "model.mat";

void addResult(const IrkaResult& result, Json& report) {
  report["order"] = result.model.A.rows();
  report["tolerance"] = result.parameters.sublist("IRKA").get<double>("Convergence Tolerance");
  report["method"] = result.parameters.sublist("IRKA").get<std::string>("Method");
  report["steps"] = result.steps.size();
  report["shifts"] = toJson(result.steps.back().shifts);
  report["poles"] = toJson(result.poles);
  report["unstable_poles"] = result.unstablePoles;
  report["kept_poles"] = result.keptPoles;
  report["full_solves"] = result.fullSolves;
  report["estimated_error"] = result.estimatedError;
  report["cycle_length"] = result.cycleLength;
  report["iterations"] = result.iterations();
  report["iterations_by_shift"] = result.iterationsByShift();
  report["backward_error"] = result.backwardError;
  report["petrov_galerkin_defect"] = result.petrovGalerkinDefect;
  report["interpolation_error"] = {{"value", result.valueError},
                                   {"derivative", result.derivativeError}};
  for (const IrkaStep& step : result.steps) {
    report["history"].push_back({{"shifts", toJson(step.shifts)},
                                 {"change", step.change},
                                 {"iterations", step.iterations},
                                 {"inner_tolerance", step.innerTolerance}});
  }
  if (result.response.frequencies.empty()) return;
  report["frequency_response"] = {{"frequencies", result.response.frequencies},
                                  {"full", result.response.full},
                                  {"reduced", result.response.reduced},
                                  {"error", result.response.error}};
}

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
  Json report = startReport("reduce", result.parameters, *comm);
  report["status"] = toString(result.status);
  report["seconds"] = {
      {"read", readSeconds}, {"setup", result.setupSeconds}, {"solve", solveSeconds}};
  report["notes"] = console.notes();
  report["model"] = options.model;
  report["unknowns"] = model.B->getGlobalLength();
  report["inputs"] = result.model.B.cols();
  report["outputs"] = result.model.C.rows();
  addResult(result, report);
  folder.writeReport(report);
  if (options.writesMat) writeAsMat(folder.pathOf(kMatName), result.model, *comm);
  console.line(formatted("read %.2f s, set-up %.3f s, solve %.3f s", readSeconds,
                         result.setupSeconds, solveSeconds));
  console.line("The reduced model and the report are in " + options.out);
  return result.status == IrkaStatus::Converged ? Success : NotConverged;
}

}  // namespace RBiCG::Driver
