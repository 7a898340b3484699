/// \file
/// \brief IRKA on a small model. Nothing here communicates.
#ifndef RBICG_DENSE_IRKA_HPP
#define RBICG_DENSE_IRKA_HPP

#include "surrogate/SolvableModel.hpp"

namespace RBiCG::Details {

struct DenseOutcome {
  InterpolationPoints points;  ///< Those of the best step; empty if none gave a model.
  ReducedModel model;          ///< It interpolates at them.
  double change = HUGE_VAL;    ///< From them to its mirrored poles.
  bool isStable = false;
};

/// \brief Steps until the change is below the tolerance. Where the shifts go round in circles, they
/// move only a part of the way, which leaves the same fixed points.
DenseOutcome runDenseIrka(const SolvableModel& model, InterpolationPoints start, double tolerance,
                          int maxSteps);

/// \brief The mirror images of the poles that have most of G.
InterpolationPoints dominantPoints(const std::vector<const Mode*>& modes, const ReducedModel& model,
                                   int order);

/// \brief Real shifts, evenly spread on a logarithmic scale over the poles that matter.
InterpolationPoints spreadPoints(const std::vector<const Mode*>& modes, const ReducedModel& model,
                                 int order);

}  // namespace RBiCG::Details

#endif  // RBICG_DENSE_IRKA_HPP
