/// \file
/// \brief A reduced model's error, from a surrogate that solves with the full model have borne out.
#ifndef RBICG_ERROR_CHECK_HPP
#define RBICG_ERROR_CHECK_HPP

#include <deque>
#include <functional>
#include <optional>

#include "surrogate/Sampler.hpp"

namespace RBiCG::Details {

/// \brief Below this relative error, a model is as exact as rounding lets it be.
inline constexpr double kExactError = 1e-10;

/// \brief Above this one, a note calls it poor.
inline constexpr double kPoorError = 0.1;

/// \brief The same on every rank.
class Accuracy {
 public:
  /// \brief Nothing is known.
  Accuracy() = default;
  /// \brief The distance to the surrogate. Collective.
  /// \param doubt The surrogate's own relative error.
  Accuracy(const ReducedModel& reduced, Surrogate& surrogate, const PortUnits& units, double doubt);

  /// \brief The relative H2 error, in the user's units.
  double error() const { return error_; }
  /// \brief The larger of that and the error with the ports as the pencil weighs them.
  double worstError() const { return worstError_; }
  const std::vector<double>& errorsByOutput() const { return byOutput_; }
  double doubt() const { return doubt_; }
  /// \brief Whether the full model has agreed with the surrogate, to the model's error or to
  /// rounding.
  bool isBorneOut() const { return isBorneOut_; }

 private:
  double error_ = NAN, worstError_ = NAN, doubt_ = 0;
  std::vector<double> byOutput_;
  bool isBorneOut_ = false;
};

/// \brief All members are collective.
class ErrorCheck {
 public:
  /// The arguments must outlive this object.
  ErrorCheck(Surrogate& surrogate, Sampler& sampler, const UnstablePoles& unstable)
      : surrogate_(surrogate), sampler_(sampler), unstable_(unstable) {}

  struct Demand {
    double share;     ///< Of the model's error, that the surrogate may be off.
    double goal = 0;  ///< If above 0, it stands for that error.
  };

  /// \brief Solves where the error is large and no solve has been, until the surrogate foresees
  /// the results.
  /// \param reduced Gives the model, which may follow the surrogate.
  /// \return The surrogate's relative error, as the last solves showed it.
  double run(const std::function<ReducedModel()>& reduced, const Demand& demand);

 private:
  struct Place {
    std::complex<double> shift;
    double width;  ///< Of the frequencies that it speaks for.
  };

  bool needsAxis() const;
  std::vector<Place> leastKnown(const ResponseTable::Difference& difference, bool isOnAxis,
                                bool looksAtG);
  std::optional<Place> atSuspectPole(double leastShare);
  int solvesAtEachPlace() const;
  void sampleAt(const std::vector<Place>& places, std::deque<double>& misses);

  Surrogate& surrogate_;
  Sampler& sampler_;
  const UnstablePoles& unstable_;
  int numPlaces_ = 0;  // In this run.
};

}  // namespace RBiCG::Details

#endif  // RBICG_ERROR_CHECK_HPP
