/// \file
/// \brief The parameters of IRKA.

#ifndef RBICG_IRKA_OPTIONS_HPP
#define RBICG_IRKA_OPTIONS_HPP

#include <complex>
#include <string>
#include <vector>

namespace RBiCG {

/// \brief The "IRKA" sublist. visit() gives the names and their meaning.
struct IrkaOptions {
  /// \brief Which earlier solve hands its recycle space to a shift; section 5.3 of the paper.
  enum class Strategy { SameShift, AcrossShifts, NearestShift, None };
  /// \brief What gives the next shifts.
  enum class Method { Surrogate, Classic };

  int order = 0;                            ///< "Order"
  std::string initialShifts;                ///< "Initial Shifts"
  double tolerance = 1e-6;                  ///< "Convergence Tolerance"
  int maxSteps = 200;                       ///< "Maximum Steps"
  Strategy strategy = Strategy::SameShift;  ///< "Recycling Strategy"
  int recycledShifts = -1;                  ///< "Recycled Shifts"
  int keptSolvers = 12;                     ///< "Kept Solvers"
  int frequencyPoints = 0;                  ///< "Frequency Points"
  double lowestFrequency = 0;               ///< "Lowest Frequency"
  double highestFrequency = 0;              ///< "Highest Frequency"
  Method method = Method::Surrogate;        ///< "Method"
  double targetError = 0;                   ///< "Target Error"
  int surrogateSize = 0;                    ///< "Surrogate Size"
  double bandLow = 0;                       ///< "Band Low"
  double bandHigh = 0;                      ///< "Band High"
  bool matchesSteadyState = false;          ///< "Match Steady State"
  bool isOneSided = false;                  ///< "One Sided"
  double samplingTime = 0;                  ///< "Sampling Time"
  bool balancesPorts = true;                ///< "Balance Ports"

  /// \brief Lists the parameters for Belos::Details::readOptions() and writeOptions().
  template <class Visitor>
  void visit(Visitor& v) {
    v.number("Order", order, {0, 2000},
             "The number r of states in the reduced model. 0 takes the number of initial shifts.");
    v.number("Target Error", targetError, {0.0, 1.0},
             "In place of an order: the smallest whose estimated relative H2 error is below this.");
    v.number("Band Low", bandLow, {0.0},
             "The lowest frequency that matters, in radians per unit of time.");
    v.number("Band High", bandHigh, {0.0},
             "The highest. Errors are then measured in this band alone. 0 stands for no band.");
    v.flag("Match Steady State", matchesSteadyState,
           "Makes the reduced model exact for constant inputs.");
    v.flag("One Sided", isOneSided, "Projects with W = V, which keeps a passive model passive.");
    v.number("Sampling Time", samplingTime, {0.0},
             "Above 0, the model is E x[k+1] = A x[k] + B u[k], and so is the reduced one.");
    v.flag("Balance Ports", balancesPorts,
           "Scales the inputs and outputs to equal weight in the error, if their gains differ over "
           "a thousandfold.");
    v.choice("Method", method, {"Surrogate", "Classic"},
             "Surrogate runs IRKA on a small projection of the model between the full-size steps. "
             "Classic is the paper's.");
    v.number(
        "Surrogate Size", surrogateSize, {0},
        "The most vectors in the surrogate's basis. 0 is 20 r + 60, and the least is 8 r + 16.");
    v.text("Initial Shifts", initialShifts,
           "r distinct numbers, closed under conjugation, such as \"0.1 2+3i 2-3i\". If empty, "
           "they come from the surrogate's dominant poles, or for Classic from the poles' range.");
    v.number("Convergence Tolerance", tolerance, {0.0},
             "IRKA stops when no shift changes by more than this share of itself.");
    v.number("Maximum Steps", maxSteps, {1},
             "The most steps that solve with the full model. After these, the last model is the "
             "result.");
    v.choice("Recycling Strategy", strategy,
             {"Same Shift", "Across Shifts", "Nearest Shift", "None"},
             "A solve recycles from the same shift in the last step, from the shift before it in "
             "this step, or from the nearest shift of either.");
    v.number("Recycled Shifts", recycledShifts, {-1},
             "Only the solves at this many smallest shifts use a recycle space; a conjugate pair "
             "counts once. With -1, each solver finds out whether recycling pays.");
    v.number("Kept Solvers", keptSolvers, {1},
             "At most this many recycle spaces and preconditioners are kept. Further shifts share "
             "a solver that does not recycle.");
    v.number("Frequency Points", frequencyPoints, {0, 100000},
             "Compares the full and the reduced model at this many frequencies.");
    v.number("Lowest Frequency", lowestFrequency, {0.0},
             "In radians per unit of time. 0 is a tenth of the smallest shift.");
    v.number("Highest Frequency", highestFrequency, {0.0}, "0 is ten times the largest shift.");
  }
};

/// \brief Reads a list such as "1e-5, 2+3i, 2-3i". Blanks, commas and braces separate; j may stand
/// for i.
/// \throws InputError
std::vector<std::complex<double>> parseShifts(const std::string& text);

}  // namespace RBiCG

#endif  // RBICG_IRKA_OPTIONS_HPP
