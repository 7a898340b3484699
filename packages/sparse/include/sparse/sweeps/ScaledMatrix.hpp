/// \file
/// \brief A and its adjoint, permuted and scaled like the factors, with the exchange between ranks.
#ifndef RBICG_SCALED_MATRIX_HPP
#define RBICG_SCALED_MATRIX_HPP

#include <array>
#include <optional>
#include <vector>

#include "RBiCG_Types.hpp"
#include "sparse/Halo.hpp"
#include "sparse/SparseRows.hpp"
#include "sparse/sweeps/ScaledFactors.hpp"
#include "sparse/sweeps/Sweeps.hpp"

namespace RBiCG::Details {

/// \brief Sr Pr A Pc^T Sc beside its adjoint.
///
/// What other ranks contribute appears as further columns, so that the sweep has no special case:
/// first the ghosts that the primary side reads, then the sums that the dual side is sent.
template <class SC>
class ScaledMatrix {
 public:
  /// \brief Builds the pattern for these orders. Collective.
  ScaledMatrix(const CrsMatrix<SC>& matrix, const ScaledFactors<SC>& factors);

  /// \brief Whether the pattern still holds on this rank.
  bool hasPatternOf(const CrsMatrix<SC>& matrix) const;

  void copyValues(const CrsMatrix<SC>& matrix, const ScaledFactors<SC>& factors);

  /// \brief Fills the further columns' entries of lanes.backward. Collective.
  void exchange(const Lanes<SC>& lanes, const ScaledFactors<SC>& factors) const;

  const PairedMatrix<SC>& rows() const { return rows_; }
  int numColumns() const { return size_ + (halo_ ? halo_->numSlots() + halo_->numArrivals() : 0); }

 private:
  void receiveGhosts(const Lanes<SC>& lanes, const ScaledFactors<SC>& factors) const;
  void sendSums(const Lanes<SC>& lanes) const;

  int size_ = 0;
  PairedMatrix<SC> rows_;
  std::vector<std::array<int, 2>> sources_;  // Of the primary and the dual value, or kNoEntry.

  std::vector<int> originalStarts_, originalColumns_;
  std::vector<GlobalIndex> originalColumnMap_;

  std::optional<Halo> halo_;     // From the ghosts to positions. None if no rank has ghosts.
  SourceRows ghostColumns_;      // For each ghost, the rows that read it.
  std::vector<SC> ghostValues_;  // Conjugated.
};

}  // namespace RBiCG::Details

#endif  // RBICG_SCALED_MATRIX_HPP
