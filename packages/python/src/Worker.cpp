#include "Worker.hpp"

#include <chrono>
#include <utility>

#include "Mpi.hpp"
#include "Runtime.hpp"
#include "kernels/BlasThreads.hpp"

namespace RBiCG::Python {
namespace {

// Short enough for Ctrl-C to seem immediate.
constexpr std::chrono::milliseconds kSignalInterval(50);

[[noreturn]] void sleepForever() {
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

// While it shuts down, Python ends a thread that asks for the GIL by unwinding it. Destructors must
// not run without the GIL, so such a thread stops here instead.
template <class Call>
auto unlessEnded(const Call& call) {
  try {
    return call();
  } catch (...) {
    sleepForever();
  }
}

template <class Wait>
auto withoutGil(const Wait& wait) {
  PyThreadState* const state = PyEval_SaveThread();
  auto result = wait();
  unlessEnded([&] { PyEval_RestoreThread(state); });
  return result;
}

std::exception_ptr errorOf(const Worker::Task& task) {
  try {
    task();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

}  // namespace

pybind11::object callFunction(pybind11::handle function, const pybind11::tuple& arguments) {
  PyObject* result =
      unlessEnded([&] { return PyObject_CallObject(function.ptr(), arguments.ptr()); });
  if (result == nullptr) throw pybind11::error_already_set();
  return pybind11::reinterpret_steal<pybind11::object>(result);
}

void Worker::Mailbox::put(Message message) {
  const std::lock_guard lock(mutex_);
  message_ = std::move(message);
  hasMessage_.notify_one();
}

std::optional<Worker::Message> Worker::Mailbox::tryToTake() {
  std::unique_lock lock(mutex_);
  hasMessage_.wait_for(lock, kSignalInterval, [&] { return message_.has_value(); });
  return std::exchange(message_, std::nullopt);
}

Worker::Message Worker::Mailbox::take() {
  std::unique_lock lock(mutex_);
  hasMessage_.wait(lock, [&] { return message_.has_value(); });
  return *std::exchange(message_, std::nullopt);
}

// It is never destroyed, as solvers may outlive everything else. A fork leaves its thread behind.
Worker& Worker::instance() {
  static Worker* worker = nullptr;
  if (worker == nullptr || worker->process_ != getpid()) worker = new Worker;
  return *worker;
}

void Worker::run(const Task& job) {
  throwIfStopped();
  startMpi();
  if (!std::exchange(hasThread_, true)) std::thread([this] { serveUntilReply(); }).detach();
  ++numCallers_;
  const std::exception_ptr error = errorOf([&] {
    std::unique_lock turn(turn_, std::defer_lock);
    while (!withoutGil([&] { return turn.try_lock_for(kSignalInterval); })) throwIfStopped();
    if (isWorking_) throw std::runtime_error("a signal handler cannot use rbicg during a solve");
    const Details::BlasThreads oneBlasThread(1);
    const CapturedOutput::Scope capturing(output_);
    auto discarded = std::exchange(discarded_, {});
    const Task startedJob = [&] {
      startKokkos();
      discarded.clear();
      job();
    };
    forWorker_.put({&startedJob});
    awaitReply();
  });
  --numCallers_;
  destroyDiscarded();
  if (error) std::rethrow_exception(error);
}

void Worker::awaitReply() {
  std::exception_ptr pythonError;
  for (;;) {
    isWorking_ = true;
    const std::optional<Message> message = withoutGil([&] { return forCaller_.tryToTake(); });
    if (!pythonError) pythonError = errorOf([&] { throwIfStopped(); });
    const std::exception_ptr outputError = errorOf([&] { passOnOutput(); });
    if (!pythonError) pythonError = outputError;
    isInterrupted_ = pythonError && !message;
    if (!message) continue;
    isWorking_ = false;
    if (message->task == nullptr) {
      if (pythonError || message->error)
        std::rethrow_exception(pythonError ? pythonError : message->error);
      return;
    }
    if (!pythonError) {
      pythonError = errorOf(*message->task);
      // close() has found the worker idle, and so it must stay.
      if (isClosedByOther()) {
        PyEval_SaveThread();
        sleepForever();
      }
    }
    forWorker_.put({nullptr, pythonError ? std::make_exception_ptr(Interrupted()) : nullptr});
  }
}

void Worker::passOnOutput() {
  const std::string text = output_.take();
  if (text.empty()) return;
  callFunction(pybind11::module_::import("rbicg._process").attr("write_output"),
               pybind11::make_tuple(pybind11::bytes(text)));
}

void Worker::serveUntilReply() {
  for (;;) {
    const Message message = forWorker_.take();
    if (message.error) std::rethrow_exception(message.error);
    if (message.task == nullptr) return;
    forCaller_.put({nullptr, errorOf(*message.task)});
  }
}

void Worker::callPython(const Task& task) {
  forCaller_.put({&task});
  serveUntilReply();
}

void Worker::stopIfInterrupted() const {
  if (isInterrupted_) throw Interrupted();
}

void Worker::throwIfStopped() const {
  // A thread ends on this exception without a message.
  if (isClosedByOther()) PyErr_SetNone(PyExc_SystemExit);
  if (PyErr_Occurred() != nullptr || PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
}

void Worker::discard(std::shared_ptr<void> object) {
  discarded_.push_back(std::move(object));
  destroyDiscarded();
}

// It keeps the GIL, so no job can begin meanwhile. If there are jobs, the next one does this.
void Worker::destroyDiscarded() {
  if (discarded_.empty() || numCallers_ > 0 || !hasThread_ || closer_ || hasMpiEnded()) return;
  const Task destroy = [&] {
    startKokkos();
    discarded_.clear();
  };
  forWorker_.put({&destroy});
  forCaller_.take();
}

void Worker::close() {
  closer_ = std::this_thread::get_id();
  while (isWorking_) {
    const pybind11::gil_scoped_release release;
    std::this_thread::sleep_for(kSignalInterval);
  }
}

}  // namespace RBiCG::Python
