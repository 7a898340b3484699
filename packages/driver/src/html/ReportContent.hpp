/// \file
/// \brief The content of report.json as plain values, so that one file alone compiles the JSON
/// library.
#ifndef RBICG_HTML_REPORT_CONTENT_HPP
#define RBICG_HTML_REPORT_CONTENT_HPP

#include <complex>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

namespace RBiCG::Driver::Html {

// Counts are doubles too: any number that is null or missing reads as NaN.

using ComplexList = std::vector<std::complex<double>>;

struct RunContent {
  std::string command;
  std::string version;
  std::string trilinos;
  std::string solver;
  std::string preconditioner;
  std::string status;
  double ranks = 0;
  double threads = 0;
  double tolerance = 0;
  double readSeconds = 0;
  double setupSeconds = 0;
  double solveSeconds = 0;
  std::vector<std::string> notes;

  bool converged() const { return status == "converged"; }
};

struct SideContent {
  std::string rhs;
  double residual = 0;
  std::vector<double> history;
};

struct SystemContent {
  std::string status;
  std::string matrix;
  SideContent primary;
  SideContent dual;
  double unknowns = 0;
  double iterations = 0;
  double recycleDimension = 0;
  double restarts = 0;
  double setupSeconds = 0;
  double solveSeconds = 0;
  bool spaceDropped = false;
  std::string preconditioner;
  bool preconditionerRenewed = false;
  std::optional<std::complex<double>> bilinearForm;
  ComplexList ritzValues;

  bool converged() const { return status == "converged"; }
  bool hasPrimary() const { return !primary.rhs.empty() || dual.rhs.empty(); }
  bool hasDual() const { return !dual.rhs.empty() || dual.residual > 0; }
};

struct StepContent {
  ComplexList shifts;
  std::vector<double> iterations;
  double change = 0;
  double innerTolerance = 0;
};

struct ResponseContent {
  std::vector<double> frequencies;
  std::vector<double> full;
  std::vector<double> reduced;
  std::vector<double> error;
};

struct ReductionContent {
  std::string model;
  double unknowns = 0;
  double inputs = 0;
  double outputs = 0;
  double order = 0;
  double steps = 0;
  double unstablePoles = 0;
  double cycleLength = 0;
  double iterations = 0;
  double estimatedError = 0;  ///< NaN if there is none.
  double steadyStateError = 0;
  std::vector<double> errorsByOutput;
  std::vector<double> band;  ///< Its ends, or empty.
  bool isDiscrete = false;
  bool isTruncation = false;
  double backwardError = 0;
  double petrovGalerkinDefect = 0;
  double valueError = 0;
  double derivativeError = 0;
  ComplexList shifts;
  ComplexList poles;
  std::vector<double> iterationsByShift;
  std::vector<StepContent> history;
  ResponseContent response;  ///< Empty unless it was computed.
};

RunContent readRun(const nlohmann::ordered_json& report);
std::vector<SystemContent> readSystems(const nlohmann::ordered_json& report);
ReductionContent readReduction(const nlohmann::ordered_json& report);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_REPORT_CONTENT_HPP
