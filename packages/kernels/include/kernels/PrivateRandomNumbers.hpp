/// \file
/// \brief Keeps libraries from seeding the caller's rand(), or drawing from it.
#ifndef RBICG_PRIVATE_RANDOM_NUMBERS_HPP
#define RBICG_PRIVATE_RANDOM_NUMBERS_HPP

namespace RBiCG::Details {

/// \brief While one lives, rand() has a state of its own, with a fixed seed.
///
/// The state belongs to the process, so the caller's other threads draw from it too.
class PrivateRandomNumbers {
 public:
  PrivateRandomNumbers();
  ~PrivateRandomNumbers();
  PrivateRandomNumbers(const PrivateRandomNumbers&) = delete;
  PrivateRandomNumbers& operator=(const PrivateRandomNumbers&) = delete;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PRIVATE_RANDOM_NUMBERS_HPP
