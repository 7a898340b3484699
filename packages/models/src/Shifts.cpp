#include "models/Shifts.hpp"

#include <RBiCG_Collective.hpp>
#include <algorithm>
#include <limits>
#include <numeric>
#include <sstream>

namespace RBiCG::Details {
namespace {

// Shifts closer than this share of themselves are the same, up to the digits that were typed.
constexpr double kSame = 1e-10;

bool areSame(std::complex<double> a, std::complex<double> b) {
  return std::abs(a - b) <= kSame * std::abs(a);
}

}  // namespace

std::string describe(std::complex<double> shift) {
  std::ostringstream text;
  text << shift.real();
  if (shift.imag() != 0) text << std::showpos << shift.imag() << 'i';
  return text.str();
}

Shifts representatives(const Shifts& shifts) {
  Shifts result;
  for (const std::complex<double> shift : shifts) {
    const auto countOf = [&](std::complex<double> value) {
      return std::count_if(shifts.begin(), shifts.end(),
                           [&](std::complex<double> other) { return areSame(value, other); });
    };
    if (countOf(shift) > 1) {
      throw InputError("the shift " + describe(shift) + " is repeated; shifts must be distinct");
    }
    if (countOf(std::conj(shift)) == 0) {
      throw InputError("the shifts are not closed under conjugation: " + describe(shift) +
                       " needs " + describe(std::conj(shift)));
    }
    if (areSame(shift, std::conj(shift))) {
      result.emplace_back(shift.real());
    } else if (shift.imag() > 0) {
      result.push_back(shift);
    }
  }
  std::stable_sort(result.begin(), result.end(),
                   [](auto a, auto b) { return std::abs(a) < std::abs(b); });
  return result;
}

Shifts withConjugates(const Shifts& representatives) {
  Shifts all;
  for (const std::complex<double> shift : representatives) {
    all.push_back(shift);
    if (shift.imag() != 0) all.push_back(std::conj(shift));
  }
  return all;
}

Shifts spreadBetween(double low, double high, int count) {
  constexpr double kDecade = 10;
  const double ratio = std::max(high / low, kDecade);
  Shifts shifts;
  for (int j = 0; j < count; ++j)
    shifts.emplace_back(low * std::pow(ratio, static_cast<double>(j) / count));
  return shifts;
}

double middleOf(const Shifts& shifts) {
  double least = HUGE_VAL, largest = 0;
  for (const std::complex<double> shift : shifts) {
    if (shift != 0.0) least = std::min(least, std::abs(shift));
    largest = std::max(largest, std::abs(shift));
  }
  return largest > 0 ? std::sqrt(least) * std::sqrt(largest) : 0;
}

static std::complex<double> logarithmOf(std::complex<double> shift) {
  return std::log(shift + std::numeric_limits<double>::min());
}

double distance(std::complex<double> a, std::complex<double> b) {
  return std::abs(logarithmOf(a) - logarithmOf(b));
}

// Exchanges that lower the sum of squared distances, starting from the order of magnitude. The
// shorter list is padded with places that cost nothing.
std::vector<int> match(const Shifts& before, const Shifts& after) {
  const int numBefore = static_cast<int>(before.size());
  const int numAfter = static_cast<int>(after.size());
  std::vector<int> partner(std::max(numBefore, numAfter));
  std::iota(partner.begin(), partner.end(), 0);
  Shifts from(numBefore), to(numAfter);
  std::transform(before.begin(), before.end(), from.begin(), logarithmOf);
  std::transform(after.begin(), after.end(), to.begin(), logarithmOf);
  const auto cost = [&](int next, int old) {
    return next < numAfter && old < numBefore ? std::norm(to[next] - from[old]) : 0;
  };
  for (bool hasImproved = true; hasImproved;) {
    hasImproved = false;
    for (int i = 0; i < static_cast<int>(partner.size()); ++i) {
      for (int j = 0; j < i; ++j) {
        if (cost(i, partner[j]) + cost(j, partner[i]) <
            (1 - kSame) * (cost(i, partner[i]) + cost(j, partner[j]))) {
          std::swap(partner[i], partner[j]);
          hasImproved = true;
        }
      }
    }
  }
  partner.resize(numAfter);
  std::replace_if(
      partner.begin(), partner.end(), [&](int old) { return old >= numBefore; }, -1);
  return partner;
}

double largestChange(const Shifts& before, const Shifts& after) {
  const std::vector<int> partner = match(before, after);
  double change = 0;
  for (std::size_t i = 0; i < after.size(); ++i) {
    const double step = std::abs(after[i] - before.at(partner[i]));
    if (step > 0) change = std::max(change, step / std::abs(after[i]));
  }
  return change;
}

}  // namespace RBiCG::Details
