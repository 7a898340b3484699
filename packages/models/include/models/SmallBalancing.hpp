/// \file
/// \brief Scales the states and equations of a small model to a like size.
#ifndef RBICG_SMALL_BALANCING_HPP
#define RBICG_SMALL_BALANCING_HPP

#include <RBiCG_ReducedModel.hpp>
#include <vector>

namespace RBiCG::Details {

/// \brief Orthogonal transformations err in proportion to the largest entry. A projection has rough
/// directions, whose entries are many powers of ten above those that matter.
struct SmallBalancing {
  explicit SmallBalancing(const ReducedModel& given);

  std::vector<double> rows, columns;  ///< Powers of two.
  ReducedModel model;                 ///< With the same G.
};

}  // namespace RBiCG::Details

#endif  // RBICG_SMALL_BALANCING_HPP
