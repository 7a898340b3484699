/// \file
/// \brief The states that outlive their solvers, by their "Sequence Name".
#ifndef BELOS_NAMED_SEQUENCES_HPP
#define BELOS_NAMED_SEQUENCES_HPP

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <tuple>
#include <typeindex>
#include <utility>
#include <vector>

#include "BelosOnePerProcess.hpp"

namespace Belos {
namespace Details {

class NamedSequences {
 public:
  static NamedSequences& all() { return onePerProcess<NamedSequences>(); }

  /// \brief Makes the state from the arguments if there is none.
  template <class State, class... Arguments>
  std::shared_ptr<State> stateOf(const std::string& name, const std::string& processes,
                                 const Arguments&... arguments) {
    const std::lock_guard lock(mutex_);
    std::shared_ptr<void>& state = states_[{name, processes, typeid(State)}];
    if (!state) state = std::make_shared<State>(arguments...);
    return std::static_pointer_cast<State>(state);
  }

  /// \param matches Takes a name and its processes.
  template <class Matches>
  void forgetIf(const Matches& matches) {
    // They end outside the lock, because a state may free a communicator, which leads back here.
    std::vector<std::shared_ptr<void>> forgotten;
    const std::lock_guard lock(mutex_);
    for (auto entry = states_.begin(); entry != states_.end();) {
      const bool goes = matches(std::get<0>(entry->first), std::get<1>(entry->first));
      if (goes) forgotten.push_back(std::move(entry->second));
      entry = goes ? states_.erase(entry) : std::next(entry);
    }
  }

 private:
  std::mutex mutex_;
  std::map<std::tuple<std::string, std::string, std::type_index>, std::shared_ptr<void>> states_;
};

}  // namespace Details

/// \brief Frees all that the sequence of this name keeps. Its next solve starts afresh.
///
/// Call it on all processes of the sequence. It does not communicate, and ignores an unknown name.
inline void forgetSequence(const std::string& name) {
  Details::NamedSequences::all().forgetIf(
      [&](const std::string& known, const std::string& /*processes*/) { return known == name; });
}

}  // namespace Belos

#endif  // BELOS_NAMED_SEQUENCES_HPP
