/// \file
/// \brief Estimates the error of c^H x + y^H (b - A x) as a value of c^H A^-1 b.
#ifndef BELOS_FORM_PROGRESS_HPP
#define BELOS_FORM_PROGRESS_HPP

#include <algorithm>
#include <cmath>
#include <complex>
#include <optional>
#include <vector>

namespace Belos::Details {

/// \brief That error is (c - A^H y)^H A^-1 (b - A x), and so falls like the product of the two
/// residuals. How far the value has moved since an earlier look shows the factor between the two.
///
/// Products are of the relative true residuals.
class FormProgress {
 public:
  explicit FormProgress(double tolerance) : tolerance_(tolerance) {}

  void noteLook(std::complex<double> value, double product) {
    error_.reset();
    // The move from an earlier value is that value's error only if this one is much better.
    constexpr double kLeastFall = 0.3;
    if (!looks_.empty() && !(product < kLeastFall * looks_.back().product)) return;
    if (!looks_.empty()) factor_ = 0;
    const std::size_t first = looks_.size() - std::min(looks_.size(), kEarlierLooks);
    for (std::size_t j = first; j < looks_.size(); ++j)
      factor_ = std::max(factor_,
                         std::abs(value - looks_[j].value) / (std::abs(value) * looks_[j].product));
    if (looks_.size() >= kEarlierLooks && value != 0.0) error_ = kSafety * factor_ * product;
    looks_.push_back({value, product});
  }

  /// \brief Relative, as of the last look.
  const std::optional<double>& error() const { return error_; }
  bool isAccurate() const { return error_ && *error_ <= tolerance_; }

  /// \brief The factor by which the product should fall before the next look.
  double gainToNextLook(double product) const {
    constexpr double kBetweenLooks = 100, kLeastGain = 0.1;
    const double looksAfterNext = kEarlierLooks - std::min(looks_.size(), kEarlierLooks);
    return std::min(kLeastGain, tolerance_ / (kSafety * factor_ * product) *
                                    std::pow(kBetweenLooks, looksAfterNext));
  }

 private:
  // The error is an inner product, and can be small by chance at one look, but hardly at two.
  static constexpr std::size_t kEarlierLooks = 2;
  // The factor scatters by about this much from one look to the next.
  static constexpr double kSafety = 10;

  struct Look {
    std::complex<double> value;
    double product;
  };

  double tolerance_;
  double factor_ = 1;  // The relative error over the product. That of zero guesses is 1.
  std::vector<Look> looks_;
  std::optional<double> error_;
};

}  // namespace Belos::Details

#endif  // BELOS_FORM_PROGRESS_HPP
