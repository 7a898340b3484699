/// \file
/// \brief The "Preconditioner Type" and the "Preconditioner" list.
#ifndef RBICG_PRECONDITIONER_OPTIONS_HPP
#define RBICG_PRECONDITIONER_OPTIONS_HPP

#include <optional>
#include <string>

#include "RBiCG_DirectFactors.hpp"
#include "RBiCG_IlutOptions.hpp"
#include "RBiCG_MultigridOptions.hpp"

namespace RBiCG::Details {

/// \brief The entries of the list for RBiCG's own types.
struct PreconditionerOptions {
  enum class Reuse { Adaptive, Always, Never, Transfers };
  enum class Precision { Auto, Double };

  IlutOptions ilut;
  DirectOptions direct;
  MultigridOptions multigrid;
  Reuse reuse = Reuse::Adaptive;
  Precision directPrecision = Precision::Auto;
  bool prefersIlut = false;

  /// \brief Where the user has chosen ILUT and set no limit, it gets all the fill that was asked
  /// for.
  std::optional<double> memoryLimitOfIlut(bool isAuto) const {
    return isAuto || direct.memoryLimit > 0 ? std::optional(direct.memoryLimit) : std::nullopt;
  }

  template <class Visitor>
  void visit(Visitor& v) {
    ilut.visit(v);
    direct.visit(v);
    v.choice("Direct Precision", directPrecision, {"Auto", "Double"},
             "Auto lets large direct factors have single precision where that saves work, and "
             "iterative refinement converges with them. The solutions are as accurate either way.");
    v.flag(
        "Prefer ILUT", prefersIlut,
        "Auto then switches from ILUT only where that fails, not where another preconditioner is "
        "cheaper. Loading a recycle space implies this, as does the driver's --save-recycle.");
    visitReuse(v);
    v.group("Multigrid", multigrid);
    multigrid.memoryLimit = direct.memoryLimit;
  }

  template <class Visitor>
  void visitReuse(Visitor& v) {
    v.choice("Reuse", reuse, {"Adaptive", "Always", "Never", "Transfers"},
             "Whether the preconditioner is kept when the matrix changes. Adaptive computes it "
             "again once that is cheaper than going on. Transfers is like Never, but multigrid "
             "keeps its restrictions and prolongations. Ifpack2's other types are computed for "
             "each matrix unless this is Always.");
  }
};

/// \brief Who tunes ILUT means ILUT, and who brings a MueLu list or levels means multigrid.
inline std::string defaultTypeFor(const Teuchos::ParameterList& list) {
  const Teuchos::ParameterList ilut = Belos::Details::writeOptions(IlutOptions(), "ILUT");
  for (auto entry = list.begin(); entry != list.end(); ++entry) {
    if (ilut.isParameter(list.name(entry))) return "ILUT";
  }
  if (!list.isSublist("Multigrid")) return "Auto";
  const Teuchos::ParameterList& multigrid = list.sublist("Multigrid");
  const bool hasList = multigrid.isSublist("MueLu") && multigrid.sublist("MueLu").numParams() > 0;
  return hasList || multigrid.isParameter("Levels") ? "Multigrid" : "Auto";
}

}  // namespace RBiCG::Details

#endif  // RBICG_PRECONDITIONER_OPTIONS_HPP
