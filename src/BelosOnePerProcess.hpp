/// \file
/// \brief Objects that a program and its libraries share, also under -fvisibility=hidden.
#ifndef BELOS_ONE_PER_PROCESS_HPP
#define BELOS_ONE_PER_PROCESS_HPP

#include <map>
#include <mutex>
#include <typeindex>

namespace Belos::Details {

/// \brief It is no template, since a hidden argument hides one whatever its own visibility is.
[[gnu::visibility("default")]] inline void* objectOfType(std::type_index type, void* (*make)()) {
  struct Registry {
    std::mutex mutex;
    std::map<std::type_index, void*> objects;
  };
  static auto* const registry = new Registry;
  const std::lock_guard lock(registry->mutex);
  void*& object = registry->objects[type];
  if (object == nullptr) object = make();
  return object;
}

/// \brief It is never destroyed, since MPI or Kokkos may end after the static objects have.
template <class T>
T& onePerProcess() {
  static T& object = *static_cast<T*>(objectOfType(typeid(T), []() -> void* { return new T; }));
  return object;
}

/// \brief Calls kDefault, until another function is assigned to it.
template <auto kDefault>
struct InstallableFunction;

template <class Result, class... Arguments, Result (*kDefault)(Arguments...)>
struct InstallableFunction<kDefault> {
  using Pointer = Result (*)(Arguments...);

  Result operator()(Arguments... arguments) const { return pointer()(arguments...); }
  InstallableFunction& operator=(Pointer function) {
    pointer() = function;
    return *this;
  }
  static Pointer& pointer() { return onePerProcess<Slot>().function; }

 private:
  struct Slot {
    Pointer function = kDefault;
  };
};

}  // namespace Belos::Details

#endif  // BELOS_ONE_PER_PROCESS_HPP
