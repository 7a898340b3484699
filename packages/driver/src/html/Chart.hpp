/// \file
/// \brief A chart as data, and its rendering as SVG.
#ifndef RBICG_HTML_CHART_HPP
#define RBICG_HTML_CHART_HPP

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "html/Axis.hpp"
#include "html/Legend.hpp"
#include "html/Series.hpp"

namespace RBiCG::Driver::Html {

struct Chart {
  struct Dimension {
    std::string label;
    Scale scale;
  };

  Chart(std::string chartTitle, Dimension horizontal, Dimension vertical);

  /// Adds the series and its entry in the legend, unless it has nothing to draw.
  void addWithLegend(Series added);

  std::string title;
  Dimension x;
  Dimension y;
  /// Later ones are drawn on top.
  std::vector<Series> series;
  Legend legend;
  /// Drawn as a level across the chart, if positive.
  std::optional<double> tolerance;
  /// Points that the axes cover although they are not drawn, so that two charts can match.
  std::vector<Point> alsoCovered;
};

/// An empty chart of the complex plane, and the points for it.
Chart complexPlane(std::string title);
std::vector<Point> complexPoints(const std::vector<std::complex<double>>& values);

/// An `<svg>` element for a page that includes `drawingStyle`.
std::string renderInlineSvg(const Chart& chart);

/// A wider picture that stands alone, on white.
std::string renderSvgDocument(const Chart& chart);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_CHART_HPP
