/// \file
/// \brief Has Ifpack2 factor a rank's block, and rearranges the result.
#ifndef RBICG_FACTORIZATION_HPP
#define RBICG_FACTORIZATION_HPP

#include <stdexcept>

#include "RBiCG_IlutOptions.hpp"
#include "ilut/ScaledFactors.hpp"
#include "ilut/SparseRows.hpp"

namespace RBiCG::Details {

class BadPivot : public std::runtime_error {
 public:
  explicit BadPivot(int where) : std::runtime_error("bad pivot"), position(where) {}
  int position;
};

/// \brief Fills in the scales and triangles of `factors`, whose orders are set. Does not
/// communicate. \param block Already permuted; its sources point into `values`. \throws BadPivot
template <class SC>
void factorBlock(const SparseRows& block, const SC* values, const IlutOptions& options,
                 ScaledFactors<SC>& factors);

}  // namespace RBiCG::Details

#endif  // RBICG_FACTORIZATION_HPP
