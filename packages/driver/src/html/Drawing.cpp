#include "html/Drawing.hpp"

#include "html/Markup.hpp"
#include "html/NumberText.hpp"

namespace RBiCG::Driver::Html {
namespace {

std::string pair(Point point) {
  return formatCoordinate(point.x) + " " + formatCoordinate(point.y);
}

std::string linePath(const std::vector<Point>& points) {
  std::string path;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!points[i].isFinite()) continue;
    const bool starts = i == 0 || !points[i - 1].isFinite();
    const bool ends = i + 1 == points.size() || !points[i + 1].isFinite();
    path += (starts ? "M" : "L") + pair(points[i]);
    // A point without neighbours would be invisible, so it becomes a small disc.
    if (starts && ends) path += "m-1 0a1 1 0 0 0 2 0a1 1 0 0 0-2 0";
  }
  return path;
}

struct MarkShape {
  std::string_view styleClass;
  std::string_view marker;  ///< Path data relative to the point; empty for a line.
};

MarkShape shapeOf(Mark mark) {
  switch (mark) {
    case Mark::Line:
      return {"line", ""};
    case Mark::DashedLine:
      return {"dashed", ""};
    case Mark::Dots:
      return {"dots", "h0"};
    case Mark::Rings:
      return {"rings", "m-5 0a5 5 0 0 0 10 0a5 5 0 0 0-10 0"};
    case Mark::Crosses:
      return {"crosses", "m-4-4l8 8m0-8l-8 8"};
    case Mark::Bars:
      return {"bars", "m-5-5h10v10h-10z"};
  }
  return {};
}

}  // namespace

const std::string_view drawingStyle = R"(
svg{font:13px system-ui,-apple-system,"Segoe UI",Helvetica,Arial,sans-serif}
text{fill:var(--text,#1f2328)}
tspan{font-size:10px}
.middle{text-anchor:middle}
.end{text-anchor:end}
.grid{stroke:var(--grid,#e3e6ea)}
.frame{fill:none;stroke:var(--muted,#59636e);stroke-width:.7}
.line,.dashed,.dots,.rings,.crosses{fill:none;stroke-width:1.6;
 stroke-linecap:round;stroke-linejoin:round}
.dashed{stroke-dasharray:6 5;stroke-linecap:butt}
.data .dashed{stroke-width:2.6}
.dots{stroke-width:5.5}
.crosses{stroke-width:2}
.crowded .line{stroke-width:.8;stroke-opacity:.7}
.crowded .dots{stroke-width:3}
.line:hover,.crowded .line:hover{stroke-width:2.6;stroke-opacity:1}
.bars{shape-rendering:crispEdges}
)";

std::string drawText(Point at, Anchor anchor, std::string_view text, std::string_view exponent) {
  const char* const styleClass = anchor == Anchor::Middle ? "middle"
                                 : anchor == Anchor::End  ? "end"
                                                          : "";
  const std::string raised = exponent.empty() ? "" : textElement("tspan", {{"dy", "-5"}}, exponent);
  return element(
      "text", {{"class", styleClass}, {"x", formatCoordinate(at.x)}, {"y", formatCoordinate(at.y)}},
      escape(text) + raised);
}

double textWidth(std::string_view text) { return 7.2 * static_cast<double>(text.size()); }

std::string segmentPath(Point from, Point to) { return "M" + pair(from) + "L" + pair(to); }

std::string boxPath(Point corner, Point oppositeCorner) {
  return "M" + pair(corner) + "H" + formatCoordinate(oppositeCorner.x) + "V" +
         formatCoordinate(oppositeCorner.y) + "H" + formatCoordinate(corner.x) + "z";
}

std::string markPath(Mark mark, const std::vector<Point>& points) {
  const std::string_view marker = shapeOf(mark).marker;
  if (marker.empty()) return linePath(points);
  std::string path;
  for (const Point& point : points) {
    if (point.isFinite()) path.append("M").append(pair(point)).append(marker);
  }
  return path;
}

std::string drawPath(Mark mark, std::string_view colour, std::string_view path,
                     std::string_view name) {
  if (path.empty()) return {};
  return element("path",
                 {{"class", shapeOf(mark).styleClass},
                  {mark == Mark::Bars ? "fill" : "stroke", colour},
                  {"d", path}},
                 name.empty() ? "" : textElement("title", {}, name)) +
         "\n";
}

}  // namespace RBiCG::Driver::Html
