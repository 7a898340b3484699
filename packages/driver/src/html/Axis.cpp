#include "html/Axis.hpp"

#include <algorithm>
#include <cmath>

#include "html/NumberText.hpp"

namespace RBiCG::Driver::Html {
namespace {

constexpr int maxLinearIntervals = 6;
constexpr int maxLogarithmicIntervals = 7;

/// Limits on a linear axis that keep its length and its step clear of overflow and underflow.
constexpr double hugeValue = 1e300;
constexpr double tinyValue = 1e-300;

/// Values closer than this, relatively, count as one: their labels would need too many digits.
constexpr double narrowestRange = 1e-3;

/// Keeps rounding errors from pushing a value that lies on a tick into the next interval.
constexpr double slack = 1e-9;

double roundDown(double value) { return std::floor(value + slack); }
double roundUp(double value) { return std::ceil(value - slack); }

/// The smallest of 1, 2, 5, 10, 20, ... and their tenths that is at least `least`.
double roundStep(double least) {
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least * (1 - slack)) return factor * power;
  }
  return 10 * power;
}

/// The decimal logarithms of the smallest and the largest magnitude other than zero.
struct Decades {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  bool empty() const { return low > high; }
};

Decades decadesOf(const std::vector<double>& values) {
  Decades decades;
  for (const double value : values) {
    if (value == 0) continue;
    const double exponent = std::log10(std::abs(value));
    decades = {std::min(decades.low, exponent), std::max(decades.high, exponent)};
  }
  return decades;
}

/// In thousands or millions, since the digits of a long count would crowd their neighbours.
std::string countLabel(double count, double step) {
  if (count >= 1e6 && step >= 1e5) return formatNumber(count / 1e6, 6) + "M";
  if (count > 0 && step >= 1e4) return formatNumber(count / 1e3, 6) + "k";
  return formatCount(count);
}

}  // namespace

Axis::Axis(Scale scale, std::vector<double> values) {
  const auto notFinite = [](double value) { return !std::isfinite(value); };
  values.erase(std::remove_if(values.begin(), values.end(), notFinite), values.end());
  std::sort(values.begin(), values.end());
  if (values.empty()) values.push_back(0);

  const Decades decades = decadesOf(values);
  const bool wide = decades.high - decades.low > 2;
  logarithmic_ =
      !decades.empty() && (scale == Scale::Logarithmic || (scale == Scale::Automatic && wide));
  if (logarithmic_) {
    fitLogarithmic(values);
  } else {
    fitLinear(scale, stretch(values.front()), stretch(values.back()));
  }
}

double Axis::fraction(double value) const {
  return std::clamp(fractionOfStretched(stretch(value)), 0.0, 1.0);
}

double Axis::stretch(double value) const {
  if (!logarithmic_) return std::clamp(value, -hugeValue, hugeValue);
  if (value == 0) return 0;
  return std::copysign(std::max(0.0, std::log10(std::abs(value)) - zeroExponent_), value);
}

void Axis::fitLinear(Scale scale, double low, double high) {
  const bool whole = scale == Scale::Count || scale == Scale::Index;
  if (scale == Scale::Count) {
    low = std::min(low, 0.0);
    high = std::max(high, 1.0);
  } else if (scale == Scale::Index) {
    low -= 0.5;
    high += 0.5;
  }
  const double magnitude = std::max(std::abs(low), std::abs(high));
  if (magnitude < tinyValue) {
    low = scale == Scale::Automatic ? -1 : 0;
    high = 1;
  } else if (high - low < narrowestRange * magnitude) {
    low -= 0.1 * magnitude;
    high += 0.1 * magnitude;
  }

  const double step = std::max(roundStep((high - low) / maxLinearIntervals), whole ? 1.0 : 0.0);
  low_ = scale == Scale::Index ? low : step * roundDown(low / step);
  high_ = scale == Scale::Index ? high : step * roundUp(high / step);
  const auto last = static_cast<int>(roundDown(high_ / step));
  for (auto i = static_cast<int>(roundUp(low_ / step)); i <= last; ++i) {
    const double value = i * step;
    // Five digits tell neighbours apart in the narrowest range.
    ticks_.push_back({std::clamp(fractionOfStretched(value), 0.0, 1.0),
                      whole ? countLabel(value, step) : formatNumber(value, 5), ""});
  }
}

void Axis::fitLogarithmic(const std::vector<double>& sortedValues) {
  const double least = sortedValues.front();
  const double greatest = sortedValues.back();
  const bool showsZero = least <= 0 && greatest >= 0;
  const int sides = least < 0 && greatest > 0 ? 2 : 1;

  const Decades decades = decadesOf(sortedValues);
  auto lowest = static_cast<int>(roundDown(decades.low));
  const int highest = std::max(static_cast<int>(roundUp(decades.high)), lowest + 1);
  const int intervals = maxLogarithmicIntervals / sides;
  const auto step = static_cast<int>(roundUp(static_cast<double>(highest - lowest) / intervals));
  // Zero sits one whole step below a tick, so that all ticks are evenly spaced.
  if (showsZero) lowest = step * static_cast<int>(roundDown(static_cast<double>(lowest) / step));
  zeroExponent_ = lowest - step;

  low_ = roundDown(stretch(least));
  high_ = roundUp(stretch(greatest));
  // If all values are one power of ten, the axis grows away from zero.
  if (low_ == high_ && greatest > 0) high_ += 1;
  if (low_ == high_) low_ -= 1;
  for (auto place = static_cast<int>(low_); place <= high_; ++place) {
    const int exponent = zeroExponent_ + std::abs(place);
    if (place == 0) {
      ticks_.push_back({fractionOfStretched(0), "0", ""});
    } else if (exponent % step == 0) {
      ticks_.push_back(
          {fractionOfStretched(place), place < 0 ? "-10" : "10", std::to_string(exponent)});
    }
  }
}

}  // namespace RBiCG::Driver::Html
