/// \file
/// \brief Everything that one solve hands to the next.
#ifndef BELOS_RECYCLER_HPP
#define BELOS_RECYCLER_HPP

#include <memory>

#include "BelosChangeDetector.hpp"
#include "BelosRecyclePolicy.hpp"
#include "BelosSharedSpaceBuilder.hpp"
#include "BelosSolutionHistory.hpp"
#include "BelosTwoSidedSpaceBuilder.hpp"

namespace Belos::Details {

/// \brief The space in use, the builder of the next, earlier solutions, and the policy over them.
///
/// Storage is allocated at first use and then kept.
template <class SC, class MV>
struct Recycler {
  /// \brief Knows nothing but `space`.
  Recycler(const RecycleSpace<SC, MV>& space, const RecyclingOptions& options) {
    projector.assign(space, options);
    if (options.isShared()) {
      builder = std::make_unique<SharedSpaceBuilder<SC, MV>>();
    } else {
      builder = std::make_unique<TwoSidedSpaceBuilder<SC, MV>>();
    }
  }

  /// \brief Whether what is stored can be combined with these vectors.
  bool fits(const MV& vectors) const {
    return projector.fits(vectors) &&
           (layout.is_null() || RecyclingKernels<SC, MV>::haveSameLayout(*layout, vectors));
  }

  /// \brief Makes the projections for this solve's operator.
  /// \param probe,probeImage Are overwritten.
  /// \return false, with nothing active, if the space belongs to a quite different operator.
  bool activateSpace(PreconditionedPair<SC, MV>& pair, const RecyclingOptions& options,
                     bool projectsDual, MV& probe, MV& probeImage) {
    projector.computeImages(pair, options, projectsDual);
    // The oblique projection of Two-Sided magnifies what Shared merely fails to gain from.
    const double bearable = options.isShared() ? 0.35 : 0.08;
    if (changes.measure(pair, projector.bases(), probe, probeImage) > bearable) {
      policy = RecyclePolicy();  // What it has learnt is about the other operator, too.
      return false;
    }
    changes.forget();
    projector.activate(options, scratch);
    changes.remember(projector.bases());
    return true;
  }

  /// \brief Puts the next space, if one was built, in place of the one in use.
  bool adoptNextSpace() {
    auto& next = builder->next();
    if (next.size() == 0) return false;
    policy.noteUpdate(projector.ritzValues(), next.ritzValues);
    changes.remember(next);
    projector.adopt(next);
    return true;
  }

  RecycleProjector<SC, MV> projector;
  std::unique_ptr<SpaceBuilder<SC, MV>> builder;
  SolutionHistory<SC, MV> solutions;
  ChangeDetector<SC, MV> changes;
  RecyclePolicy policy;
  VectorBlock<SC, MV> scratch;  ///< k vectors
  Teuchos::RCP<MV> layout;      ///< One vector of the last solve's layout, free for any use.
};

}  // namespace Belos::Details

#endif  // BELOS_RECYCLER_HPP
