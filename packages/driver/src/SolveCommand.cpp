#include <RBiCG_AtomicFile.hpp>
#include <RBiCG_RecycleSpaceFile.hpp>
#include <cmath>
#include <set>

#include "NodeFiles.hpp"
#include "OutputFolder.hpp"
#include "Sequence.hpp"
#include "driver/Commands.hpp"
#include "driver/Pace.hpp"
#include "frontend/Report.hpp"

namespace RBiCG::Driver {
namespace {

std::string solutionName(char vector, int system) {
  return vector + ('_' + std::to_string(system)) + ".mtx";
}

std::vector<std::string> solutionNames(const Sequence& sequence) {
  std::vector<std::string> names;
  for (int system = 0; system < sequence.size(); ++system) {
    if (sequence.hasPrimary()) names.push_back(solutionName('x', system));
    if (sequence.hasDual()) names.push_back(solutionName('y', system));
  }
  return names;
}

// A curve needs no more, and a long run's report shrinks to a third.
std::vector<double> withFourDigits(std::vector<double> values) {
  for (double& value : values) value = std::strtod(formatted("%.3e", value).c_str(), nullptr);
  return values;
}

std::unique_ptr<PartsSolver> createSolver(const Settings& settings, const NodeFiles& nodes,
                                          Sequence& sequence) {
  const bool isComplex = sequence.isComplex();
  Teuchos::ParameterList params = settings.library;
  params.remove("IRKA", false);
  if (nodes.exist()) nodes.addTo(params, sequence.firstMap());
  auto solver = PartsSolver::create(params, isComplex);
  params = solver->parameters();
  if (settings.driver.saveRecycle.empty() ||
      params.get<std::string>("Preconditioner Type") != "Auto")
    return solver;
  // Behind multigrid or direct factors, no space would be built.
  params.sublist("Preconditioner").set("Prefer ILUT", true);
  return PartsSolver::create(params, isComplex);
}

class SolveRun {
 public:
  SolveRun(const Settings& settings, const CommPointer& comm)
      : options_(settings.driver),
        comm_(*comm),
        console_(options_.quiet || comm->getRank() != 0),
        nodes_(settings, *comm),
        sequence_(options_, comm, console_, nodes_.blockSize()),
        solver_(createSolver(settings, nodes_, sequence_)),
        folder_(settings, *comm, sequence_.files(), solutionNames(sequence_)),
        pace_(sequence_.size()) {
    const Teuchos::ParameterList inEffect = solver_->parameters();
    const bool keepsSpace = !options_.loadRecycle.empty() || !options_.saveRecycle.empty();
    if (keepsSpace && !solver_->isRecyclingSolver()) {
      throw InputError("--load-recycle and --save-recycle need RBiCG or RBiCGStab, not " +
                       inEffect.get<std::string>("Solver Type"));
    }
    if (!options_.saveRecycle.empty()) {
      onRootRank(comm_, [&] { requireWritableDirectory(options_.saveRecycle); });
    }
    report_ = startReport("solve", inEffect, comm_);
    report_["tolerance"] = inEffect.sublist("Solver").get<double>("Convergence Tolerance");
    for (const char* key : {"status", "seconds", "notes"}) report_[key] = nullptr;
    report_["systems"] = Json::array();
    solver_->expectSystems(sequence_.size());
    seconds_.read = sinceStart_.seconds();
  }

  ExitStatus run() {
    try {
      for (int system = 0; system < sequence_.size();) {
        system += solveFrom(system);
        if (pace_.noteDone(system, sinceStart_.seconds())) console_.line(pace_.text());
        if (system < sequence_.size() && isCheckpointDue()) checkpoint("incomplete");
      }
    } catch (const InputError& error) {
      keepFinishedSystems(error.what());
      throw;
    }
    checkpoint(numConverged_ == sequence_.size() ? "converged" : "not converged");
    printSummary();
    return numConverged_ == sequence_.size() ? Success : NotConverged;
  }

 private:
  struct Seconds {
    double read = 0, setup = 0, solve = 0, write = 0;
  };

  // Returns the number of systems that it has solved, which have one matrix.
  int solveFrom(int index) {
    // One to go ahead, and whole groups behind it. More would only take memory.
    constexpr int kMostColumns = 33;
    const Stopwatch reading;
    showProgress("reading");
    const PartsSolver::System system =
        sequence_.read(index, solver_->isRecyclingSolver() ? kMostColumns : 1);
    const VectorParts& solutions = sequence_.hasPrimary() ? system.x : system.y;
    if (index == 0 && !options_.loadRecycle.empty()) {
      solver_->setRecycleSpace(
          loadSpaceParts(options_.loadRecycle, solutions.real->getMap(), sequence_.isComplex()));
    }
    seconds_.read += reading.seconds();
    showProgress("setting up the preconditioner");
    solver_->setProgressCallback([&](const Belos::SolveProgress& progress) {
      const double residual = std::max(progress.residuals[0], progress.residuals[1]);
      showProgress(formatted("iteration %d", progress.iterations) +
                   (std::isnan(residual) ? "" : formatted(", residual %.0e", residual)));
    });
    const SystemResult result = solver_->solve(system);
    seconds_.setup += result.setupSeconds;
    seconds_.solve += result.solveSeconds;

    const Stopwatch writing;
    showProgress("writing");
    if (index == 0) folder_.writeParameters(solver_->parameters());
    for (int j = 0; j < solutions.count(); ++j) {
      if (sequence_.hasPrimary())
        writeVectors(folder_.pathOf(solutionName('x', index + j)), system.x.column(j));
      if (sequence_.hasDual())
        writeVectors(folder_.pathOf(solutionName('y', index + j)), system.y.column(j));
      record(index + j, solutions.real->getGlobalLength(),
             result.columns.empty() ? result : result.columns[j]);
    }
    seconds_.write += writing.seconds();
    return solutions.count();
  }

  void showProgress(const std::string& work) { console_.progress(pace_.text() + ": " + work); }

  void record(int index, std::size_t unknowns, const SystemResult& result) {
    const bool hasPrimary = sequence_.hasPrimary();
    const bool hasDual = sequence_.hasDual();
    const bool hasFailed = result.status != Belos::SolveStatus::Converged;
    const auto note = [&](const std::string& text) {
      console_.note(formatted("system %d: ", index) + text);
    };
    if (!result.note.empty()) note(result.note);
    report_["systems"].push_back(
        {{"status", Belos::toString(result.status)},
         {"iterations", result.iterations},
         {"residual", hasPrimary ? Json(result.residual) : Json()},
         {"dual_residual", result.dualResidual},
         {"estimated_error", result.estimatedError ? Json(*result.estimatedError) : Json()},
         {"note", result.note.empty() ? Json() : Json(result.note)},
         {"recycle_dimension", result.recycleDimension},
         {"unknowns", unknowns},
         {"matrix", sequence_.matrixName(index)},
         {"rhs", hasPrimary ? Json(sequence_.vectorName(Sequence::Rhs, index)) : Json()},
         {"dual_rhs", hasDual ? Json(sequence_.vectorName(Sequence::DualRhs, index)) : Json()},
         {"seconds", {{"setup", result.setupSeconds}, {"solve", result.solveSeconds}}},
         {"restarts", result.restarts},
         {"space_dropped", result.spaceDropped},
         {"preconditioner", result.preconditioner},
         {"cause", hasFailed ? Json(toString(result.cause)) : Json()},
         {"diagnosis", hasFailed ? Json(result.diagnosis) : Json()},
         {"preconditioner_renewed", result.preconditionerRenewed},
         {"bilinear_form", hasPrimary && hasDual ? toJson(result.bilinearForm) : Json()},
         {"residual_history", withFourDigits(result.residualHistory)},
         {"dual_residual_history", withFourDigits(result.dualResidualHistory)},
         {"ritz_values", toJson(result.ritzValues)}});
    numConverged_ += hasFailed ? 0 : 1;
    iterations_ += result.iterations;
    worstResidual_ = std::max({worstResidual_, result.residual, result.dualResidual});
    console_.line(formatted("system %d: %s, %d iterations", index,
                            Belos::toString(result.status).c_str(), result.iterations) +
                  (hasPrimary ? formatted(", residual %.1e", result.residual) : "") +
                  (hasDual ? formatted(", dual %.1e", result.dualResidual) : "") +
                  formatted(", %d recycled, %.3f s", result.recycleDimension,
                            result.setupSeconds + result.solveSeconds));
    if (hasFailed && causesTold_.insert(result.cause).second) note(result.diagnosis);
  }

  // Solutions are written at once. The reports grow with the run, so when they get slow to write
  // they are held to a tenth of its time.
  bool isCheckpointDue() const {
    return onAnyRank(
        comm_, comm_.getRank() == 0 &&
                   (checkpointCost_ < 0.02 || sinceCheckpoint_.seconds() > 10 * checkpointCost_));
  }

  void checkpoint(const std::string& status) {
    const Stopwatch writing;
    report_["status"] = status;
    report_["seconds"] = {{"read", seconds_.read},
                          {"setup", seconds_.setup},
                          {"solve", seconds_.solve},
                          {"write", seconds_.write}};
    report_["notes"] = console_.notes();
    folder_.writeReport(report_);
    if (!options_.saveRecycle.empty()) {
      saveSpaceParts(options_.saveRecycle, solver_->getRecycleSpace(), comm_);
    }
    checkpointCost_ = writing.seconds();
    seconds_.write += checkpointCost_;
    sinceCheckpoint_ = {};
  }

  void keepFinishedSystems(const std::string& cause) {
    if (report_["systems"].empty()) return;
    report_["error"] = cause;
    try {
      checkpoint("incomplete");
    } catch (const InputError&) {
      // The disk may be full. The last checkpoint stands, and the first error is the one to tell.
    }
  }

  void printSummary() {
    console_.line("");
    console_.line("systems  converged  iterations  worst residual  read s  set-up s  solve s");
    console_.line(formatted("%7d  %9d  %10lld  %14.1e  %6.2f  %8.3f  %7.3f", sequence_.size(),
                            numConverged_, iterations_, worstResidual_, seconds_.read,
                            seconds_.setup, seconds_.solve));
    console_.line("The solutions and the report are in " + options_.out);
  }

  Stopwatch sinceStart_, sinceCheckpoint_;
  const DriverOptions& options_;
  const Comm& comm_;
  Console console_;
  NodeFiles nodes_;
  Sequence sequence_;
  std::unique_ptr<PartsSolver> solver_;
  OutputFolder folder_;
  Pace pace_;
  Json report_;
  Seconds seconds_;
  std::set<FailureCause> causesTold_;
  int numConverged_ = 0;
  long long iterations_ = 0;
  double worstResidual_ = 0;
  double checkpointCost_ = 0;
};

}  // namespace

ExitStatus solve(const Settings& settings, const CommPointer& comm) {
  return SolveRun(settings, comm).run();
}

}  // namespace RBiCG::Driver
