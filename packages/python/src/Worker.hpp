/// \file
/// \brief The one thread on which the library runs.
#ifndef RBICG_WORKER_HPP
#define RBICG_WORKER_HPP

#include <pybind11/pybind11.h>
#include <unistd.h>

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "CapturedOutput.hpp"

namespace RBiCG::Python {

/// \brief Unwinds a job. It is no std::exception, so that the library's handlers let it pass.
struct Interrupted {};

/// \brief For a task of Worker::callPython(). Unlike pybind11's own call, it is safe on a daemon
/// thread while the interpreter ends.
pybind11::object callFunction(pybind11::handle function, const pybind11::tuple& arguments);

/// \brief Kokkos serves only the thread that started it, and Teuchos's reference counts are not
/// atomic. So every Python thread hands its jobs to this one, and waits without the GIL.
///
/// The worker never takes the GIL. It hands calls of Python back to the waiting thread, which may
/// in turn start another job. That thread also writes what the job prints to `sys.stdout`.
class Worker {
 public:
  using Task = std::function<void()>;

  /// \brief With the GIL, as the next three.
  static Worker& instance();
  /// \brief Throws what the job, one of its calls of Python or a signal handler has thrown.
  void run(const Task& job);
  /// \brief Has an object of the library destroyed, now or before the next job.
  void discard(std::shared_ptr<void> object);
  /// \brief Ends the jobs of all other threads, before the interpreter goes.
  void close();

  /// \brief From a job, as the next one.
  void callPython(const Task& task);
  void stopIfInterrupted() const;

 private:
  /// A task, or without one the reply to the last task that was sent the other way.
  struct Message {
    const Task* task = nullptr;
    std::exception_ptr error{};
  };

  class Mailbox {
   public:
    void put(Message message);
    /// Gives up after a short time.
    std::optional<Message> tryToTake();
    Message take();

   private:
    std::mutex mutex_;
    std::condition_variable hasMessage_;
    std::optional<Message> message_;
  };

  Worker() = default;
  void serveUntilReply();
  void awaitReply();
  bool isClosedByOther() const { return closer_ && *closer_ != std::this_thread::get_id(); }
  void throwIfStopped() const;
  void destroyDiscarded();
  void passOnOutput();

  const pid_t process_ = getpid();
  Mailbox forWorker_, forCaller_;
  CapturedOutput output_;
  std::recursive_timed_mutex turn_;
  std::atomic<bool> isInterrupted_ = false;
  // The GIL guards these.
  int numCallers_ = 0;
  bool hasThread_ = false;
  bool isWorking_ = false;
  std::optional<std::thread::id> closer_;
  std::vector<std::shared_ptr<void>> discarded_;
};

}  // namespace RBiCG::Python

#endif  // RBICG_WORKER_HPP
