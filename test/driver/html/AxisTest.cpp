#include <gmock/gmock.h>

#include <cmath>
#include <limits>
#include <set>
#include <string>
#include <vector>

#include "html/Axis.hpp"

namespace RBiCG::Driver::Html {
namespace {

using testing::ElementsAre;

std::vector<std::string> labelsOf(const Axis& axis) {
  std::vector<std::string> labels;
  for (const Tick& tick : axis.ticks()) {
    labels.push_back(tick.exponent.empty() ? tick.label : tick.label + "^" + tick.exponent);
  }
  return labels;
}

TEST(HtmlAxis, LinearEndsOnRoundNumbers) {
  const Axis axis(Scale::Linear, {-0.07, 0.3});
  EXPECT_THAT(labelsOf(axis), ElementsAre("-0.1", "0", "0.1", "0.2", "0.3"));
  EXPECT_DOUBLE_EQ(axis.fraction(0.2), 0.75);
}

TEST(HtmlAxis, CountsStartAtZeroAndStayWhole) {
  EXPECT_THAT(labelsOf(Axis(Scale::Count, {2})), ElementsAre("0", "1", "2"));
  EXPECT_THAT(labelsOf(Axis(Scale::Count, {140000})), ElementsAre("0", "50k", "100k", "150k"));
}

TEST(HtmlAxis, CentresASingleIndex) {
  const Axis axis(Scale::Index, {0});
  EXPECT_THAT(labelsOf(axis), ElementsAre("0"));
  EXPECT_DOUBLE_EQ(axis.fraction(0), 0.5);
}

TEST(HtmlAxis, LogarithmicSkipsDecadesEvenly) {
  const Axis axis(Scale::Logarithmic, {1e-8, 1});
  EXPECT_THAT(labelsOf(axis), ElementsAre("10^-8", "10^-6", "10^-4", "10^-2", "10^0"));
  EXPECT_DOUBLE_EQ(axis.fraction(1e-2), 0.75);
}

TEST(HtmlAxis, LogarithmicGivesZeroATickOfItsOwn) {
  const Axis axis(Scale::Logarithmic, {0, 0.01, 1});
  EXPECT_THAT(labelsOf(axis), ElementsAre("0", "10^-2", "10^-1", "10^0"));
  EXPECT_EQ(axis.fraction(0), 0);
}

TEST(HtmlAxis, AutomaticTurnsLogarithmicForManyDecadesOfEitherSign) {
  EXPECT_THAT(labelsOf(Axis(Scale::Automatic, {-3, -1})),
              ElementsAre("-3", "-2.5", "-2", "-1.5", "-1"));
  EXPECT_THAT(labelsOf(Axis(Scale::Automatic, {-100, -0.1})),
              ElementsAre("-10^2", "-10^1", "-10^0", "-10^-1"));
  const Axis both(Scale::Automatic, {-1e4, -1, 1, 1e4});
  EXPECT_THAT(labelsOf(both), ElementsAre("-10^4", "-10^2", "-10^0", "0", "10^0", "10^2", "10^4"));
  EXPECT_DOUBLE_EQ(both.fraction(100), 5.0 / 6);
}

void expectUsable(const Axis& axis, double low, double high) {
  const std::vector<std::string> labels = labelsOf(axis);
  EXPECT_THAT(labels.size(), testing::AllOf(testing::Ge(1U), testing::Le(11U)));
  EXPECT_EQ(std::set<std::string>(labels.begin(), labels.end()).size(), labels.size());
  double previous = -1;
  for (const Tick& tick : axis.ticks()) {
    EXPECT_GT(tick.fraction, previous);
    EXPECT_LE(tick.fraction, 1);
    previous = tick.fraction;
  }
  EXPECT_GE(axis.fraction(low), 0);
  EXPECT_LE(axis.fraction(low), axis.fraction(high));
}

TEST(HtmlAxis, AnyRangeHasDistinctAscendingTicks) {
  using Limits = std::numeric_limits<double>;
  const std::vector<double> ends{
      Limits::lowest(), -1,    -1e-200, 0,    Limits::denorm_min(), 1e-300, 1e-9, 1,
      1 + 1e-15,        1.002, 47,      1e17, Limits::max()};
  for (const Scale scale :
       {Scale::Linear, Scale::Count, Scale::Index, Scale::Logarithmic, Scale::Automatic}) {
    expectUsable(Axis(scale, {}), 0, 0);
    for (auto low = ends.begin(); low != ends.end(); ++low) {
      for (auto high = low; high != ends.end(); ++high) {
        SCOPED_TRACE(testing::Message()
                     << static_cast<int>(scale) << ": " << *low << ", " << *high);
        expectUsable(Axis(scale, {*high, NAN, *low, HUGE_VAL}), *low, *high);
      }
    }
  }
}

}  // namespace
}  // namespace RBiCG::Driver::Html
