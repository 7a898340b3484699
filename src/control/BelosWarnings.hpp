/// \file
/// \brief Tells the user that a solver does something other than it was asked to.
#ifndef BELOS_WARNINGS_HPP
#define BELOS_WARNINGS_HPP

#include <mutex>
#include <set>
#include <string>

#include "BelosOutputManager.hpp"

namespace Belos::Details {

/// \param mustBeSeen If so, and the "Verbosity" has no warnings, it is printed once in a process.
template <class SC>
void warn(OutputManager<SC>& printer, const std::string& text, bool mustBeSeen) {
  static std::mutex mutex;
  static std::set<std::string> seen;
  const std::lock_guard lock(mutex);
  const bool isForced = mustBeSeen && seen.insert(text).second;
  OutputManager<SC> forced(Warnings, printer.getOStream());
  (isForced ? forced : printer).stream(Warnings) << text << std::endl;
}

}  // namespace Belos::Details

#endif  // BELOS_WARNINGS_HPP
