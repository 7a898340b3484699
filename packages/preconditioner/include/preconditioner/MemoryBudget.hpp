/// \file
/// \brief How much memory a preconditioner may take.
#ifndef RBICG_MEMORY_BUDGET_HPP
#define RBICG_MEMORY_BUDGET_HPP

#include <string>

#include "RBiCG_Types.hpp"

namespace RBiCG::Details {

inline constexpr double kMegabyte = 1024.0 * 1024.0;

/// \brief The bytes that each rank may add to what it holds.
class MemoryBudget {
 public:
  /// \brief Collective.
  /// \param limit The "Memory Limit" in megabytes, or 0.
  MemoryBudget(const Teuchos::RCP<const Comm>& comm, double limit);

  double bytes() const { return bytes_; }

  /// \throws MemoryError if `bytes` are too many. It says who needs them, and what would help.
  void require(double bytes, const std::string& subject) const;

 private:
  double bytes_;
  bool isUsersLimit_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_MEMORY_BUDGET_HPP
