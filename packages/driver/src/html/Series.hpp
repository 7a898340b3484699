/// \file
/// \brief The data of a chart, and how a long curve is shortened.
#ifndef RBICG_HTML_SERIES_HPP
#define RBICG_HTML_SERIES_HPP

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace RBiCG::Driver::Html {

struct Point {
  double x;
  double y;

  bool isFinite() const { return std::isfinite(x) && std::isfinite(y); }
};

enum class Mark {
  Line,
  DashedLine,
  Dots,
  Rings,
  Crosses,
  Bars,  ///< One unit wide, and stacked on the earlier bars of the chart at the same x.
};

/// A point that is not finite is left out, and interrupts a line.
struct Series {
  Mark mark;
  std::string colour;
  std::string name;
  std::vector<Point> points;
};

/// The points (firstX, values[0]), (firstX + 1, values[1]), ...
std::vector<Point> numbered(const std::vector<double>& values, double firstX);

/// Keeps both ends of a curve and, of each of `stretches` equal parts, the lowest point, the
/// highest and one gap. Sampling at a stride instead would hide the spikes of a near-breakdown.
std::vector<Point> thin(const std::vector<Point>& curve, std::size_t stretches);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_SERIES_HPP
