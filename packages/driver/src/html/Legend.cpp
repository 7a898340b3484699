#include "html/Legend.hpp"

#include "html/Drawing.hpp"
#include "html/Markup.hpp"
#include "html/Palette.hpp"

namespace RBiCG::Driver::Html {
namespace {

constexpr double rowHeight = 19;
constexpr double baselineOffset = 4.5;
constexpr double sampleWidth = 16;
constexpr double labelGap = 5;
constexpr double entryGap = 12;
constexpr int rampCells = 24;
constexpr double rampCellWidth = 4;

std::string drawLabel(Point left, const std::string& label) {
  return drawText({left.x, left.y + baselineOffset}, Anchor::Start, label);
}

std::string drawRamp(Point left) {
  std::string markup;
  for (int i = 0; i < rampCells; ++i) {
    const double x = left.x + i * rampCellWidth;
    markup += drawPath(Mark::Bars, rampColour(i / (rampCells - 1.0)),
                       boxPath({x, left.y - 5}, {x + rampCellWidth, left.y + 5}));
  }
  return markup;
}

std::string samplePath(Mark mark, Point left) {
  if (mark == Mark::Line || mark == Mark::DashedLine) {
    return segmentPath(left, {left.x + sampleWidth, left.y});
  }
  return markPath(mark, {{left.x + sampleWidth / 2, left.y}});
}

}  // namespace

void Legend::addSequence(Mark mark, const std::string& noun, std::size_t first, std::size_t count) {
  const auto label = [&](std::size_t index) { return noun + " " + std::to_string(first + index); };
  if (count > maxDistinctColours) {
    rampStart_ = label(0);
    rampEnd_ = std::to_string(first + count - 1);
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    entries_.push_back({mark, sequenceColour(i, count), label(i)});
  }
}

Legend::Drawn Legend::draw(Point corner, double width) const {
  if (entries_.empty() && rampStart_.empty()) return {"", 0};
  std::string markup;
  Point pen{corner.x, corner.y + rowHeight / 2};
  if (!rampStart_.empty()) {
    markup += drawLabel(pen, rampStart_);
    pen.x += textWidth(rampStart_) + 2 * labelGap;
    markup += drawRamp(pen);
    pen.x += rampCells * rampCellWidth + labelGap;
    markup += drawLabel(pen, rampEnd_);
    pen.x += textWidth(rampEnd_) + entryGap;
  }
  for (const Entry& entry : entries_) {
    const double entryWidth = sampleWidth + labelGap + textWidth(entry.label);
    if (pen.x + entryWidth > corner.x + width) pen = {corner.x, pen.y + rowHeight};
    markup += drawPath(entry.mark, entry.colour, samplePath(entry.mark, pen));
    markup += drawLabel({pen.x + sampleWidth + labelGap, pen.y}, entry.label);
    pen.x += entryWidth + entryGap;
  }
  return {element("g", {{"class", "legend"}}, markup), pen.y + rowHeight / 2 - corner.y};
}

}  // namespace RBiCG::Driver::Html
