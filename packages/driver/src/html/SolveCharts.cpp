#include "html/SolveCharts.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "html/Palette.hpp"

namespace RBiCG::Driver::Html {
namespace {

/// The curves of a chart share one budget, so that a long sequence stays a small file. No curve
/// needs more stretches than the chart has pixels.
std::size_t stretchesPerCurve(std::size_t curves) {
  constexpr std::size_t budget = 9000;
  return std::clamp<std::size_t>(budget / curves, 8, 400);
}

std::string nameOf(std::size_t system) { return "system " + std::to_string(system); }

Chart chartBySystem(std::string title, Chart::Dimension y) {
  return {std::move(title), {"system", Scale::Index}, std::move(y)};
}

/// One point a system; `valueOf` leaves a system out by returning NaN.
template <class ValueOf>
std::vector<Point> bySystem(const std::vector<SystemContent>& systems, ValueOf valueOf) {
  std::vector<double> values(systems.size());
  std::transform(systems.begin(), systems.end(), values.begin(), valueOf);
  return numbered(values, 0);
}

Series failureCrosses(std::vector<Point> points) {
  return {Mark::Crosses, failureColour, "not converged", std::move(points)};
}

/// Marks the points of those systems that got a new preconditioner.
Series renewalRings(const std::vector<SystemContent>& systems, std::vector<Point> points) {
  for (std::size_t i = 0; i < systems.size(); ++i) {
    if (!systems[i].preconditionerRenewed) points[i].y = NAN;
  }
  return {Mark::Rings, secondColour, "new preconditioner", std::move(points)};
}

}  // namespace

Chart convergenceChart(const std::vector<SystemContent>& systems, Side side, double tolerance) {
  Chart chart(side == Side::Primary ? "Primary systems" : "Dual systems",
              {"iteration", Scale::Count}, {"scaled preconditioned residual", Scale::Logarithmic});
  chart.tolerance = tolerance;
  chart.legend.addSequence(Mark::Line, "system", 0, systems.size());
  std::vector<Point> failedEnds;
  for (std::size_t i = 0; i < systems.size(); ++i) {
    const SystemContent& system = systems[i];
    const SideContent& content = side == Side::Primary ? system.primary : system.dual;
    if (content.history.empty() || (side == Side::Dual && !system.hasDual())) continue;
    const std::vector<Point> curve = numbered(content.history, 0);
    chart.series.push_back({Mark::Line, sequenceColour(i, systems.size()), nameOf(i),
                            thin(curve, stretchesPerCurve(systems.size()))});
    const auto end = std::find_if(curve.rbegin(), curve.rend(),
                                  [](const Point& point) { return point.isFinite(); });
    // A system also fails when only its other side does.
    const bool passed = system.converged() || content.residual <= tolerance;
    if (!passed && end != curve.rend()) failedEnds.push_back(*end);
  }
  chart.addWithLegend(failureCrosses(std::move(failedEnds)));
  return chart;
}

Chart trueResidualChart(const std::vector<SystemContent>& systems, double tolerance) {
  Chart chart = chartBySystem("Final residuals", {"true relative residual", Scale::Logarithmic});
  chart.tolerance = tolerance;
  const auto primary = [](const SystemContent& system) { return system.primary.residual; };
  const auto dual = [](const SystemContent& system) {
    return system.hasDual() ? system.dual.residual : NAN;
  };
  chart.addWithLegend({Mark::Dots, firstColour, "primary", bySystem(systems, primary)});
  chart.addWithLegend({Mark::Dots, secondColour, "dual", bySystem(systems, dual)});
  return chart;
}

Chart iterationsChart(const std::vector<SystemContent>& systems) {
  Chart chart = chartBySystem("Iterations per system", {"iterations", Scale::Count});
  const auto all = [](const SystemContent& system) { return system.iterations; };
  const auto failed = [](const SystemContent& system) {
    return system.converged() ? NAN : system.iterations;
  };
  chart.series.push_back({Mark::Bars, firstColour, "iterations", bySystem(systems, all)});
  chart.addWithLegend(renewalRings(systems, bySystem(systems, all)));
  // A cross, unlike the colour of a bar, also shows among hundreds and at no iterations.
  chart.addWithLegend(failureCrosses(bySystem(systems, failed)));
  return chart;
}

Chart timeChart(const std::vector<SystemContent>& systems) {
  Chart chart = chartBySystem("Time per system", {"seconds", Scale::Linear});
  const auto solve = [](const SystemContent& system) { return system.solveSeconds; };
  const auto setup = [](const SystemContent& system) { return system.setupSeconds; };
  chart.addWithLegend({Mark::Bars, firstColour, "solving", bySystem(systems, solve)});
  chart.addWithLegend({Mark::Bars, secondColour, "preconditioner setup", bySystem(systems, setup)});
  return chart;
}

Chart totalTimeChart(const std::vector<SystemContent>& systems) {
  Chart chart = chartBySystem("Time along the sequence", {"seconds so far", Scale::Linear});
  std::vector<double> all, setup;
  for (const SystemContent& system : systems) {
    all.push_back((all.empty() ? 0 : all.back()) + system.setupSeconds + system.solveSeconds);
    setup.push_back((setup.empty() ? 0 : setup.back()) + system.setupSeconds);
  }
  chart.addWithLegend({Mark::Line, firstColour, "in all", numbered(all, 0)});
  chart.addWithLegend({Mark::Line, secondColour, "preconditioner setup", numbered(setup, 0)});
  chart.addWithLegend(renewalRings(systems, numbered(all, 0)));
  chart.alsoCovered.push_back({0, 0});
  return chart;
}

Chart ritzChart(const std::vector<SystemContent>& systems) {
  Chart chart = complexPlane("Ritz values");
  chart.legend.addSequence(Mark::Dots, "system", 0, systems.size());
  for (std::size_t i = 0; i < systems.size(); ++i) {
    if (systems[i].ritzValues.empty()) continue;
    chart.series.push_back({Mark::Dots, sequenceColour(i, systems.size()), nameOf(i),
                            complexPoints(systems[i].ritzValues)});
  }
  return chart;
}

Chart ritzMagnitudeChart(const std::vector<SystemContent>& systems) {
  Chart chart = chartBySystem("Ritz values along the sequence", {"magnitude", Scale::Automatic});
  Series magnitudes{Mark::Dots, firstColour, "", {}};
  for (std::size_t i = 0; i < systems.size(); ++i) {
    for (const std::complex<double>& value : systems[i].ritzValues) {
      magnitudes.points.push_back({static_cast<double>(i), std::abs(value)});
    }
  }
  chart.series.push_back(std::move(magnitudes));
  return chart;
}

}  // namespace RBiCG::Driver::Html
