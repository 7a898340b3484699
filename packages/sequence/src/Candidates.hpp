/// \file
/// \brief RBiCG's own types of preconditioner, among which Auto chooses.
#ifndef RBICG_CANDIDATES_HPP
#define RBICG_CANDIDATES_HPP

#include <string>
#include <vector>

#include "direct/DirectCandidate.hpp"
#include "ilut/IlutCandidate.hpp"
#include "multigrid/MultigridCandidate.hpp"
#include "preconditioner/JacobiCandidate.hpp"
#include "sequence/PreconditionerOptions.hpp"

namespace RBiCG::Details {

template <class SC>
struct OwnType {
  std::string name;  ///< As a "Preconditioner Type".
  std::unique_ptr<Candidate<SC>> (*candidate)(const CrsMatrix<SC>&, const PreconditionerOptions&,
                                              bool isAuto);
};

/// \brief From the weakest to the strongest. While a preconditioner serves, Auto weighs it only
/// against those after it.
template <class SC>
std::vector<OwnType<SC>> ownTypes() {
  return {
      {"Jacobi", [](const auto& /*A*/, const auto& /*options*/,
                    bool /*isAuto*/) { return jacobiCandidate<SC>(); }},
      {"ILUT",
       [](const auto& A, const auto& options, bool isAuto) {
         return ilutCandidate(A, options.ilut, options.memoryLimitOfIlut(isAuto));
       }},
      {"Multigrid", [](const auto& A, const auto& options,
                       bool /*isAuto*/) { return multigridCandidate(A, options.multigrid); }},
      {"Direct",
       [](const auto& /*A*/, const auto& options, bool /*isAuto*/) {
         return directCandidate<SC>(
             options.direct, options.directPrecision == PreconditionerOptions::Precision::Auto);
       }},
  };
}

}  // namespace RBiCG::Details

#endif  // RBICG_CANDIDATES_HPP
