/// \file
/// \brief Full-size solves that teach the surrogate, and test it.
#ifndef RBICG_SAMPLER_HPP
#define RBICG_SAMPLER_HPP

#include "surrogate/UnstablePoles.hpp"

namespace RBiCG::Details {

/// \brief All members are collective.
class Sampler {
 public:
  /// The arguments must outlive this object.
  Sampler(Pencil& pencil, SolverPool& pool, Surrogate& surrogate, const UnstablePoles& unstable)
      : pencil_(pencil), pool_(pool), surrogate_(surrogate), unstable_(unstable) {}

  /// \brief Moves the points off the unstable poles, and gives them guesses.
  void prepare(InterpolationPoints& points);
  /// \brief Takes in points that have been solved.
  void learnFrom(const InterpolationPoints& points);

  /// \brief Solves at each shift, for a new mixture of the inputs and one of the outputs.
  /// \return For each, how far the surrogate was from the full G before, in the Frobenius norm as
  ///         that mixture suggests it. NaN where the solve failed.
  std::vector<double> sampleAt(const Shifts& shifts);
  /// \brief How many shifts are worth one new decomposition of the surrogate.
  int batchSize() const;

  /// \brief Where the surrogate has solutions, or has tried to get them.
  const Shifts& visited() const { return visited_; }
  /// \brief All that sampleAt() has done, as one step.
  IrkaStep asStep() const;

 private:
  Pencil& pencil_;
  SolverPool& pool_;
  Surrogate& surrogate_;
  const UnstablePoles& unstable_;
  Shifts visited_;
  std::vector<std::pair<std::complex<double>, int>> iterations_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_SAMPLER_HPP
