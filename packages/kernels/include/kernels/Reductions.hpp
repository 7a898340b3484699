/// \file
/// \brief One number from all ranks.
#ifndef RBICG_REDUCTIONS_HPP
#define RBICG_REDUCTIONS_HPP

#include <type_traits>

#include "Teuchos_CommHelpers.hpp"

namespace RBiCG::Details {

inline double overRanks(const Teuchos::Comm<int>& comm, Teuchos::EReductionType kind, double own) {
  double all = 0;
  Teuchos::reduceAll(comm, kind, 1, &own, &all);
  return all;
}

/// \brief What rank 0 holds.
template <class T>
T fromRootRank(const Teuchos::Comm<int>& comm, T value) {
  static_assert(std::is_trivially_copyable_v<T>);
  comm.broadcast(0, sizeof(T), reinterpret_cast<char*>(&value));
  return value;
}

}  // namespace RBiCG::Details

#endif  // RBICG_REDUCTIONS_HPP
