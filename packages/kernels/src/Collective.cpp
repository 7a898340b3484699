#include "RBiCG_Collective.hpp"

#include <new>

#include "Teuchos_CommHelpers.hpp"

namespace RBiCG {

void failTogether(const Teuchos::Comm<int>& comm, const std::function<void()>& work) {
  constexpr const char* kOutOfMemory = "out of memory";
  std::string message;
  int lacksMemory = 0;
  int failedRank = comm.getRank();
  try {
    work();
    failedRank = comm.getSize();
  } catch (const std::bad_alloc&) {
    message = kOutOfMemory;
  } catch (const MemoryError& error) {
    message = error.what();
    lacksMemory = 1;
  } catch (const std::exception& error) {
    message = error.what();
    if (message.find("failed to allocate") != std::string::npos) message = kOutOfMemory;  // Kokkos
  }
  int first = 0;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MIN, 1, &failedRank, &first);
  if (first == comm.getSize()) return;
  message = broadcastText(comm, first, message);
  Teuchos::broadcast(comm, first, 1, &lacksMemory);
  if (lacksMemory != 0 || message == kOutOfMemory) throw MemoryError(message);
  throw InputError(message);
}

void onRootRank(const Teuchos::Comm<int>& comm, const std::function<void()>& work) {
  failTogether(comm, [&] {
    if (comm.getRank() == 0) work();
  });
}

bool onAnyRank(const Teuchos::Comm<int>& comm, bool condition) {
  const int local = condition ? 1 : 0;
  int global = 0;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 1, &local, &global);
  return global != 0;
}

std::string broadcastText(const Teuchos::Comm<int>& comm, int root, std::string text) {
  int length = static_cast<int>(text.size());
  Teuchos::broadcast(comm, root, 1, &length);
  text.resize(length);
  if (length > 0) Teuchos::broadcast(comm, root, length, text.data());
  return text;
}

}  // namespace RBiCG
