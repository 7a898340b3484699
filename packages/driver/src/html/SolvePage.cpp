#include "html/SolvePage.hpp"

#include <algorithm>
#include <map>

#include "html/Markup.hpp"
#include "html/NumberText.hpp"
#include "html/Page.hpp"
#include "html/SolveCharts.hpp"
#include "html/Table.hpp"

namespace RBiCG::Driver::Html {
namespace {

using Systems = std::vector<SystemContent>;

std::string anchorOf(std::size_t system) { return "system-" + std::to_string(system); }

/// "breakdown: systems 3, 8", with links to the rows of the table.
std::string describeFailures(const std::string& status, const std::vector<std::size_t>& systems) {
  constexpr std::size_t maxListed = 12;
  std::string markup = escape(status) + (systems.size() == 1 ? ": system " : ": systems ");
  for (std::size_t i = 0; i < std::min(systems.size(), maxListed); ++i) {
    if (i > 0) markup += ", ";
    markup += element("a", {{"href", "#" + anchorOf(systems[i])}}, std::to_string(systems[i]));
  }
  if (systems.size() > maxListed)
    markup += " and " + formatCount(systems.size() - maxListed) + " more";
  return element("p", {}, markup);
}

std::string verdict(const RunContent& run, const Systems& systems) {
  std::map<std::string, std::vector<std::size_t>> failedByStatus;
  std::size_t failed = 0;
  for (std::size_t i = 0; i < systems.size(); ++i) {
    if (systems[i].converged()) continue;
    failedByStatus[systems[i].status].push_back(i);
    ++failed;
  }
  const std::string all = counted(systems.size(), "system");
  if (failed > 0) {
    std::string details;
    for (const auto& [status, which] : failedByStatus) details += describeFailures(status, which);
    return banner(Verdict::Failure, formatCount(failed) + " of " + all + " did not converge",
                  details);
  }
  if (!run.converged()) return banner(Verdict::Failure, "The run failed: " + run.status, "");
  if (systems.empty()) return banner(Verdict::Warning, "There was no system to solve", "");
  return banner(Verdict::Success,
                systems.size() == 1 ? "The system converged" : "All " + all + " converged", "");
}

/// Unlike std::max, lets no NaN pass unseen.
double worseOf(double a, double b) { return std::isnan(a) || a > b ? a : b; }

std::vector<Fact> facts(const Systems& systems) {
  if (systems.empty()) return {};
  double iterations = 0;
  double renewals = 0;
  double residual = 0;
  double fewest = systems.front().unknowns;
  double most = fewest;
  for (const SystemContent& system : systems) {
    iterations += system.iterations;
    renewals += system.preconditionerRenewed ? 1 : 0;
    if (system.hasPrimary()) residual = worseOf(residual, system.primary.residual);
    if (system.hasDual()) residual = worseOf(residual, system.dual.residual);
    fewest = std::min(fewest, system.unknowns);
    most = std::max(most, system.unknowns);
  }
  return {{"Systems", formatCount(systems.size())},
          {"Unknowns", formatCount(fewest) + (most > fewest ? " to " + formatCount(most) : "")},
          {"Iterations in all", formatCount(iterations)},
          {"Preconditioners computed", formatCount(renewals)},
          {"Largest true residual", formatNumber(residual)}};
}

void coverAlso(Chart& chart, const Chart& other) {
  for (const Series& series : other.series) {
    chart.alsoCovered.insert(chart.alsoCovered.end(), series.points.begin(), series.points.end());
  }
}

std::string convergenceFigures(const RunContent& run, const Systems& systems) {
  Chart primary = convergenceChart(systems, Side::Primary, run.tolerance);
  Chart dual = convergenceChart(systems, Side::Dual, run.tolerance);
  coverAlso(primary, dual);
  coverAlso(dual, primary);
  std::string markup;
  if (!primary.series.empty()) {
    markup += figure(primary,
                     "As the iteration sees them. Long curves are thinned but keep their peaks.");
  }
  if (!dual.series.empty()) markup += figure(dual, "The same for the adjoint, on the same axes.");
  const std::string absent =
      markup.empty() ? textElement("p", {}, "The solver recorded no residual history.") : "";
  markup += figure(trueResidualChart(systems, run.tolerance),
                   "Computed from the solutions, without the preconditioner.");
  return absent + columns(markup);
}

std::string costFigures(const Systems& systems) {
  std::string markup =
      figure(iterationsChart(systems),
             "They fall where recycling helps, and rise as the preconditioner ages.") +
      figure(timeChart(systems), "Without reading the files.");
  if (systems.size() > 1)
    markup += figure(totalTimeChart(systems), "The sequence is slow where the line is steep.");
  return columns(markup);
}

std::string ritzFigures(const Systems& systems) {
  const Chart plane = ritzChart(systems);
  if (plane.series.empty()) return {};
  std::string markup = figure(plane, "Of the recycle space that each solve left for the next.");
  if (systems.size() > 1) {
    markup += figure(ritzMagnitudeChart(systems), "They level off once the space has settled.");
  }
  return columns(markup);
}

std::string eventsOf(const SystemContent& system) {
  std::string events;
  const auto add = [&](const std::string& event) {
    events += (events.empty() ? "" : ", ") + event;
  };
  if (system.preconditionerRenewed) {
    add("new preconditioner" +
        (system.preconditioner.empty() ? "" : " (" + system.preconditioner + ")"));
  }
  if (system.restarts > 0) add(counted(system.restarts, "restart"));
  if (system.spaceDropped) add("space dropped");
  return events;
}

std::string filesOf(const SystemContent& system) {
  return system.matrix + (system.hasPrimary() ? " · " + system.primary.rhs : "") +
         (system.dual.rhs.empty() ? "" : " · " + system.dual.rhs);
}

std::string systemTable(const Systems& systems) {
  std::vector<Row> rows;
  for (std::size_t i = 0; i < systems.size(); ++i) {
    const SystemContent& system = systems[i];
    rows.push_back(
        {{{"System", std::to_string(i)},
          {"Status", system.status, CellKind::Words},
          {"Iterations", formatCount(system.iterations)},
          {"Residual", system.hasPrimary() ? formatNumber(system.primary.residual) : ""},
          {"Dual residual", system.hasDual() ? formatNumber(system.dual.residual) : ""},
          {"Recycled vectors", formatCount(system.recycleDimension)},
          {"Setup", formatSeconds(system.setupSeconds)},
          {"Solving", formatSeconds(system.solveSeconds)},
          {"Bilinear form", system.bilinearForm ? formatComplex(*system.bilinearForm, 10) : ""},
          {"Events", eventsOf(system), CellKind::Words},
          {"Matrix · right-hand sides", filesOf(system), CellKind::Path}},
         !system.converged(),
         anchorOf(i)});
  }
  return renderTable(rows);
}

}  // namespace

std::string renderSolvePage(const RunContent& run, const Systems& systems) {
  std::string body = verdict(run, systems) + summary(run, facts(systems));
  if (!systems.empty()) {
    body += section("Convergence", convergenceFigures(run, systems));
    body += section("Cost", costFigures(systems));
    body += section("Recycle space", ritzFigures(systems));
    body += section("Systems", systemTable(systems));
  }
  return page(run, body);
}

}  // namespace RBiCG::Driver::Html
