#include "html/ReportContent.hpp"

#include <limits>
#include <nlohmann/json.hpp>

namespace RBiCG::Driver::Html {
namespace {

using Json = nlohmann::ordered_json;

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// Null if absent: a run that failed early must still get its page.
const Json& member(const Json& object, const char* key) {
  static const Json null;
  const auto found = object.find(key);
  return found == object.end() ? null : *found;
}

double toNumber(const Json& value) { return value.is_number() ? value.get<double>() : missing; }

std::string toText(const Json& value) { return value.is_string() ? value.get<std::string>() : ""; }

std::complex<double> toComplex(const Json& pair) {
  if (!pair.is_array() || pair.size() != 2) return {missing, missing};
  return {toNumber(pair[0]), toNumber(pair[1])};
}

double number(const Json& object, const char* key) { return toNumber(member(object, key)); }

std::string text(const Json& object, const char* key) { return toText(member(object, key)); }

bool flag(const Json& object, const char* key) {
  const Json& value = member(object, key);
  return value.is_boolean() && value.get<bool>();
}

template <class Value>
std::vector<Value> list(const Json& object, const char* key, Value (*convert)(const Json&)) {
  const Json& array = member(object, key);
  std::vector<Value> values;
  if (!array.is_array()) return values;
  values.reserve(array.size());
  for (const Json& entry : array) values.push_back(convert(entry));
  return values;
}

SystemContent toSystem(const Json& json) {
  SystemContent system;
  system.status = text(json, "status");
  system.matrix = text(json, "matrix");
  system.primary = {text(json, "rhs"), number(json, "residual"),
                    list(json, "residual_history", toNumber)};
  system.dual = {text(json, "dual_rhs"), number(json, "dual_residual"),
                 list(json, "dual_residual_history", toNumber)};
  system.unknowns = number(json, "unknowns");
  system.iterations = number(json, "iterations");
  system.recycleDimension = number(json, "recycle_dimension");
  system.restarts = number(json, "restarts");
  system.setupSeconds = number(member(json, "seconds"), "setup");
  system.solveSeconds = number(member(json, "seconds"), "solve");
  system.spaceDropped = flag(json, "space_dropped");
  system.preconditioner = text(json, "preconditioner");
  system.preconditionerRenewed = flag(json, "preconditioner_renewed");
  if (const Json& form = member(json, "bilinear_form"); !form.is_null()) {
    system.bilinearForm = toComplex(form);
  }
  system.ritzValues = list(json, "ritz_values", toComplex);
  return system;
}

StepContent toStep(const Json& json) {
  return {list(json, "shifts", toComplex), list(json, "iterations", toNumber),
          number(json, "change"), number(json, "inner_tolerance")};
}

ResponseContent toResponse(const Json& json) {
  return {list(json, "frequencies", toNumber), list(json, "full", toNumber),
          list(json, "reduced", toNumber), list(json, "error", toNumber)};
}

}  // namespace

RunContent readRun(const Json& report) {
  RunContent run;
  run.command = text(report, "command");
  run.version = text(report, "version");
  run.trilinos = text(report, "trilinos");
  run.solver = text(report, "solver");
  run.preconditioner = text(report, "preconditioner");
  run.status = text(report, "status");
  run.ranks = number(report, "ranks");
  run.threads = number(report, "threads");
  run.tolerance = number(report, "tolerance");
  run.readSeconds = number(member(report, "seconds"), "read");
  run.setupSeconds = number(member(report, "seconds"), "setup");
  run.solveSeconds = number(member(report, "seconds"), "solve");
  run.notes = list(report, "notes", toText);
  return run;
}

std::vector<SystemContent> readSystems(const Json& report) {
  return list(report, "systems", toSystem);
}

ReductionContent readReduction(const Json& report) {
  ReductionContent reduction;
  reduction.model = text(report, "model");
  reduction.unknowns = number(report, "unknowns");
  reduction.inputs = number(report, "inputs");
  reduction.outputs = number(report, "outputs");
  reduction.order = number(report, "order");
  reduction.steps = number(report, "steps");
  reduction.unstablePoles = number(report, "unstable_poles");
  reduction.cycleLength = number(report, "cycle_length");
  reduction.iterations = number(report, "iterations");
  reduction.estimatedError = number(report, "estimated_error");
  reduction.steadyStateError = number(report, "steady_state_error");
  reduction.errorsByOutput = list(report, "errors_by_output", toNumber);
  reduction.band = list(report, "band", toNumber);
  reduction.isDiscrete = number(report, "sampling_time") > 0;
  reduction.isTruncation = flag(report, "truncated");
  reduction.backwardError = number(report, "backward_error");
  reduction.petrovGalerkinDefect = number(report, "petrov_galerkin_defect");
  reduction.valueError = number(member(report, "interpolation_error"), "value");
  reduction.derivativeError = number(member(report, "interpolation_error"), "derivative");
  reduction.poles = list(report, "poles", toComplex);
  reduction.response = toResponse(member(report, "frequency_response"));
  if (reduction.isTruncation) return reduction;
  reduction.shifts = list(report, "shifts", toComplex);
  reduction.iterationsByShift = list(report, "iterations_by_shift", toNumber);
  reduction.history = list(report, "history", toStep);
  return reduction;
}

}  // namespace RBiCG::Driver::Html
