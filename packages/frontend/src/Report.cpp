#include "frontend/Report.hpp"

#include <Trilinos_version.h>

#include <RBiCG_Threads.hpp>
#include <RBiCG_TrilinosCompat.hpp>

namespace RBiCG::Driver {

Json startReport(const std::string& command, const Teuchos::ParameterList& inEffect,
                 const Teuchos::Comm<int>& comm) {
  return {{"format", 1},
          {"command", command},
          {"version", RBICG_VERSION},
          {"trilinos", TRILINOS_VERSION_STRING},
          {"ranks", comm.getSize()},
          {"threads", numThreads()},
          {"solver", inEffect.get<std::string>("Solver Type")},
          {"preconditioner", inEffect.get<std::string>("Preconditioner Type")}};
}

Json toJson(std::complex<double> value) { return Json::array({value.real(), value.imag()}); }

Json toJson(const std::vector<std::complex<double>>& values) {
  Json array = Json::array();
  for (const auto value : values) array.push_back(toJson(value));
  return array;
}

Json reportOf(const IrkaResult& result, const LinearModel& model, double solveSeconds) {
  Json report = startReport("reduce", result.parameters, *model.B->getMap()->getComm());
  report["status"] = toString(result.status);
  report["seconds"] = {{"setup", result.setupSeconds}, {"solve", solveSeconds}};
  report["notes"] = result.notes;
  report["unknowns"] = model.B->getGlobalLength();
  report["inputs"] = result.model.B.cols();
  report["outputs"] = result.model.C.rows();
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
  report["errors_by_output"] = result.errorsByOutput;
  report["steady_state_error"] = result.steadyStateError;
  report["truncated"] = result.isTruncation;
  const Teuchos::ParameterList& irka = result.parameters.sublist("IRKA");
  report["sampling_time"] = irka.get<double>("Sampling Time");
  report["band"] = irka.get<double>("Band High") > 0
                       ? Json::array({irka.get<double>("Band Low"), irka.get<double>("Band High")})
                       : Json();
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
  if (result.response.frequencies.empty()) return report;
  report["frequency_response"] = {{"frequencies", result.response.frequencies},
                                  {"full", result.response.full},
                                  {"reduced", result.response.reduced},
                                  {"error", result.response.error}};
  return report;
}

std::string versionText() {
  return std::string("rbicg " RBICG_VERSION "\nTrilinos " TRILINOS_VERSION_STRING "\nscalars: ") +
         (kHasComplex ? "double, complex<double>" : "double; complex systems in their real form") +
         "\nexecution space: " + Tpetra::Map<>::execution_space::name();
}

}  // namespace RBiCG::Driver
