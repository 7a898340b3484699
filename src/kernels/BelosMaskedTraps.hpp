/// \file
/// \brief Keeps the caller's floating-point traps out of the solvers.
#ifndef BELOS_MASKED_TRAPS_HPP
#define BELOS_MASKED_TRAPS_HPP

#include <cfenv>

namespace Belos::Details {

/// \brief The solvers and the libraries under them let NaN and Inf arise, and then test for them.
///
/// It acts on this thread, which afterwards has its traps and its exception flags back.
class MaskedTraps {
 public:
  MaskedTraps() { std::feholdexcept(&before_); }
  ~MaskedTraps() { std::fesetenv(&before_); }
  MaskedTraps(const MaskedTraps&) = delete;
  MaskedTraps& operator=(const MaskedTraps&) = delete;

 private:
  std::fenv_t before_{};
};

}  // namespace Belos::Details

#endif  // BELOS_MASKED_TRAPS_HPP
