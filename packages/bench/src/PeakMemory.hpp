/// \file
/// \brief How much memory a piece of work adds to the process.

#ifndef RBICG_PEAK_MEMORY_HPP
#define RBICG_PEAK_MEMORY_HPP

#include <malloc.h>
#include <cmath>
#include <fstream>
#include <string>

namespace RBiCG::Bench {

inline double megabytesIn(const std::string& field) {
  std::ifstream status("/proc/self/status");
  std::string word;
  double kilobytes = NAN;
  while (status >> word && word != field) continue;
  status >> kilobytes;
  return kilobytes / 1024;
}

inline double residentMegabytes() {
  malloc_trim(0);
  return megabytesIn("VmRSS:");
}

/// \brief One at a time, since it resets the process's peak.
class PeakMemory {
 public:
  PeakMemory() { std::ofstream("/proc/self/clear_refs") << 5; }

  double megabytes() const { return megabytesIn("VmHWM:") - before_; }

 private:
  double before_ = residentMegabytes();
};

}  // namespace RBiCG::Bench

#endif  // RBICG_PEAK_MEMORY_HPP
