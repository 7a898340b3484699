/// \file
/// \brief A and its adjoint, permuted and scaled like the factors, with the exchange between ranks.
#ifndef RBICG_SCALED_MATRIX_HPP
#define RBICG_SCALED_MATRIX_HPP

#include <map>
#include <vector>

#include "RBiCG_Types.hpp"
#include "Tpetra_Import_fwd.hpp"
#include "ilut/ScaledFactors.hpp"
#include "ilut/SparseRows.hpp"
#include "ilut/Sweeps.hpp"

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
  void exchange(const Lanes<SC>& lanes, const ScaledFactors<SC>& factors);

  const PairedMatrix<SC>& rows() const { return rows_; }
  int numColumns() const { return size_ + numGhosts_ + static_cast<int>(boundary_.size()); }

 private:
  struct Buffers {
    Teuchos::RCP<MultiVector<SC>> boundary, ghosts;
  };

  void connect(const Map& domain, const std::vector<GlobalIndex>& ghosts,
               const std::vector<int>& columnPosition);
  void receiveGhosts(const Lanes<SC>& lanes, const ScaledFactors<SC>& factors, Buffers& buffers);
  void sendSums(const Lanes<SC>& lanes, Buffers& buffers);

  int size_ = 0;
  int numGhosts_ = 0;
  PairedMatrix<SC> rows_;
  std::vector<std::array<int, 2>> sources_;

  std::vector<int> originalStarts_, originalColumns_;
  std::vector<GlobalIndex> originalColumnMap_;

  Teuchos::RCP<const Tpetra::Import<>> importer_;  // Null if no rank has ghosts.
  std::vector<int> boundary_;                      // The positions that other ranks read.
  SparseRows ghostColumns_;                        // For each ghost, the rows that read it.
  std::vector<SC> ghostValues_;                    // Conjugated.
  std::map<int, Buffers> buffers_;                 // By number of vectors.
};

}  // namespace RBiCG::Details

#endif  // RBICG_SCALED_MATRIX_HPP
