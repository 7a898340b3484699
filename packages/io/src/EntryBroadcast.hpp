/// \file
/// \brief Streams a file that rank 0 reads to all ranks.
#ifndef RBICG_ENTRY_BROADCAST_HPP
#define RBICG_ENTRY_BROADCAST_HPP

#include <functional>

#include "RBiCG_MatrixFile.hpp"
#include "RBiCG_Types.hpp"

namespace RBiCG::Details {

/// \brief Calls read(sink) on rank 0, such that `sink` sees the same on every rank.
/// \throws InputError on all ranks, if the reader or any rank's sink throws.
void broadcastEntries(const Comm& comm, const std::function<void(MatrixSink&)>& read,
                      MatrixSink& sink);

/// \brief Sends rank 0's copy of a plain struct to all ranks.
template <class Plain>
void broadcastBytes(const Comm& comm, Plain* items, std::size_t count = 1) {
  static_assert(std::is_trivially_copyable_v<Plain>);
  comm.broadcast(0, static_cast<int>(count * sizeof(Plain)), reinterpret_cast<char*>(items));
}

}  // namespace RBiCG::Details

#endif  // RBICG_ENTRY_BROADCAST_HPP
