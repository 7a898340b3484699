// Compiled with -fvisibility=hidden. The linker then hides each symbol that this file hides.

#include "BelosMultiVecTraits_Tpetra.hpp"
#include "BelosNamedSequences.hpp"
#include "BelosPreconditionerSource.hpp"
#include "BelosRecyclingKernels.hpp"
#include "Tpetra_Operator.hpp"

namespace RBiCG::Testing {

void forgetWithHiddenSymbols(const std::string& name) { Belos::forgetSequence(name); }

bool seesTheLibraryWithHiddenSymbols() {
  using MV = Tpetra::MultiVector<double>;
  using Kernels = Belos::RecyclingKernels<double, MV>;
  return Belos::Details::Services<double, MV, Tpetra::Operator<double>>::installed().makeSource !=
             nullptr &&
         Kernels::randomize.pointer() != &Kernels::Generic::randomize;
}

}  // namespace RBiCG::Testing
