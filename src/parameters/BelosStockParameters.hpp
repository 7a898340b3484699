/// \file
/// \brief The parameters of Belos's other solvers, which a list may keep when its solver changes.
#ifndef BELOS_STOCK_PARAMETERS_HPP
#define BELOS_STOCK_PARAMETERS_HPP

#include <string>
#include <utility>
#include <vector>

#include "parameters/BelosParameterSchema.hpp"

namespace Belos::Details {

/// \brief Declares them valid. Returns a warning for each value that these solvers cannot honour.
inline std::vector<std::string> skipStockParameters(ParameterReader& reader) {
  // These say how another solver gets to the same solution. "number of equations" is MueLu's,
  // but some codes put it into their solver's list as well.
  for (const char* name : {"Adaptive Block Size",
                           "Add Roots",
                           "Assert Positive Definiteness",
                           "Block Size",
                           "CholeskyQR",
                           "CholeskyQR2",
                           "Compute Ritz Values on Fly",
                           "Damp Poly",
                           "Damped Poly",
                           "Deflation Quorum",
                           "Fold Convergence Detection Into Allreduce",
                           "Implicit Tolerance Scale Factor",
                           "Initialize Diagonal",
                           "Max Orthogonalization Passes",
                           "Max Size For Condest",
                           "Maximum Degree",
                           "Maximum Restarts",
                           "Num Deflated Blocks",
                           "Num Saved Blocks",
                           "Orthogonalization",
                           "Orthogonalization Constant",
                           "Orthogonalization Parameters",
                           "Outer Solver",
                           "Polynomial Tolerance",
                           "Polynomial Type",
                           "Random RHS",
                           "Reorthogonalize Blocks",
                           "Show Maximum Residual Norm Only",
                           "Step Size",
                           "Term Iter Max",
                           "Use Single Reduction",
                           "User Status Tests Combo Type",
                           "number of equations"})
    reader.find(name);

  struct Unmet {
    const char* name;
    const char* harmlessValue;
    const char* consequence;
  };
  constexpr const char* kOwnTest = "the solve ends by \"Convergence Tolerance\" alone";
  std::vector<std::string> warnings;
  for (const auto& [name, harmlessValue, consequence] : std::initializer_list<Unmet>{
           {"Estimate Condition Number", "false", "no condition number is estimated"},
           {"Flexible Gmres", "false", "the preconditioner must be the same in every iteration"},
           {"Keep Hessenberg", "false", "there is no Hessenberg matrix"},
           {"Keep Diagonal", "false", "no diagonal is kept"},
           {"Compute Ritz Values", "false", "the only Ritz values are those of getStatistics()"},
           {"Lambda", "false", "the system is not regularized"},
           {"Residual Norm", "twonorm", "residuals are measured in the 2-norm"},
           {"User Defined Residual Scaling", "",
            "residuals are scaled by \"Explicit Residual Scaling\""},
           {"User Status Tests", "", kOwnTest},
           {"Outer Solver Params", "", kOwnTest},
           {"Condition Limit", "", kOwnTest},
           {"Rel RHS Err", "", kOwnTest},
           {"Rel Mat Err", "", kOwnTest}}) {
    const Teuchos::ParameterEntry* entry = reader.find(name);
    if (entry == nullptr) continue;
    const std::string value = lowerCase(Teuchos::toString(entry->getAny()));
    const bool isHarmless = entry->isList()
                                ? Teuchos::getValue<Teuchos::ParameterList>(*entry).numParams() == 0
                                : value == harmlessValue || parseNumber(value) == 0.0;
    if (!isHarmless)
      warnings.push_back('"' + std::string(name) + "\" is ignored: " + consequence + '.');
  }
  return warnings;
}

}  // namespace Belos::Details

#endif  // BELOS_STOCK_PARAMETERS_HPP
