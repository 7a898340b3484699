/// \file
/// \brief Builds the levels of a cycle, one after another.
#ifndef RBICG_HIERARCHY_HPP
#define RBICG_HIERARCHY_HPP

#include <functional>
#include <optional>
#include <vector>

#include "Coarsening.hpp"
#include "MultigridWork.hpp"
#include "PortableCycle.hpp"
#include "preconditioner/MemoryBudget.hpp"

namespace RBiCG::Details {

/// \brief Where the coarser levels come from.
struct LevelSource {
  CoarseLevels ready;
  /// Gives the next levels for the real part of a level's matrix, once those are used up. Or null.
  std::function<CoarseLevels(const DistributedRows<double>& matrix, bool isFinest)> coarsen{};
  /// Whether the user chose the levels. The last of them is then solved exactly at any size.
  bool isUsers = false;
};

/// \brief All members are collective, and throw on all ranks.
/// \tparam T double or std::complex<double>, whatever Tpetra has.
template <class T>
class Hierarchy {
 public:
  /// \param rowFactors As for Cycle. The matrix has been multiplied by them.
  /// \throws MultigridError, MemoryError
  Hierarchy(Teuchos::RCP<const Comm> comm, const MultigridOptions& options,
            DistributedRows<T> matrix, std::vector<T> rowFactors, LevelSource source);

  Cycle<T>& cycle() { return cycle_; }
  const Cycle<T>& cycle() const { return cycle_; }
  /// \brief Null where the host's cycle does all.
  PortableCycle<T>* portableCycle() { return portable_.get(); }
  const HierarchyCounts& counts() const { return counts_; }
  /// \brief Whether the coarsest level is.
  bool isSingular() const { return isSingular_; }
  /// \brief For another matrix on the same map. This object is of no use afterwards.
  CoarseLevels takeTransfers() { return std::move(transfers_); }

 private:
  bool addLevel(DistributedRows<T>& matrix, LevelSource& source);
  bool addStableSmoother(DistributedRows<T>& matrix);
  void addExactSolver(DistributedRows<T>& matrix);
  void requireRoomFor(const DistributedRows<T>& matrix);
  std::optional<CoarseLevel> nextFrom(LevelSource& source, const DistributedRows<T>& matrix);
  void gatherOnFewerRanks(CoarseLevel& coarse, bool isLast);
  DistributedRows<T> descend(const DistributedRows<T>& matrix, CoarseLevel coarse);
  void countWork();
  bool isFinest() const { return cycle_.levels.size() == 1; }
  bool maySingle() const { return options_.precision == MultigridOptions::Precision::Auto; }

  Teuchos::RCP<const Comm> comm_;
  MultigridOptions options_;
  MemoryBudget budget_;
  Cycle<T> cycle_;
  std::unique_ptr<PortableCycle<T>> portable_;
  CoarseLevels transfers_;
  HierarchyCounts counts_;
  double finestEntries_ = 0;
  bool isSingular_ = false;
  double heldBytes_ = 0;  // On this rank.
  // Of the level that is being built:
  std::vector<double> scales_;
  int group_ = 1;  // So many ranks have given their rows to the first of them.
};

}  // namespace RBiCG::Details

#endif  // RBICG_HIERARCHY_HPP
