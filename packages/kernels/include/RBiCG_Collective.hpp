/// \file
/// \brief Agreement among ranks, above all on errors.
#ifndef RBICG_COLLECTIVE_HPP
#define RBICG_COLLECTIVE_HPP

#include <functional>
#include <stdexcept>
#include <string>

#include "Teuchos_Comm.hpp"

namespace RBiCG {

/// \brief Bad input. Every rank throws it with the same message, so that none is left waiting.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// \brief The work does not fit into memory, or into the "Memory Limit".
class MemoryError : public InputError {
 public:
  using InputError::InputError;
};

/// \brief Runs work that does not communicate. If it throws on any rank, all ranks throw an
/// InputError with the message of the lowest such rank; a MemoryError if that rank ran out of
/// memory.
void failTogether(const Teuchos::Comm<int>& comm, const std::function<void()>& work);

/// \brief As failTogether(), for work that only rank 0 does.
void onRootRank(const Teuchos::Comm<int>& comm, const std::function<void()>& work);

/// \brief Whether `condition` holds on any rank.
bool onAnyRank(const Teuchos::Comm<int>& comm, bool condition);

/// \brief The text that rank `root` holds.
std::string broadcastText(const Teuchos::Comm<int>& comm, int root, std::string text);

}  // namespace RBiCG

#endif  // RBICG_COLLECTIVE_HPP
