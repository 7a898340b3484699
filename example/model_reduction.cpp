// Reduces a heated plate with two inputs and two outputs to a few states by IRKA, and compares the
// steady outputs with those of the full model.
#include <cmath>
#include <cstdlib>

#include "RBiCG_Gallery.hpp"
#include "RBiCG_Irka.hpp"
#include "RBiCG_SequenceSolver.hpp"
#include "Teuchos_VerboseObject.hpp"
#include "Tpetra_Core.hpp"
#include "Tpetra_CrsMatrix.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.

  const auto plate = RBiCG::Gallery::heatTransfer(30, 0, Tpetra::getDefaultComm());
  Teuchos::ParameterList params;
  params.sublist("IRKA").set("Order", 6).set("Convergence Tolerance", 1e-4);
  const RBiCG::IrkaResult result =
      RBiCG::reduceModel({plate.E, plate.A, plate.B, plate.CTransposed}, params);
  out << toString(result.status) << " after " << result.steps.size() << " steps and "
      << result.iterations() << " iterations\n";
  if (result.status != RBiCG::IrkaStatus::Converged || result.unstablePoles > 0)
    return EXIT_FAILURE;

  // G(0) = -C A^-1 B
  const RBiCG::ComplexMatrix gain = result.model.transferFunction(0);
  RBiCG::SequenceSolver<double> solver;
  for (int input = 0; input < 2; ++input) {
    const auto x = Teuchos::rcp(new Tpetra::Vector<double>(plate.A->getDomainMap()));
    const auto solved = solver.solve({plate.A, x, plate.B->getVector(input)});
    if (solved.status != Belos::SolveStatus::Converged) return EXIT_FAILURE;
    for (int output = 0; output < 2; ++output) {
      const double full = -plate.CTransposed->getVector(output)->dot(*x);
      const double reduced = gain.real(output, input);
      out << "input " << input << " to output " << output << ": " << full << ", reduced " << reduced
          << "\n";
      if (!(std::abs(full - reduced) < 1e-3 * gain.norm())) return EXIT_FAILURE;
    }
  }
  return EXIT_SUCCESS;
}
