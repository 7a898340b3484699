/// \file
/// \brief The smallest order that meets a target, with few tries.
#ifndef RBICG_ORDER_SEARCH_HPP
#define RBICG_ORDER_SEARCH_HPP

#include <functional>

#include "surrogate/Surrogate.hpp"

namespace RBiCG::Details {

/// \brief Takes the error to be a multiple of the next Hankel value, and learns the factor from
/// each try. Collective.
/// \param errorAt Infinite if the order gives no stable model. It must leave the surrogate alone.
/// \return An order above `tooSmall`; `largest` if no smaller one will do.
int smallestOrder(Surrogate& surrogate, double target, int tooSmall, int largest,
                  const std::function<double(int)>& errorAt);

}  // namespace RBiCG::Details

#endif  // RBICG_ORDER_SEARCH_HPP
