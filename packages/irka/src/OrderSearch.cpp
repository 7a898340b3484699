#include "OrderSearch.hpp"

namespace RBiCG::Details {

int smallestOrder(Surrogate& surrogate, double target, int tooSmall, int largest,
                  const std::function<double(int)>& errorAt) {
  // If that many guesses have not closed in, the Hankel values are no guide.
  constexpr int kMostGuesses = 5;
  const Truncation& truncation = surrogate.truncation();
  const auto agreed = [&](int order) { return static_cast<int>(surrogate.agreed(order)); };
  int enough = std::min(largest, std::max(agreed(truncation.rank()), tooSmall + 1));
  double factor = 1;
  for (int count = 0; enough - tooSmall > 1; ++count) {
    int order = count < kMostGuesses ? std::clamp(agreed(truncation.orderWithTail(target / factor)),
                                                  tooSmall + 1, enough - 1)
                                     : (tooSmall + enough) / 2;
    double error = surrogate.agreed(errorAt(order));
    // An odd order may cut a resonance in two.
    if (const bool isFailure = std::isinf(error); isFailure && order - 1 > tooSmall) {
      error = surrogate.agreed(errorAt(order - 1));
      if (error < target) --order;
    }
    (error < target ? enough : tooSmall) = order;
    if (std::isnormal(error / truncation.tailAfter(order)))
      factor = error / truncation.tailAfter(order);
  }
  return enough;
}

}  // namespace RBiCG::Details
