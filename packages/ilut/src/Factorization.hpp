/// \file
/// \brief Has Ifpack2 factor one matrix of one rank, and examines the result.
#ifndef RBICG_FACTORIZATION_HPP
#define RBICG_FACTORIZATION_HPP

#include <optional>

#include "RBiCG_IlutOptions.hpp"
#include "RBiCG_Types.hpp"
#include "sparse/sweeps/PlainFactors.hpp"

namespace RBiCG::Details {

/// \brief The block as a matrix of its own, on this rank alone.
template <class SC>
Teuchos::RCP<const CrsMatrix<SC>> serialMatrix(const Rows<SC>& block);

/// \brief Uses the options that Ifpack2 knows. The matrix must have rows. Does not communicate.
template <class SC>
PlainFactors<SC> runIfpack2(const Rows<SC>& matrix, const IlutOptions& options);

struct BadRow {
  int row;
  bool hasOverflowed;  ///< If not, its pivot is zero.
};

/// \brief The first row whose pivot is baseless, or whose entries overflowed.
template <class SC>
std::optional<BadRow> findBadRow(const Rows<SC>& matrix, const PlainFactors<SC>& factors,
                                 const IlutOptions& options);

/// \brief Whether the factors of the leading `size` rows and columns are right to six digits.
template <class SC>
bool isNearlyExact(const Rows<SC>& matrix, const PlainFactors<SC>& factors, int size);

}  // namespace RBiCG::Details

#endif  // RBICG_FACTORIZATION_HPP
