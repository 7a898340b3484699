/// \file
/// \brief Tells whether a matrix's pattern has changed.
#ifndef RBICG_PATTERN_DIGEST_HPP
#define RBICG_PATTERN_DIGEST_HPP

#include <cstdint>

#include "RBiCG_Types.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "Tpetra_CrsMatrix.hpp"

namespace RBiCG::Details {

struct PatternDigest {
  double entries = 0;
  unsigned long long hash = 0;

  /// \brief Collective.
  template <class SC>
  static PatternDigest of(const CrsMatrix<SC>& matrix) {
    constexpr std::uint64_t kOddMultiplier = 0x9e3779b97f4a7c15ULL;
    const auto graph = matrix.getLocalMatrixHost().graph;
    unsigned long long own = 0;
    for (std::size_t e = 0; e < graph.entries.size(); ++e)
      own += (e * kOddMultiplier | 1U) * (e ^ graph.entries(e));
    PatternDigest digest{static_cast<double>(matrix.getGlobalNumEntries())};
    Teuchos::reduceAll(*matrix.getComm(), Teuchos::REDUCE_SUM, 1, &own, &digest.hash);
    return digest;
  }
};

}  // namespace RBiCG::Details

#endif  // RBICG_PATTERN_DIGEST_HPP
