/// \file
/// \brief SVG shapes. Points are in the units of the drawing, with y downward.
#ifndef RBICG_HTML_DRAWING_HPP
#define RBICG_HTML_DRAWING_HPP

#include <string>
#include <string_view>
#include <vector>

#include "html/Series.hpp"

namespace RBiCG::Driver::Html {

/// The rules for the classes of all drawings. They take the colours --text, --muted and --grid
/// from the surroundings, and fall back on colours for a white background.
extern const std::string_view drawingStyle;

enum class Anchor { Start, Middle, End };

/// `at` is on the baseline.
std::string drawText(Point at, Anchor anchor, std::string_view text,
                     std::string_view exponent = {});

/// An estimate, since the font is the reader's.
double textWidth(std::string_view text);

/// Path data for a straight line.
std::string segmentPath(Point from, Point to);

/// Path data for a rectangle.
std::string boxPath(Point corner, Point oppositeCorner);

/// Path data for a line through the points or a marker at each. A bar is a swatch for a legend.
std::string markPath(Mark mark, const std::vector<Point>& points);

/// `name`, if any, shows when the pointer rests on the shape.
std::string drawPath(Mark mark, std::string_view colour, std::string_view path,
                     std::string_view name = {});

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_DRAWING_HPP
