/// \file
/// \brief A Thyra operator that solves by RBiCG or RBiCGStab.
#ifndef RBICG_LINEAR_OP_WITH_SOLVE_HPP
#define RBICG_LINEAR_OP_WITH_SOLVE_HPP

#include <memory>
#include <string>

#include "RBiCG_SystemResult.hpp"
#include "ThyraTpetra.hpp"
#include "Thyra_LinearOpWithSolveBase.hpp"
#include "parameters/BelosRecyclingOptions.hpp"

namespace RBiCG::Details {

/// \brief Whether the solver or its named sequence, and not Stratimikos, keeps the factors of Auto.
inline bool hasOwnSource(const Belos::Details::RecyclingOptions& options) {
  return !options.sequenceName.empty() || !options.isPreconditionerGiven();
}

class LinearOpWithSolve : public virtual Thyra::LinearOpWithSolveBase<double> {
 public:
  LinearOpWithSolve();
  ~LinearOpWithSolve() override;

  /// \brief The recycle spaces stay.
  void initialize(const std::string& solverName, const Belos::Details::RecyclingOptions& options,
                  const ThyraSystem& system);
  /// \brief Lets go of the operators. The recycle spaces stay.
  void uninitialize() { initialize(solverName_, options_, {}); }

  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> range() const override;
  Teuchos::RCP<const Thyra::VectorSpaceBase<double>> domain() const override;
  std::string description() const override;

 private:
  using Criteria = Teuchos::Ptr<const Thyra::SolveCriteria<double>>;
  struct Request;
  struct Solvers;

  bool opSupportedImpl(Thyra::EOpTransp mode) const override;
  void applyImpl(Thyra::EOpTransp mode, const ThyraVectors& x, const Teuchos::Ptr<ThyraVectors>& y,
                 double alpha, double beta) const override;

  bool solveSupportsImpl(Thyra::EOpTransp mode) const override;
  bool solveSupportsNewImpl(Thyra::EOpTransp mode, Criteria criteria) const override;
  bool solveSupportsSolveMeasureTypeImpl(Thyra::EOpTransp mode,
                                         const Thyra::SolveMeasureType& measure) const override;
  Thyra::SolveStatus<double> solveImpl(Thyra::EOpTransp mode, const ThyraVectors& b,
                                       const Teuchos::Ptr<ThyraVectors>& x,
                                       Criteria criteria) const override;

  SystemResult solveWithGiven(const Request& request, ThyraVectors& x, const ThyraVectors& b) const;
  SystemResult solveWithOwn(const Request& request, ThyraVectors& x, const ThyraVectors& b) const;
  void requireInitialized() const;

  std::string solverName_;
  Belos::Details::RecyclingOptions options_;
  ThyraSystem system_;
  std::unique_ptr<Solvers> solvers_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_LINEAR_OP_WITH_SOLVE_HPP
