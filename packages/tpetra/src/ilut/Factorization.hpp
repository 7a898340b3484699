/// \file
/// \brief Has Ifpack2 factor one matrix of one rank, and examines the result.
#ifndef RBICG_FACTORIZATION_HPP
#define RBICG_FACTORIZATION_HPP

#include <optional>

#include "RBiCG_IlutOptions.hpp"
#include "sweeps/PlainFactors.hpp"

namespace RBiCG::Details {

/// \brief Uses the options that Ifpack2 knows. The matrix must have rows. Does not communicate.
template <class SC>
PlainFactors<SC> runIfpack2(const Rows<SC>& matrix, const IlutOptions& options);

/// \brief The first row whose pivot is baseless, or whose entries overflowed.
template <class SC>
std::optional<int> findBadRow(const Rows<SC>& matrix, const PlainFactors<SC>& factors,
                              const IlutOptions& options);

/// \brief Whether the factors of the leading `size` rows and columns are right to six digits.
template <class SC>
bool isNearlyExact(const Rows<SC>& matrix, const PlainFactors<SC>& factors, int size);

}  // namespace RBiCG::Details

#endif  // RBICG_FACTORIZATION_HPP
