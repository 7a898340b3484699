/// \file
/// \brief Timing one solver on one workload.

#ifndef RBICG_MEASUREMENT_HPP
#define RBICG_MEASUREMENT_HPP

#include "Workloads.hpp"

namespace RBiCG::Bench {

struct Setting {
  std::string label;
  Assignments assignments;
  std::function<std::unique_ptr<PartsSolver>(const Teuchos::ParameterList&)> create =
      [](const Teuchos::ParameterList& params) { return PartsSolver::create(params, false); };
};

struct Measurement {
  /// Creating the solver, all set-up and all solves. Infinite if it failed or was cut short.
  double seconds = HUGE_VAL;
  double setupSeconds = 0;
  int iterations = 0;
  int runs = 1;
  std::vector<SystemResult> systems{};

  bool isFinished() const { return std::isfinite(seconds); }
};

/// \param timeLimit The run is given up once it is sure to take longer.
Measurement measureOnce(const Workload& workload, const Setting& setting,
                        double timeLimit = HUGE_VAL);

/// \brief The median of an odd number of runs, `first` among them: up to 15, while they fit the
/// budget of seconds. At least three if two more fit it twice.
Measurement medianOf(const Workload& workload, const Setting& setting, const Measurement& first,
                     double budget);

}  // namespace RBiCG::Bench

#endif  // RBICG_MEASUREMENT_HPP
