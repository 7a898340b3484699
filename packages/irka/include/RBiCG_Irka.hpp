/// \file
/// \brief Model reduction by the iterative rational Krylov algorithm.

#ifndef RBICG_IRKA_HPP
#define RBICG_IRKA_HPP

#include <RBiCG_PartsSolver.hpp>
#include <RBiCG_ReducedModel.hpp>
#include <Teuchos_ParameterList.hpp>
#include <functional>
#include <limits>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace RBiCG {

/// \brief E x' = A x + B u, y = C x + D u, with everything on A's row map.
struct LinearModel {
  Teuchos::RCP<const CrsMatrix<double>> E;              ///< Null for the identity.
  Teuchos::RCP<const CrsMatrix<double>> A;              ///< Fill complete, as E.
  Teuchos::RCP<const MultiVector<double>> B;            ///< One column for each input.
  Teuchos::RCP<const MultiVector<double>> CTransposed;  ///< One column for each output.
  DenseMatrix D{};                   ///< outputs x inputs, on every rank; empty stands for zero.
  std::vector<std::string> notes{};  ///< On where the model came from. The result repeats them.
};

/// \brief M q'' + damping q' + K q = B u, y = C q + Cv q' + D u, with everything on K's row map.
struct SecondOrderModel {
  Teuchos::RCP<const CrsMatrix<double>> M;                 ///< Fill complete, as the next two.
  Teuchos::RCP<const CrsMatrix<double>> damping;           ///< Null for none.
  Teuchos::RCP<const CrsMatrix<double>> K;                 ///< The stiffness.
  Teuchos::RCP<const MultiVector<double>> B;               ///< One column for each input.
  Teuchos::RCP<const MultiVector<double>> CTransposed;     ///< Null if Cv alone gives the outputs.
  DenseMatrix D{};                                         ///< As in LinearModel.
  Teuchos::RCP<const MultiVector<double>> CvTransposed{};  ///< Null for none.
};

/// \brief A model with the same transfer function, in whose states each position is followed by its
/// velocity. Collective.
/// \throws InputError if the parts do not fit each other.
LinearModel firstOrderForm(const SecondOrderModel& model);
/// \brief The form that suits these parameters of reduceModel(). For "One Sided", E holds K and M,
/// so that the projection stays stable; K must then be regular.
LinearModel firstOrderForm(const SecondOrderModel& model, const Teuchos::ParameterList& params);

/// \brief Why IRKA ended.
enum class IrkaStatus {
  Converged,         ///< The model has settled, and the full one bears out its error.
  StepLimit,         ///< "Maximum Steps" was reached.
  Cycle,             ///< The shifts return to earlier values without settling.
  InnerSolveFailed,  ///< The model is that of the step before; the notes say what failed.
  Unstable,  ///< The shifts have settled on a model with unstable poles that the full one lacks.
  TargetMissed,  ///< No order was found that meets the "Target Error".
  Unverified     ///< Solves with the full model did not bear out the estimate of the error.
};

/// \brief The status in lower-case words, such as "step limit".
std::string toString(IrkaStatus status);

/// \brief One full-size step: the solves at its shifts, and the projection.
struct IrkaStep {
  std::vector<std::complex<double>> shifts;  ///< By ascending magnitude.
  std::vector<int> iterations;  ///< For each shift. The second of a conjugate pair has 0.
  double innerTolerance = 0;    ///< What the solves were asked for.
  double change = 0;            ///< The largest relative change to the next step's shifts.
};

/// \brief The largest singular values of the transfer functions at s = i w.
struct FrequencyResponse {
  std::vector<double> frequencies;  ///< w, ascending; empty unless asked for.
  std::vector<double> full;         ///< Of G; NaN where a solve failed.
  std::vector<double> reduced;      ///< Of G_r.
  std::vector<double> error;        ///< Of G - G_r.
};

/// \brief The same on every rank.
struct IrkaResult {
  IrkaStatus status = IrkaStatus::StepLimit;  ///< Why IRKA ended.
  ReducedModel model;                         ///< From the last step, and real.
  std::vector<IrkaStep> steps;                ///< The model interpolates at the last one's shifts.
  std::vector<std::complex<double>> poles;    ///< Of the model, by ascending magnitude.
  int unstablePoles = 0;  ///< How many have a real part of 0 or more, or lie outside the unit
                          ///< circle in discrete time.
  int keptPoles = 0;      ///< How many are the full model's own, kept because they are not stable.
  int fullSolves = 0;     ///< All pairs that were solved at full size.
  /// \brief Of the relative H2 error, without D and the kept poles. NaN for the Classic method.
  double estimatedError = std::numeric_limits<double>::quiet_NaN();
  int cycleLength = 0;  ///< In steps, if the status is Cycle.
  /// \brief The 2-norm of F in section 5.2 of the paper: the model interpolates one with A + F.
  double backwardError = 0;
  /// \brief The largest part of a relative residual within the other side's basis. The backward
  /// error is exact if this is 0.
  double petrovGalerkinDefect = 0;
  double valueError = 0;           ///< The largest relative error in G b and c^T G at the shifts.
  double derivativeError = 0;      ///< The same for c^T G' b.
  FrequencyResponse response;      ///< If "Frequency Points" is set.
  double setupSeconds = 0;         ///< All work on preconditioners.
  std::vector<std::string> notes;  ///< What a user should know, in sentences.
  Teuchos::ParameterList parameters;  ///< Everything in effect; it reproduces the run.
  /// \brief The estimated relative H2 error of each output alone. NaN for the Classic method.
  std::vector<double> errorsByOutput;
  /// \brief Relative, for constant inputs. NaN if the model has no steady state.
  double steadyStateError = std::numeric_limits<double>::quiet_NaN();
  Teuchos::RCP<const MultiVector<double>> V;  ///< The projection's basis: x is near V x_r.
  Teuchos::RCP<const MultiVector<double>> W;  ///< That of the other side: E_r is W^T E V.
  /// \brief Whether the model is a balanced truncation of the surrogate. It then interpolates
  /// nowhere, the figures on that are NaN, and its one step lists all solves.
  bool isTruncation = false;

  /// \brief Summed over the steps, for each place in the order of magnitude.
  std::vector<int> iterationsByShift() const;
  /// \brief Over all steps and shifts, without those for the error estimates.
  int iterations() const;
};

/// \brief A solve of the first step ran out of iterations, so there is no model. Collective.
class InnerSolveError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// \brief Ways to watch and to change reduceModel().
struct IrkaHooks {
  /// \brief Called on every rank after each step.
  std::function<void(const IrkaStep&)> onStep;
  /// \brief Makes the solvers for the shifted systems, such as direct ones.
  std::function<std::unique_ptr<PartsSolver>(const Teuchos::ParameterList&, bool isComplex)>
      createSolver = PartsSolver::create;
};

/// \brief Reduces a model to one that is locally optimal in the H2 norm. Collective.
///
/// \param model With several inputs or outputs, it is interpolated along tangential directions.
/// \param params Those of PartsSolver, and the sublist "IRKA" with those of IrkaOptions. Unless
///        "Solver" has a "Convergence Tolerance", the solves are as accurate as each step needs.
/// \param hooks Optional.
/// \throws InputError for sizes or shifts that do not fit, a singular pencil, a transfer function
///         that grows with s, or more unstable poles than the order has room for.
/// \throws InnerSolveError
/// \throws Teuchos::Exceptions::InvalidParameter
IrkaResult reduceModel(const LinearModel& model, const Teuchos::ParameterList& params,
                       const IrkaHooks& hooks = {});

}  // namespace RBiCG

#endif  // RBICG_IRKA_HPP
