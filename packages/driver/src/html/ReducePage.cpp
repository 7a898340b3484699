#include "html/ReducePage.hpp"

#include <cmath>
#include <vector>

#include "html/Markup.hpp"
#include "html/NumberText.hpp"
#include "html/Page.hpp"
#include "html/ReduceCharts.hpp"
#include "html/Table.hpp"

namespace RBiCG::Driver::Html {
namespace {

constexpr int tableDigits = 7;

std::string verdict(const RunContent& run, const ReductionContent& reduction) {
  const std::string steps = counted(reduction.steps, "step");
  if (run.converged())
    return banner(Verdict::Success,
                  reduction.isTruncation ? "The model was reduced by truncation"
                                         : "IRKA converged in " + steps,
                  "");
  std::string detail = "It stopped after " + steps + ".";
  if (reduction.cycleLength > 0) {
    detail += " The shifts repeat every " + counted(reduction.cycleLength, "step") + ".";
  }
  if (!reduction.history.empty()) {
    detail += " The last change of the shifts was " +
              formatNumber(reduction.history.back().change) + "; the tolerance is " +
              formatNumber(run.tolerance) + ".";
  }
  return banner(Verdict::Failure, "IRKA did not converge: " + run.status,
                textElement("p", {}, detail));
}

std::string stabilityWarning(const ReductionContent& reduction) {
  if (reduction.unstablePoles > 0) {
    return banner(Verdict::Warning,
                  "The reduced model has " + counted(reduction.unstablePoles, "unstable pole"), "");
  }
  return {};
}

std::vector<Fact> facts(const ReductionContent& reduction) {
  return {
      {"Unknowns", formatCount(reduction.unknowns)},
      {"Inputs, outputs", formatCount(reduction.inputs) + ", " + formatCount(reduction.outputs)},
      {"Reduced order", formatCount(reduction.order)},
      {"Steps", formatCount(reduction.steps)},
      {"Iterations in all", formatCount(reduction.iterations)}};
}

std::string errors(const ReductionContent& reduction) {
  std::vector<Fact> all{{"Estimated relative H2 error", formatNumber(reduction.estimatedError)},
                        {"In the steady state", formatNumber(reduction.steadyStateError)}};
  if (reduction.band.size() == 2)
    all.push_back({"Band (rad/s)",
                   formatNumber(reduction.band[0]) + " to " + formatNumber(reduction.band[1])});
  if (!reduction.isTruncation)
    all.insert(all.end(), {{"Backward error", formatNumber(reduction.backwardError)},
                           {"Petrov-Galerkin defect", formatNumber(reduction.petrovGalerkinDefect)},
                           {"Interpolated value", formatNumber(reduction.valueError)},
                           {"Interpolated derivative", formatNumber(reduction.derivativeError)}});
  std::vector<Row> rows;
  for (const double error : reduction.errorsByOutput)
    rows.push_back({{{"Output", std::to_string(rows.size() + 1)},
                     {"Its own relative error", formatNumber(error)}}});
  return factList(all) +
         (rows.size() > 1 && !std::isnan(reduction.estimatedError) ? renderTable(rows) : "");
}

std::string responseFigures(const ResponseContent& response) {
  if (response.frequencies.empty()) return {};
  return columns(
      figure(magnitudeChart(response), "The transfer functions along the imaginary axis.") +
      figure(responseErrorChart(response), "The gap between the curves is the relative accuracy."));
}

std::string stepFigures(const RunContent& run, const std::vector<StepContent>& history) {
  if (history.empty()) return {};
  return figure(shiftsByStepChart(history), "A conjugate pair shares one curve.") +
         figure(changeByStepChart(history, run.tolerance),
                "The inner tolerance is that of the step's linear solves.") +
         figure(iterationsByStepChart(history), "Of the linear solver, stacked by shift.");
}

std::string shiftTable(const ReductionContent& reduction) {
  std::vector<Row> rows;
  for (std::size_t i = 0; i < reduction.shifts.size(); ++i) {
    const bool hasCount = i < reduction.iterationsByShift.size();
    rows.push_back({{{"Final shift, by magnitude", formatComplex(reduction.shifts[i], tableDigits)},
                     {"Iterations", hasCount ? formatCount(reduction.iterationsByShift[i]) : ""}}});
  }
  return renderTable(rows);
}

std::string poleTable(const ReductionContent& reduction) {
  std::vector<Row> rows;
  for (const std::complex<double>& pole : reduction.poles) {
    rows.push_back({{{"Pole", formatComplex(pole, tableDigits)},
                     {"Stability", isUnstable(pole, reduction) ? "unstable" : "", CellKind::Words}},
                    isUnstable(pole, reduction)});
  }
  return renderTable(rows);
}

std::string poleFigure(const ReductionContent& reduction) {
  if (reduction.poles.empty() && reduction.shifts.empty()) return {};
  return figure(poleChart(reduction), "At a fixed point of IRKA every pole lies in a ring.");
}

}  // namespace

std::string renderReducePage(const RunContent& run, const ReductionContent& reduction) {
  std::string body = verdict(run, reduction) + stabilityWarning(reduction);
  body += element("p", {}, "Model: " + textElement("code", {}, reduction.model));
  body += summary(run, facts(reduction));
  body += section("Errors", errors(reduction));
  body += section("Frequency response", responseFigures(reduction.response));
  body += section("Steps and their result",
                  columns(stepFigures(run, reduction.history) + poleFigure(reduction)));
  body += section("Shifts and poles", columns(shiftTable(reduction) + poleTable(reduction)));
  return page(run, body);
}

}  // namespace RBiCG::Driver::Html
