/// \file
/// \brief The recycle space between solves, and every decision about it.
#ifndef BELOS_RECYCLER_HPP
#define BELOS_RECYCLER_HPP

#include <algorithm>
#include <memory>

#include "BelosRecyclingStatistics.hpp"
#include "control/BelosRecyclingTimers.hpp"
#include "recycle/BelosChangeDetector.hpp"
#include "recycle/BelosRecyclePolicy.hpp"
#include "recycle/BelosSharedSpaceBuilder.hpp"
#include "recycle/BelosTwoSidedSpaceBuilder.hpp"

namespace Belos::Details {

/// \brief The space in use, the builder of the next, and the policy over them.
///
/// A solve calls the members from beginSolve() to endSolve() in their order here. Storage is
/// allocated at first use and then kept.
template <class SC, class MV>
class Recycler {
 public:
  using Pair = PreconditionedPair<SC, MV>;

  /// \brief Knows nothing but `space`.
  Recycler(const RecycleSpace<SC, MV>& space, const RecyclingOptions& options) {
    projector_.assign(space, options);
    if (options.isShared()) {
      builder_ = std::make_unique<SharedSpaceBuilder<SC, MV>>();
    } else {
      builder_ = std::make_unique<TwoSidedSpaceBuilder<SC, MV>>();
    }
  }

  /// \brief Whether the space can be combined with these vectors.
  bool fits(const MV& vectors) const { return projector_.fits(vectors); }
  bool hasSpace() const { return projector_.size() > 0; }
  RecycleSpace<SC, MV> copyOfSpace() const { return projector_.copyOfSpace(); }
  const std::vector<std::complex<double>>& ritzValues() const { return projector_.ritzValues(); }

  /// \brief As RecyclingSolMgr::changeCoordinates().
  template <class Change>
  void changeCoordinates(const Change& change) {
    projector_.changeCoordinates(change);
    changes_.forget();
    policy_.noteRenewal();
  }

  /// \brief Plans the solve. The arguments must outlive it.
  /// \param mayUseSpace If not, none is built.
  void beginSolve(const RecyclingOptions& options, const RecyclingTimers& timers,
                  bool mayUseSpace) {
    options_ = &options;
    timers_ = &timers;
    projector_.deactivate();
    builder_->next().clear();
    plan_ = policy_.plan(options, projector_.size() > 0);
    plan_.buildSpace = plan_.buildSpace && mayUseSpace;
    record_ = {};
  }

  bool plansNewSpace() const { return plan_.buildSpace; }

  /// \brief Makes the projections for this solve's operator, unless the space is not to be used.
  /// \param decades That the solve has to gain.
  /// \param solvesDual Whether the iteration solves the dual system too.
  /// \param probe,probeImage Are overwritten.
  /// \return false if the space was dropped, because it belongs to a quite different operator.
  bool activateSpace(Pair& pair, double decades, bool solvesDual, MV& probe, MV& probeImage) {
    if (!plan_.useSpace) return true;
    if (policy_.isTooShort(*options_, decades)) {
      plan_.buildSpace = false;
      record_.dimension = projector_.size();
      return true;
    }
    const Teuchos::TimeMonitor monitor(*timers_->spaceSetup);
    projector_.computeImages(pair, *options_, solvesDual);
    const double bearable = options_->isShared() ? kBearableChange : kBearableChangeIfTwoSided;
    if (changes_.measure(pair, projector_.bases(), probe, probeImage) > bearable) {
      policy_ = RecyclePolicy();  // What it has learnt is about the other operator, too.
      dropSpace(solvesDual);
      return false;
    }
    changes_.forget();
    projector_.activate(*options_, scratch_);
    changes_.remember(projector_.bases());
    record_.dimension = projector_.rank();
    return true;
  }

  const RecycleProjector<SC, MV>& projector() const { return projector_; }
  bool isSpaceActive() const { return projector_.rank() > 0; }

  /// \brief The builder that a run is to fill, or null.
  ///
  /// The first run that yields a space is the one that counts; later ones are short or troubled.
  SpaceBuilder<SC, MV>* builderForRun(const MV& like) {
    if (!plan_.buildSpace || builder_->next().size() > 0) return nullptr;
    builder_->begin(projector_, *options_, like, scratch_);
    return builder_.get();
  }

  /// \brief Whether a run with the space has fallen so far behind that it had better go without.
  bool isLagging(const ConvergenceCurve& curve) const {
    return curve.work() > policy_.allowedWork(*options_, curve.decades());
  }

  /// \brief After a run that had a builder, unless the space has harmed it.
  void finishBuilding() {
    timed(timers_->spaceUpdate, [&] { builder_->finish(); });
  }

  /// \brief A run of RBiCG or RBiCGStab has solved its systems.
  void noteSolvedRun(const ConvergenceCurve& curve, const Pair& pair) {
    if (isSpaceActive()) {
      policy_.noteRecycledRun(curve, projector_.rank(), pair.costInVectors());
    } else {
      policy_.notePlainRun(curve);
    }
  }

  /// \param solvesDual As for activateSpace().
  void dropHarmfulSpace(bool solvesDual) {
    policy_.noteHarm();
    dropSpace(solvesDual);
  }

  /// \brief The rest of this solve goes without the space, which is kept for the next.
  void suspendSpace() { projector_.deactivate(); }

  /// \brief Puts the next space, if one was built, in place of the one in use.
  void endSolve() {
    auto& next = builder_->next();
    record_.isUpdated = next.size() > 0;
    if (record_.isUpdated) {
      policy_.noteUpdate(projector_.ritzValues(), next.ritzValues);
      changes_.remember(next);
      projector_.adopt(next);
    }
  }

  /// \brief Adds what has happened since beginSolve().
  /// \param isResumed Whether `statistics` has the start of the solve already.
  void addTo(SolveStatistics& statistics, bool isResumed) const {
    if (!isResumed) statistics.recycleDimension = record_.dimension;
    statistics.spaceDropped = statistics.spaceDropped || record_.isDropped;
    statistics.spaceUpdated = statistics.spaceUpdated || record_.isUpdated;
  }

 private:
  struct Record {
    int dimension = 0;
    bool isDropped = false;
    bool isUpdated = false;
  };

  // In ChangeDetector's measure, where an unrelated operator gives about 1. The oblique projection
  // of Two-Sided magnifies what Shared merely fails to gain from.
  static constexpr double kBearableChange = 0.35, kBearableChangeIfTwoSided = 0.08;

  void dropSpace(bool solvesDual) {
    record_.isDropped = true;
    builder_->next().clear();
    // A frozen space cannot be replaced, so it is kept for the next solve.
    if (options_->updateFrequency > 0) {
      projector_.clear();
      plan_.buildSpace = options_->isShared() || solvesDual;
    }
    projector_.deactivate();
  }

  RecycleProjector<SC, MV> projector_;
  std::unique_ptr<SpaceBuilder<SC, MV>> builder_;
  ChangeDetector<SC, MV> changes_;
  RecyclePolicy policy_;
  VectorBlock<SC, MV> scratch_;  // k vectors
  // Of the solve that is under way:
  const RecyclingOptions* options_ = nullptr;
  const RecyclingTimers* timers_ = nullptr;
  RecyclePlan plan_;
  Record record_;
};

}  // namespace Belos::Details

#endif  // BELOS_RECYCLER_HPP
