#include "html/Chart.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "html/Drawing.hpp"
#include "html/Markup.hpp"
#include "html/NumberText.hpp"
#include "html/Palette.hpp"

namespace RBiCG::Driver::Html {
namespace {

constexpr double topMargin = 14;
constexpr double rightMargin = 24;
constexpr double xLabelsHeight = 46;
constexpr double yTitleWidth = 30;
/// Between the frame and the ends of the axes, so that the frame hides no point.
constexpr double inset = 7;

/// More series or points than these are drawn finer.
constexpr std::size_t maxBoldSeries = 20;
constexpr std::size_t maxBoldDots = 150;

bool hasFinitePoint(const Series& series) {
  return std::any_of(series.points.begin(), series.points.end(),
                     [](const Point& point) { return point.isFinite(); });
}

bool showsTolerance(const Chart& chart) {
  return chart.tolerance && std::isfinite(*chart.tolerance) && *chart.tolerance > 0;
}

bool isCrowded(const Chart& chart) {
  std::size_t dots = 0;
  for (const Series& series : chart.series) {
    if (series.mark == Mark::Dots) dots += series.points.size();
  }
  return chart.series.size() > maxBoldSeries || dots > maxBoldDots;
}

/// The height that the bars have reached at each x.
using BarTops = std::map<double, double>;

/// Maps data to the drawing.
struct Frame {
  Axis x;
  Axis y;
  Point topLeft;
  Point bottomRight;

  double across(double fraction) const {
    return topLeft.x + inset + fraction * (bottomRight.x - topLeft.x - 2 * inset);
  }
  double down(double fraction) const {
    return bottomRight.y - inset - fraction * (bottomRight.y - topLeft.y - 2 * inset);
  }
  Point place(Point point) const {
    if (!point.isFinite()) return point;
    return {across(x.fraction(point.x)), down(y.fraction(point.y))};
  }
  Point centre() const {
    return {(topLeft.x + bottomRight.x) / 2, (topLeft.y + bottomRight.y) / 2};
  }
};

Frame fitFrame(const Chart& chart, double width, double plotHeight) {
  std::vector<double> xs;
  std::vector<double> ys;
  const auto cover = [&](Point point) {
    xs.push_back(point.x);
    ys.push_back(point.y);
  };
  BarTops tops;
  for (const Series& series : chart.series) {
    for (const Point& point : series.points) {
      if (series.mark == Mark::Bars && point.isFinite()) {
        cover({point.x, tops[point.x] += point.y});
        ys.push_back(0);
      } else {
        cover(point);
      }
    }
  }
  for (const Point& point : chart.alsoCovered) cover(point);
  if (showsTolerance(chart)) ys.push_back(*chart.tolerance);

  Axis y(chart.y.scale, std::move(ys));
  double labelWidth = textWidth("10-10");
  for (const Tick& tick : y.ticks()) {
    labelWidth = std::max(labelWidth, textWidth(tick.label + tick.exponent));
  }
  return {Axis(chart.x.scale, std::move(xs)),
          std::move(y),
          {yTitleWidth + labelWidth, topMargin},
          {width - rightMargin, topMargin + plotHeight}};
}

/// Every how-manyth tick along the bottom has room for its label.
std::size_t labelStride(const Frame& frame) {
  const std::vector<Tick>& ticks = frame.x.ticks();
  if (ticks.size() < 2) return 1;
  const double room = frame.across(ticks[1].fraction) - frame.across(ticks[0].fraction);
  const auto fits = [&](const Tick& tick) { return textWidth(tick.label + tick.exponent) < room; };
  return std::all_of(ticks.begin(), ticks.end(), fits) ? 1 : 2;
}

std::string drawAxes(const Chart& chart, const Frame& frame) {
  const auto [left, top] = frame.topLeft;
  const auto [right, bottom] = frame.bottomRight;
  std::string grid;
  std::string labels;
  const std::size_t stride = labelStride(frame);
  for (std::size_t i = 0; i < frame.x.ticks().size(); ++i) {
    const Tick& tick = frame.x.ticks()[i];
    const double x = frame.across(tick.fraction);
    grid += segmentPath({x, top}, {x, bottom});
    if (i % stride == 0)
      labels += drawText({x, bottom + 18}, Anchor::Middle, tick.label, tick.exponent);
  }
  for (const Tick& tick : frame.y.ticks()) {
    const double y = frame.down(tick.fraction);
    grid += segmentPath({left, y}, {right, y});
    labels += drawText({left - 6, y + 4.5}, Anchor::End, tick.label, tick.exponent);
  }
  labels += drawText({frame.centre().x, bottom + 37}, Anchor::Middle, chart.x.label);
  labels += element("g", {{"transform", "rotate(-90)"}},
                    drawText({-frame.centre().y, 16}, Anchor::Middle, chart.y.label));
  return element("path", {{"class", "grid"}, {"d", grid}}) + labels + "\n";
}

/// `slot` is the distance between neighbours.
double barWidth(double slot) {
  // Gaps of about a pixel would show as uneven stripes, so narrow bars touch. They overlap
  // slightly, or the rounding of coordinates would leave seams.
  return slot < 6 ? slot + 0.1 : std::min(0.72 * slot, 80.0);
}

std::string barsPath(const Series& series, const Frame& frame, BarTops& tops) {
  std::string path;
  for (const Point& point : series.points) {
    if (!point.isFinite()) continue;
    double& top = tops[point.x];
    if (!std::isfinite(top + point.y)) continue;
    const Point foot = frame.place({point.x, top});
    top += point.y;
    const Point slotCorner = frame.place({point.x + 0.5, top});
    const double halfWidth = barWidth(2 * (slotCorner.x - foot.x)) / 2;
    path += boxPath({foot.x - halfWidth, foot.y}, {foot.x + halfWidth, slotCorner.y});
  }
  return path;
}

std::string drawData(const Chart& chart, const Frame& frame) {
  std::string markup;
  BarTops tops;
  for (const Series& series : chart.series) {
    std::string path;
    if (series.mark == Mark::Bars) {
      path = barsPath(series, frame, tops);
    } else {
      std::vector<Point> placed = series.points;
      for (Point& point : placed) point = frame.place(point);
      path = markPath(series.mark, placed);
    }
    markup += drawPath(series.mark, series.colour, path, series.name);
  }
  return element("g", {{"class", isCrowded(chart) ? "data crowded" : "data"}}, markup);
}

struct Picture {
  std::string markup;
  std::string width;
  std::string height;

  std::string viewBox() const { return "0 0 " + width + " " + height; }
};

Picture draw(const Chart& chart, double width, double plotHeight) {
  const Frame frame = fitFrame(chart, width, plotHeight);
  Legend legend = chart.legend;
  std::string markup;
  if (std::none_of(chart.series.begin(), chart.series.end(), hasFinitePoint)) {
    markup = drawText(frame.centre(), Anchor::Middle, "no values to show");
    legend = {};
  } else {
    markup = drawAxes(chart, frame) + drawData(chart, frame);
    if (showsTolerance(chart)) {
      const double y = frame.down(frame.y.fraction(*chart.tolerance));
      markup += drawPath(Mark::DashedLine, neutralColour,
                         segmentPath({frame.topLeft.x, y}, {frame.bottomRight.x, y}));
      legend.add({Mark::DashedLine, neutralColour, "tolerance", {}});
    }
  }
  markup += element("path", {{"class", "frame"}, {"d", boxPath(frame.topLeft, frame.bottomRight)}});
  const Point legendCorner{frame.topLeft.x, frame.bottomRight.y + xLabelsHeight};
  const Legend::Drawn key = legend.draw(legendCorner, width - legendCorner.x);
  return {markup + key.markup, formatCoordinate(width),
          formatCoordinate(legendCorner.y + key.height + 6)};
}

}  // namespace

Chart::Chart(std::string chartTitle, Dimension horizontal, Dimension vertical)
    : title(std::move(chartTitle)), x(std::move(horizontal)), y(std::move(vertical)) {}

void Chart::addWithLegend(Series added) {
  if (!hasFinitePoint(added)) return;
  legend.add(added);
  series.push_back(std::move(added));
}

Chart complexPlane(std::string title) {
  return {std::move(title), {"real part", Scale::Automatic}, {"imaginary part", Scale::Automatic}};
}

std::vector<Point> complexPoints(const std::vector<std::complex<double>>& values) {
  // A part that is only rounding error would add many empty decades to its axis.
  constexpr double noise = 1e-10;
  std::vector<Point> points;
  points.reserve(values.size());
  for (const std::complex<double>& value : values) {
    const double x = value.real();
    const double y = value.imag();
    points.push_back(
        {std::abs(x) < noise * std::abs(y) ? 0 : x, std::abs(y) < noise * std::abs(x) ? 0 : y});
  }
  return points;
}

std::string renderInlineSvg(const Chart& chart) {
  // Narrow enough that the text stays legible when a phone scales it down.
  const Picture picture = draw(chart, 460, 230);
  return element("svg",
                 {{"viewBox", picture.viewBox()}, {"role", "img"}, {"aria-label", chart.title}},
                 picture.markup);
}

std::string renderSvgDocument(const Chart& chart) {
  const Picture picture = draw(chart, 720, 320);
  const std::string background =
      element("rect", {{"width", "100%"}, {"height", "100%"}, {"fill", "#fff"}});
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" +
         element("svg",
                 {{"xmlns", "http://www.w3.org/2000/svg"},
                  {"width", picture.width},
                  {"height", picture.height},
                  {"viewBox", picture.viewBox()},
                  {"role", "img"}},
                 textElement("title", {}, chart.title) + element("style", {}, drawingStyle) +
                     background + picture.markup) +
         "\n";
}

}  // namespace RBiCG::Driver::Html
