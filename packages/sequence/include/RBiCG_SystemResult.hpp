/// \file
/// \brief The outcome of one pair of systems in a sequence.
#ifndef RBICG_SYSTEM_RESULT_HPP
#define RBICG_SYSTEM_RESULT_HPP

#include "BelosSystemResult.hpp"

namespace RBiCG {

using FailureCause = Belos::FailureCause;  ///< What kept a solve from converging.
using SystemResult = Belos::SystemResult;  ///< The outcome of one pair of systems.
using Belos::toString;

}  // namespace RBiCG

#endif  // RBICG_SYSTEM_RESULT_HPP
