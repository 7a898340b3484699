/// \file
/// \brief The recycling solvers for Tpetra, compiled once in the library.
#ifndef RBICG_SOLVERS_HPP
#define RBICG_SOLVERS_HPP

#include "BelosRBiCGFactory.hpp"
#include "BelosTpetraAdapter.hpp"
#include "RBiCG_TpetraKernels.hpp"

namespace RBiCG {

/// \brief A pair of systems on Tpetra's types.
template <class SC>
using DualProblem = Belos::DualLinearProblem<SC, MultiVector<SC>, Operator<SC>>;
/// \brief The RBiCG manager on Tpetra's types.
template <class SC>
using Solver = Belos::RBiCGSolMgr<SC, MultiVector<SC>, Operator<SC>>;
/// \brief A recycle space on Tpetra's types.
template <class SC>
using RecycleSpace = Belos::RecycleSpace<SC, MultiVector<SC>>;

/// \brief Adds the solvers to Belos's factory. A program that links the CMake target RBiCG::tpetra
/// has this called before main().
void registerSolvers();

using Belos::forgetSequence;

}  // namespace RBiCG

/// \cond
#define RBICG_TPETRA_CLASS(PREFIX, NAME, SC) \
  PREFIX template class Belos::NAME<SC, RBiCG::MultiVector<SC>, RBiCG::Operator<SC>>;
#define RBICG_TPETRA_SOLVERS(PREFIX, SC)                                                \
  RBICG_TPETRA_CLASS(PREFIX, RecyclingIteration, SC)                                    \
  RBICG_TPETRA_CLASS(PREFIX, RBiCGIter, SC)                                             \
  RBICG_TPETRA_CLASS(PREFIX, RBiCGStabIter, SC)                                         \
  RBICG_TPETRA_CLASS(PREFIX, RecyclingSolMgr, SC)                                       \
  RBICG_TPETRA_CLASS(PREFIX, RBiCGSolMgr, SC)                                           \
  RBICG_TPETRA_CLASS(PREFIX, PlainBiCGSolMgr, SC)                                       \
  RBICG_TPETRA_CLASS(PREFIX, RBiCGStabSolMgr, SC)                                       \
  PREFIX template class Belos::Details::SharedSpaceBuilder<SC, RBiCG::MultiVector<SC>>; \
  PREFIX template class Belos::Details::TwoSidedSpaceBuilder<SC, RBiCG::MultiVector<SC>>;
#define RBICG_DECLARE_SOLVERS(SC) RBICG_TPETRA_SOLVERS(extern, SC)
RBICG_FOR_EACH_SCALAR(RBICG_DECLARE_SOLVERS)
#undef RBICG_DECLARE_SOLVERS
/// \endcond

#endif  // RBICG_SOLVERS_HPP
