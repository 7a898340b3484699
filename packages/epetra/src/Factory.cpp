#include <vector>

#include "EpetraSource.hpp"
#include "Epetra_Comm.h"
#include "kernels/FusedPass.hpp"
#include "tpetra/SequenceLifetime.hpp"
#ifdef EPETRA_MPI
#include "Epetra_MpiComm.h"
#endif

namespace RBiCG {
namespace {

struct EpetraAccess {
  static auto columnsOf(const Epetra_MultiVector& vectors) {
    return [columns = vectors.Pointers()](int j) { return columns[j]; };
  }
  static int rowsOf(const Epetra_MultiVector& vectors) { return vectors.MyLength(); }

  static void sumOverRanks(const Epetra_MultiVector& vectors, std::vector<double>& sums) {
    if (!vectors.DistributedGlobal()) return;
    std::vector<double> own = sums;
    vectors.Comm().SumAll(own.data(), sums.data(), static_cast<int>(own.size()));
  }
};

std::string joinEpetraSequence([[maybe_unused]] const std::string& name,
                               [[maybe_unused]] const Epetra_MultiVector& vectors) {
#ifdef EPETRA_MPI
  if (const auto* mpi = dynamic_cast<const Epetra_MpiComm*>(&vectors.Comm()))
    return Details::joinSequenceOn(name, mpi->Comm());
#endif
  return Details::joinSerialSequence();
}

}  // namespace

void registerEpetraSolvers() {
  using Services = Belos::Details::Services<double, Epetra_MultiVector, Epetra_Operator>;
  Belos::registerRBiCG<double, Epetra_MultiVector, Epetra_Operator>();
  Belos::RecyclingKernels<double, Epetra_MultiVector>::run =
      &Details::FusedPass<double, Epetra_MultiVector, EpetraAccess>::run;
  Services::installed().makeSource = &Details::makeEpetraSource;
  Services::installed().joinSequence = &joinEpetraSequence;
}

}  // namespace RBiCG
