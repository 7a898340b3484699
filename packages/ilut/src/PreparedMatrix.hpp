/// \file
/// \brief The user's matrix with its pivots and scales, ready to be factored.
#ifndef RBICG_PREPARED_MATRIX_HPP
#define RBICG_PREPARED_MATRIX_HPP

#include <vector>

#include "RBiCG_IlutOptions.hpp"
#include "Remainder.hpp"
#include "sparse/OwnRows.hpp"
#include "sparse/Pivoting.hpp"

namespace RBiCG::Details {

/// \brief The two marks of an M-matrix, up to the scale of its rows.
///
/// Only with both is the constant vector the smooth error that dropping harms, and only then do
/// relaxed pivots stay away from zero.
struct Likeness {
  bool hasSigns;    ///< The entries off the diagonal oppose it.
  bool hasRowSums;  ///< They do not outweigh it.
};

/// \brief Ifpack2's ILUT neither pivots nor scales, and what it drops depends on the columns'
/// units.
template <class SC>
class PreparedMatrix {
 public:
  /// \brief Collective. The row map must be the domain map.
  /// \param earlier As for choosePivoting().
  /// \throws InputError on all ranks, for an entry that is not finite.
  PreparedMatrix(const CrsMatrix<SC>& matrix, const IlutOptions& options, const Pivoting& earlier);

  const Map& map() const { return *map_; }
  const Pivoting& pivoting() const { return pivoting_; }
  /// \brief Whether a local row has nothing but zeros.
  bool isRowEmpty(int row) const;

  /// \brief How close A diag(columnScale) is to a diffusion matrix. Collective.
  /// \param isCoupled If not, each rank judges its own block.
  Likeness likenessToDiffusion(const std::vector<double>& columnScale, bool isCoupled) const;

  /// \brief The row scales that go with these column scales, for factors whose pivots are split
  /// evenly between the two sides.
  std::vector<double> rowScaleFor(const std::vector<double>& columnScale) const;

  /// \brief The matrix to factor, with these scales by unknown. Collective.
  /// \param isCoupled If not, the entries in other ranks' columns are left out.
  Remainder<SC> scaled(const std::vector<double>& rowScale, std::vector<double> columnScale,
                       bool isCoupled) const;

 private:
  Teuchos::RCP<const Map> map_;
  OwnRows<SC> rows_;
  Halo ghosts_;
  Pivoting pivoting_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PREPARED_MATRIX_HPP
