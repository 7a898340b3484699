/// \file
/// \brief An incomplete factorization, in the form that the paired sweeps read.
#ifndef RBICG_SCALED_FACTORS_HPP
#define RBICG_SCALED_FACTORS_HPP

#include <optional>
#include <vector>

#include "sparse/Halo.hpp"
#include "sparse/sweeps/PairedMatrix.hpp"
#include "sparse/sweeps/PlainFactors.hpp"

namespace RBiCG::Details {

/// \brief Rows that waited for the stage before, and the messages that lead to them.
///
/// The border of that earlier stage has slots, numbered on from the rank's own rows. A slot's row
/// in the lower triangle makes a sum for the unknown's owner, and its column in the upper one takes
/// the owner's value.
struct LaterStage {
  int firstRow;
  int lastRow;  ///< One past the end.
  int firstSlot;
  Halo halo;  ///< From the slots to rows of this stage or a later one.

  /// \brief Copies the owners' rows of an array with `width` lanes into its slots.
  template <class SC>
  void fillSlots(SC* array, int width) const {
    halo.fillSlots(array, firstSlot, width);
  }
};

/// \brief Sr Pr A Pc^T Sc is close to L U, and both L and U have unit diagonals.
///
/// |Sr| = |Sc| = |D|^-1/2 for the pivots D, which splits them evenly between the two sides. It also
/// brings the factors' entries near 1, so single precision holds them whatever the scale of A.
template <class SC>
struct ScaledFactors {
  std::vector<int> rowOrder, columnOrder;  ///< The local index at each position.
  std::vector<int> slabStarts{0, 0};       ///< As in SlabOrder, for the first stage.
  std::vector<LaterStage> laterStages;     ///< As many on every rank.
  /// Where the rows of the later stages are in a vector between the factors. Their stages depend on
  /// the fill, but their places do not, so a recycle space outlives a new factorization.
  std::vector<int> latePlaces;
  std::vector<SC> rowScale, columnScale;
  PairedMatrix<SC> lower;  ///< L beside U^H, without the diagonal.
  PairedMatrix<SC> upper;  ///< U beside L^H.
  bool isSingle = false;

  int size() const { return static_cast<int>(rowOrder.size()); }
  int firstLateRow() const { return size() - static_cast<int>(latePlaces.size()); }
};

/// \brief Sets the scales and triangles of `factors`. Does not communicate.
/// \param plain Square, with the slots' rows and their owners' pivots.
/// \param wantsSingle None for single precision where it pays.
template <class SC>
void scaleAndPair(PlainFactors<SC> plain, std::optional<bool> wantsSingle,
                  ScaledFactors<SC>& factors);

}  // namespace RBiCG::Details

#endif  // RBICG_SCALED_FACTORS_HPP
