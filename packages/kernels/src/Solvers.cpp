#include "RBiCG_Solvers.hpp"

#include "kernels/BelosRowThreads.hpp"
#include "kernels/HostThreads.hpp"

#define RBICG_INSTANTIATE(SC) RBICG_TPETRA_SOLVERS(, SC)
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

namespace {

template <class SC>
bool installKernels() {
  using Installed = Belos::RecyclingKernels<SC, RBiCG::MultiVector<SC>>;
  Installed::run = &RBiCG::TpetraKernels<SC>::run;
  Installed::allocate = &RBiCG::TpetraKernels<SC>::allocate;
  Installed::randomize = &RBiCG::TpetraKernels<SC>::randomize;
  Belos::Details::RowThreads::sum = &RBiCG::Details::sumOverRows;
  return true;
}

// In this file, so that even a static library gives them to every program that uses the solvers.
#define RBICG_INSTALL(SC) installKernels<SC>()&&
[[maybe_unused]] const bool kAreKernelsInstalled = RBICG_FOR_EACH_SCALAR(RBICG_INSTALL) true;
#undef RBICG_INSTALL

}  // namespace
