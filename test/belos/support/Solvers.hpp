/// \file
/// \brief The solvers on the tests' own vector type, compiled once.
#ifndef RBICG_TEST_BELOS_SOLVERS_HPP
#define RBICG_TEST_BELOS_SOLVERS_HPP

#include "BelosRBiCGSolMgr.hpp"
#include "BelosRBiCGStabSolMgr.hpp"
#include "Solver.hpp"
#include "Vectors.hpp"

namespace RBiCG::Test {

using PlainProblem = Belos::LinearProblem<Scalar, Vectors, Operator>;
using DualProblem = Belos::DualLinearProblem<Scalar, Vectors, Operator>;
using Manager = Belos::RecyclingSolMgr<Scalar, Vectors, Operator>;
using RBiCGManager = Belos::RBiCGSolMgr<Scalar, Vectors, Operator>;
using StabManager = Belos::RBiCGStabSolMgr<Scalar, Vectors, Operator>;
using Space = Belos::RecycleSpace<Scalar, Vectors>;

/// \brief Set, and a DualLinearProblem only if the system has a dual side.
Teuchos::RCP<PlainProblem> problemOf(const System& system);
Outcome solveWith(Manager& manager, const System& system);

}  // namespace RBiCG::Test

#define RBICG_TEST_CLASS(PREFIX, NAME)                                         \
  PREFIX template class Belos::NAME<RBiCG::Test::Scalar, RBiCG::Test::Vectors, \
                                    RBiCG::Test::Operator>;
#define RBICG_TEST_BUILDER(PREFIX, NAME) \
  PREFIX template class Belos::Details::NAME<RBiCG::Test::Scalar, RBiCG::Test::Vectors>;
#define RBICG_TEST_SOLVERS(PREFIX)               \
  RBICG_TEST_CLASS(PREFIX, RecyclingIteration)   \
  RBICG_TEST_CLASS(PREFIX, RBiCGIter)            \
  RBICG_TEST_CLASS(PREFIX, RBiCGStabIter)        \
  RBICG_TEST_CLASS(PREFIX, RecyclingSolMgr)      \
  RBICG_TEST_CLASS(PREFIX, RBiCGSolMgr)          \
  RBICG_TEST_CLASS(PREFIX, PlainBiCGSolMgr)      \
  RBICG_TEST_CLASS(PREFIX, RBiCGStabSolMgr)      \
  RBICG_TEST_BUILDER(PREFIX, SharedSpaceBuilder) \
  RBICG_TEST_BUILDER(PREFIX, TwoSidedSpaceBuilder)
RBICG_TEST_SOLVERS(extern)

#endif  // RBICG_TEST_BELOS_SOLVERS_HPP
