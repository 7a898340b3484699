/// \file
/// \brief Timing one solver on one workload.

#ifndef RBICG_MEASUREMENT_HPP
#define RBICG_MEASUREMENT_HPP

#include "Workloads.hpp"

namespace RBiCG::Bench {

using SolverMaker = std::function<std::unique_ptr<PartsSolver>(const Teuchos::ParameterList&,
                                                               const Workload&, bool isComplex)>;

std::unique_ptr<PartsSolver> createOurs(const Teuchos::ParameterList& params,
                                        const Workload& workload, bool isComplex);

struct Setting {
  std::string label;
  Assignments assignments;
  SolverMaker create = createOurs;
  bool isWarm = false;  ///< Each solve starts from the last solutions.
};

/// \brief An iteration callback throws it to give up a run.
struct OutOfTime {};

struct Measurement {
  /// Creating the solver, all set-up and all solves. Infinite if it failed or was cut short.
  double seconds = HUGE_VAL;
  double setupSeconds = 0;
  int iterations = 0;
  int runs = 1;
  std::vector<SystemResult> systems{};

  bool isOutOfTime = false;
  double megabytes = 0;  ///< The peak, beside the workload itself.

  bool isFinished() const { return std::isfinite(seconds); }
};

/// \param timeLimit The run is given up once it is sure to take longer.
Measurement measureOnce(const Workload& workload, const Setting& setting,
                        double timeLimit = HUGE_VAL);

/// \brief Of an even number, the slower of the middle two.
Measurement medianOf(std::vector<Measurement> runs);

/// \brief The median of an odd number of runs, `first` among them: up to 15, while they fit the
/// budget of seconds. At least three if two more fit it twice.
Measurement medianOf(const Workload& workload, const Setting& setting, const Measurement& first,
                     double budget);

}  // namespace RBiCG::Bench

#endif  // RBICG_MEASUREMENT_HPP
