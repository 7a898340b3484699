#include "Report.hpp"

#include <Trilinos_version.h>

#include <Kokkos_Core.hpp>
#include <RBiCG_TrilinosCompat.hpp>

namespace RBiCG::Driver {

Json startReport(const std::string& command, const Teuchos::ParameterList& inEffect,
                 const Teuchos::Comm<int>& comm) {
  return {{"format", 1},
          {"command", command},
          {"version", RBICG_VERSION},
          {"trilinos", TRILINOS_VERSION_STRING},
          {"ranks", comm.getSize()},
          {"threads", Kokkos::DefaultHostExecutionSpace().concurrency()},
          {"solver", inEffect.get<std::string>("Solver Type")},
          {"preconditioner", inEffect.get<std::string>("Preconditioner Type")}};
}

Json toJson(std::complex<double> value) { return Json::array({value.real(), value.imag()}); }

Json toJson(const std::vector<std::complex<double>>& values) {
  Json array = Json::array();
  for (const auto value : values) array.push_back(toJson(value));
  return array;
}

std::string versionText() {
  return std::string("rbicg " RBICG_VERSION "\nTrilinos " TRILINOS_VERSION_STRING "\nscalars: ") +
         (kHasComplex ? "double, complex<double>" : "double; complex systems in their real form") +
         "\nexecution space: " + Tpetra::Map<>::execution_space::name();
}

}  // namespace RBiCG::Driver
