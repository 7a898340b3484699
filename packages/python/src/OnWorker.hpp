/// \file
/// \brief The ownership of the library's objects by Python's.
#ifndef RBICG_ONWORKER_HPP
#define RBICG_ONWORKER_HPP

#include <memory>
#include <utility>

#include "Worker.hpp"

namespace RBiCG::Python {

/// \brief Owns an object that the worker makes and destroys. Only its jobs may use the object.
template <class T>
class OnWorker {
 public:
  OnWorker() = default;
  ~OnWorker() { Worker::instance().discard(std::move(object_)); }
  OnWorker(const OnWorker&) = delete;
  OnWorker& operator=(const OnWorker&) = delete;

  /// \brief From a job.
  template <class... Arguments>
  void emplace(Arguments&&... arguments) {
    object_ = std::make_shared<T>(std::forward<Arguments>(arguments)...);
  }

  T* operator->() const { return object_.get(); }

 private:
  std::shared_ptr<T> object_;
};

}  // namespace RBiCG::Python

#endif  // RBICG_ONWORKER_HPP
