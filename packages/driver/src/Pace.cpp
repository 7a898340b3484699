#include "driver/Pace.hpp"

#include <cmath>

#include "driver/Console.hpp"

namespace RBiCG::Driver {

bool Pace::noteDone(int count, double seconds) {
  // A short run needs none, and in a long one they must not crowd out the systems.
  constexpr double kSecondsBetweenLines = 5;
  last_ = {count, seconds};
  if (first_.count == 0) first_ = last_;
  if (count == numSystems_ || seconds - printedAt_ < kSecondsBetweenLines) return false;
  printedAt_ = seconds;
  return true;
}

std::string Pace::text() const {
  std::string done = formatted("%d of %d done", last_.count, numSystems_);
  // The first system has the set-up, and says little about the others.
  if (last_.count == first_.count || last_.count == numSystems_) return done;
  const double left =
      (last_.seconds - first_.seconds) / (last_.count - first_.count) * (numSystems_ - last_.count);
  constexpr double kMinute = 60;
  return done + (left < 2 * kMinute ? formatted(", about %.0f s left", std::ceil(left))
                                    : formatted(", about %.0f min left", left / kMinute));
}

}  // namespace RBiCG::Driver
