/// \file
/// \brief The range, the ticks and the mapping of one axis of a chart.
#ifndef RBICG_HTML_AXIS_HPP
#define RBICG_HTML_AXIS_HPP

#include <string>
#include <vector>

namespace RBiCG::Driver::Html {

enum class Scale {
  Linear,
  Count,        ///< Linear from zero, with ticks at whole numbers.
  Index,        ///< Whole numbers, with room for a bar around the first and the last.
  Logarithmic,  ///< In magnitude. Zero, if needed, has a tick of its own between the two signs.
  Automatic,    ///< Logarithmic if the magnitudes span more than two decades, else linear.
};

struct Tick {
  double fraction;
  std::string label;
  std::string exponent;  ///< Set as a superscript to the label; may be empty.
};

class Axis {
 public:
  /// Covers the finite ones of `values`. The range is never empty, even if there are none.
  Axis(Scale scale, std::vector<double> values);

  /// Where a finite value lies: 0 at the low end of the axis and 1 at the high end.
  double fraction(double value) const;

  /// In ascending order.
  const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  void fitLinear(Scale scale, double low, double high);
  void fitLogarithmic(const std::vector<double>& sortedValues);
  double stretch(double value) const;
  double fractionOfStretched(double stretched) const { return (stretched - low_) / (high_ - low_); }

  bool logarithmic_ = false;
  /// On a logarithmic axis, the power of ten whose place zero takes.
  int zeroExponent_ = 0;
  /// The ends, as stretch() maps them.
  double low_ = 0;
  double high_ = 1;
  std::vector<Tick> ticks_;
};

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_AXIS_HPP
