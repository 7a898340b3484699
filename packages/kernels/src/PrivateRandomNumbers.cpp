#include "kernels/PrivateRandomNumbers.hpp"

#include <array>
#include <cstdint>
#include <cstdlib>
#include <mutex>

namespace RBiCG::Details {
namespace {

// In glibc, rand() is random(). Elsewhere its state cannot be saved.
struct RandomStates {
  std::mutex mutex;
  int numGuards = 0;
  std::array<std::int32_t, 32> own{};  // The size of the default generator.
  char* callers = nullptr;
} randomStates;

}  // namespace

PrivateRandomNumbers::PrivateRandomNumbers() {
  const std::lock_guard lock(randomStates.mutex);
  if (randomStates.numGuards++ > 0) return;
  randomStates.callers =
      initstate(1, reinterpret_cast<char*>(randomStates.own.data()), sizeof(randomStates.own));
}

PrivateRandomNumbers::~PrivateRandomNumbers() {
  const std::lock_guard lock(randomStates.mutex);
  if (--randomStates.numGuards == 0) setstate(randomStates.callers);
}

}  // namespace RBiCG::Details
