#include "html/ReduceCharts.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "html/Palette.hpp"

namespace RBiCG::Driver::Html {
namespace {

Chart chartByStep(std::string title, Chart::Dimension y) {
  return {std::move(title), {"step", Scale::Index}, std::move(y)};
}

/// Adds a series for each index into a list that every step has.
template <class Value>
void addTracks(Chart& chart, Mark mark, const std::vector<StepContent>& history,
               std::vector<Value> StepContent::*list) {
  std::size_t tracks = 0;
  for (const StepContent& step : history) tracks = std::max(tracks, (step.*list).size());
  chart.legend.addSequence(mark, "shift", 1, tracks);
  for (std::size_t track = 0; track < tracks; ++track) {
    std::vector<double> magnitudes;
    magnitudes.reserve(history.size());
    for (const StepContent& step : history) {
      magnitudes.push_back(track < (step.*list).size() ? std::abs((step.*list)[track]) : NAN);
    }
    chart.series.push_back({mark, sequenceColour(track, tracks),
                            "shift " + std::to_string(track + 1), numbered(magnitudes, 1)});
  }
}

std::vector<Point> byStep(const std::vector<StepContent>& history, double StepContent::*value) {
  std::vector<double> values;
  values.reserve(history.size());
  for (const StepContent& step : history) values.push_back(step.*value);
  return numbered(values, 1);
}

Chart chartByFrequency(std::string title, std::string quantity) {
  return {std::move(title),
          {"frequency (rad/s)", Scale::Logarithmic},
          {std::move(quantity), Scale::Logarithmic}};
}

std::vector<Point> byFrequency(const ResponseContent& response, const std::vector<double>& values) {
  constexpr std::size_t stretches = 400;
  std::vector<Point> curve(std::min(response.frequencies.size(), values.size()));
  for (std::size_t i = 0; i < curve.size(); ++i) curve[i] = {response.frequencies[i], values[i]};
  return thin(curve, stretches);
}

}  // namespace

Chart shiftsByStepChart(const std::vector<StepContent>& history) {
  Chart chart = chartByStep("Shifts by step", {"magnitude of the shift", Scale::Logarithmic});
  addTracks(chart, Mark::Line, history, &StepContent::shifts);
  return chart;
}

Chart changeByStepChart(const std::vector<StepContent>& history, double tolerance) {
  Chart chart = chartByStep("Change by step", {"largest relative change", Scale::Logarithmic});
  chart.tolerance = tolerance;
  chart.addWithLegend({Mark::Line, firstColour, "change", byStep(history, &StepContent::change)});
  chart.addWithLegend(
      {Mark::Line, secondColour, "inner tolerance", byStep(history, &StepContent::innerTolerance)});
  return chart;
}

Chart iterationsByStepChart(const std::vector<StepContent>& history) {
  Chart chart = chartByStep("Iterations by step", {"iterations", Scale::Count});
  addTracks(chart, Mark::Bars, history, &StepContent::iterations);
  return chart;
}

Chart poleChart(const ReductionContent& reduction) {
  ComplexList mirrored = reduction.shifts;
  for (std::complex<double>& shift : mirrored) shift = reduction.isDiscrete ? 1.0 / shift : -shift;
  ComplexList stable;
  ComplexList unstable;
  for (const std::complex<double>& pole : reduction.poles) {
    (isUnstable(pole, reduction) ? unstable : stable).push_back(pole);
  }
  Chart chart = complexPlane("Poles");
  chart.addWithLegend({Mark::Rings, secondColour,
                       reduction.isDiscrete ? "inverse shift" : "negated shift",
                       complexPoints(mirrored)});
  chart.addWithLegend({Mark::Dots, firstColour, "pole", complexPoints(stable)});
  chart.addWithLegend({Mark::Crosses, failureColour, "unstable pole", complexPoints(unstable)});
  return chart;
}

Chart magnitudeChart(const ResponseContent& response) {
  Chart chart = chartByFrequency("Bode magnitude", "magnitude");
  chart.addWithLegend(
      {Mark::Line, firstColour, "full model", byFrequency(response, response.full)});
  chart.addWithLegend(
      {Mark::DashedLine, secondColour, "reduced model", byFrequency(response, response.reduced)});
  return chart;
}

Chart responseErrorChart(const ResponseContent& response) {
  Chart chart = chartByFrequency("Error of the reduced model", "magnitude");
  chart.addWithLegend(
      {Mark::Line, firstColour, "full model", byFrequency(response, response.full)});
  chart.addWithLegend(
      {Mark::Line, secondColour, "full minus reduced", byFrequency(response, response.error)});
  return chart;
}

}  // namespace RBiCG::Driver::Html
