#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "html/Chart.hpp"

namespace RBiCG::Driver::Html {
namespace {

using testing::HasSubstr;
using testing::Not;

// In these charts the axes run from x = 73 to 429 and from y = 237 up to 21.
Chart chartOf(Scale x, Scale y, const std::vector<Series>& series) {
  Chart chart("title", {"across", x}, {"upward", y});
  chart.series = series;
  return chart;
}

TEST(HtmlChart, PlacesPointsAndLabelsAtTheSameCoordinates) {
  Chart chart = chartOf(Scale::Count, Scale::Logarithmic,
                        {{Mark::Line, "red", "", {{0, 1}, {1, 1e-2}, {4, 1e-4}}}});
  chart.tolerance = 1e-3;
  const std::string svg = renderInlineSvg(chart);
  EXPECT_THAT(svg, HasSubstr(R"(d="M73 21L162 129L429 237")"));
  EXPECT_THAT(svg, HasSubstr(R"(x="162" y="262">1</text>)"));
  EXPECT_THAT(svg, HasSubstr(R"(y="133.5">10<tspan dy="-5">-2</tspan>)"));
  EXPECT_THAT(svg, HasSubstr(R"(d="M66 183L436 183")")) << "the tolerance";
  EXPECT_THAT(svg, testing::AllOf(HasSubstr(">across<"), HasSubstr(">upward<")));
}

TEST(HtmlChart, BreaksALineAtAGapAndKeepsALonePointVisible) {
  const Chart chart = chartOf(Scale::Count, Scale::Count,
                              {{Mark::Line, "red", "", numbered({0, 1, NAN, NAN, 4}, 0)}});
  EXPECT_THAT(renderInlineSvg(chart), HasSubstr(R"(d="M73 237L162 183M429 21m-1 0a)"));
}

TEST(HtmlChart, StacksBars) {
  const std::string svg = renderInlineSvg(
      chartOf(Scale::Index, Scale::Count,
              {{Mark::Bars, "red", "", {{0, 1}}}, {Mark::Bars, "blue", "", {{0, 3}}}}));
  EXPECT_THAT(svg, HasSubstr(R"(fill="red" d="M211 237H291V183H211z")"));
  EXPECT_THAT(svg, HasSubstr(R"(fill="blue" d="M211 183H291V21H211z")"));
}

TEST(HtmlChart, SaysSoWhenThereIsNothingToDraw) {
  const std::string svg =
      renderInlineSvg(chartOf(Scale::Count, Scale::Count, {{Mark::Dots, "red", "", {{0, NAN}}}}));
  EXPECT_THAT(svg, HasSubstr("no values to show"));
  EXPECT_THAT(svg, Not(HasSubstr("grid")));
}

TEST(HtmlChart, PutsRoundingErrorOnTheRealAxis) {
  const std::vector<Point> points = complexPoints({{2, 1e-17}, {2, 1e-5}});
  EXPECT_EQ(points[0].y, 0);
  EXPECT_EQ(points[1].y, 1e-5);
}

TEST(HtmlThinning, KeepsEndsPeaksAndGapsInOrder) {
  std::vector<double> values(1000, 1);
  values[337] = 1e6;
  values[338] = NAN;
  values[339] = 1e-6;
  std::vector<double> kept;
  for (const Point& point : thin(numbered(values, 0), 10)) kept.push_back(point.x);
  EXPECT_THAT(kept, testing::IsSupersetOf({0, 337, 338, 339, 999}));
  EXPECT_TRUE(std::is_sorted(kept.begin(), kept.end()));
  EXPECT_LE(kept.size(), 23U);
}

TEST(HtmlThinning, LeavesAShortCurveAlone) {
  EXPECT_EQ(thin(numbered(std::vector<double>(22, 1), 0), 10).size(), 22U);
}

}  // namespace
}  // namespace RBiCG::Driver::Html
