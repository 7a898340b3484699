/// \file
/// \brief All that passes from one solve of a sequence to the next.
#ifndef BELOS_SEQUENCE_STATE_HPP
#define BELOS_SEQUENCE_STATE_HPP

#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include "BelosPreconditionerSource.hpp"
#include "convergence/BelosNullSpace.hpp"
#include "recycle/BelosPredictor.hpp"
#include "recycle/BelosRecycler.hpp"

namespace Belos::Details {

/// \throws std::invalid_argument
template <class SC, class MV>
void requireFinite(const RecycleSpace<SC, MV>& space) {
  for (const auto& basis : {space.basis(), space.dualBasis()}) {
    if (basis.is_null()) continue;
    std::vector<Magnitude<SC>> norms(space.dimension());
    MultiVecTraits<SC, MV>::MvNorm(*basis, norms);
    if (!std::all_of(norms.begin(), norms.end(), [](auto norm) { return std::isfinite(norm); }))
      throw std::invalid_argument("RBiCG: the recycle space holds NaN or Inf.");
  }
}

/// \brief What has been learnt from the systems of one operator.
template <class SC, class MV, class OP>
struct Experience {
  Experience(const RecycleSpace<SC, MV>& space, const RecyclingOptions& options)
      : recycler(space, options) {}

  Recycler<SC, MV> recycler;        ///< In the coordinates of the preconditioners.
  Predictor<SC, MV, OP> predictor;  ///< In the user's coordinates.
  NullSpace<SC, MV> nullSpace;      ///< In the user's coordinates.
};

/// \brief The state drops its vectors when they no longer fit the problem or the preconditioner.
///
/// RBiCG has one Experience for both systems. A solver that takes them in turn has a second one for
/// A^H, since a space that suits one direction would not serve the other for long.
template <class SC, class MV, class OP>
class SequenceState {
 public:
  using Source = PreconditionerSource<SC, MV, OP>;
  using Space = RecycleSpace<SC, MV>;

  explicit SequenceState(const RecyclingOptions& options) : options_(options) { startWith({}); }

  /// \brief Forgets all but a copy of this space, which is in the present coordinates.
  void startWith(const Space& space) {
    experience_[PrimarySide].emplace(space, options_);
    experience_[DualSide].reset();
    fields_ = {};
    layout_ = Teuchos::null;
  }

  /// \brief Keeps the space alone if the options need other storage.
  void setOptions(const RecyclingOptions& options) {
    const auto storageOf = [](const RecyclingOptions& some) {
      return std::tuple(some.recycleDimension, some.method, some.solutionsKept());
    };
    if (storageOf(std::exchange(options_, options)) != storageOf(options)) startWith(space());
  }

  /// \brief Before a solve. Returns a vector like these, which is free for any use.
  const Teuchos::RCP<MV>& fitTo(const MV& vectors) {
    if ((!layout_.is_null() && !RecyclingKernels<SC, MV>::haveSameLayout(*layout_, vectors)) ||
        !forward().recycler.fits(vectors))
      startWith({});
    if (layout_.is_null()) layout_ = MultiVecTraits<SC, MV>::Clone(vectors, 1);
    return layout_;
  }

  /// \param orientation DualSide for a solve whose operator is A^H.
  Experience<SC, MV, OP>& experience(SystemSide orientation) {
    auto& kept = experience_[orientation];
    return kept ? *kept : kept.emplace(Space(), options_);
  }

  /// \brief Lets A^H start with the space of A, unless it has one.
  void shareSpaceWithAdjoint() {
    Recycler<SC, MV>& recycler = experience(DualSide).recycler;
    if (!recycler.hasSpace() && forward().recycler.hasSpace()) recycler = {space(), options_};
  }

  Fields& fields() { return fields_; }

  /// \brief A copy, in the present coordinates.
  Space space() const { return forward().recycler.copyOfSpace(); }

  /// \brief As RecyclingSolMgr::changeCoordinates().
  template <class Change>
  void changeCoordinates(const Change& change) {
    for (const SystemSide orientation : kBothSides) {
      if (!experience_[orientation]) continue;
      experience(orientation).recycler.changeCoordinates([&](SystemSide side, MV& vectors) {
        change(orientation == PrimarySide ? side : opposite(side), vectors);
      });
    }
  }

  /// \brief The last one that served, if it still exists.
  std::shared_ptr<Source> source() const { return source_.lock(); }
  /// \param isOwned If not, the source lasts only as long as its front keeps it.
  void setSource(const std::shared_ptr<Source>& source, bool isOwned) {
    source_ = source;
    ownedSource_ = isOwned ? source : nullptr;
  }

  /// \brief Before a try: brings the space into the coordinates of the source's offer, or drops it.
  /// \param source Null if the problem brings its own preconditioners.
  void adoptCoordinatesOf(const Source* source) {
    const int generation = source != nullptr ? source->offer().generation : 0;
    const bool isInUserCoordinates = std::exchange(isInUserCoordinates_, false);
    if (std::exchange(generation_, generation) != generation) {
      for (auto& kept : experience_) {
        if (kept) kept->recycler = {Space(), options_};
      }
    } else if (isInUserCoordinates) {
      convert(&Source::toSolverCoordinates);
    }
    const auto space = std::exchange(waitingSpace_, std::nullopt);
    if (space && source != nullptr) startWith(source->toSolverCoordinates(*space));
  }

  /// \brief Before a renewal, whose preconditioner may have other coordinates.
  void leaveCoordinates() {
    const auto offer = source()->offer();
    if (offer.generation != generation_ || !offer.hasOwnCoordinates || isInUserCoordinates_) return;
    convert(&Source::toUserCoordinates);
    isInUserCoordinates_ = true;
  }

  /// \brief With a source: the space as vectors like x and y, in which it suits any preconditioner.
  Space spaceInUserCoordinates() const {
    if (waitingSpace_) return *waitingSpace_;
    if (!source() || !forward().recycler.hasSpace() || source()->offer().generation != generation_)
      return {};
    return isInUserCoordinates_ ? space() : source()->toUserCoordinates(space());
  }

  /// \brief Such a space waits for the next preconditioner.
  void setSpaceInUserCoordinates(const Space& space) {
    requireFinite(space);
    waitingSpace_ = space;
  }

 private:
  const Experience<SC, MV, OP>& forward() const { return experience_[PrimarySide].value(); }

  void convert(Space (Source::*conversion)(const Space&) const) {
    changeCoordinates([&](SystemSide side, MV& vectors) {
      const Teuchos::RCP<const MV> basis = Teuchos::rcpFromRef(vectors);
      const Space space =
          ((*source()).*conversion)(Space(basis, side == DualSide ? basis : Teuchos::null));
      MultiVecTraits<SC, MV>::Assign(*(side == DualSide ? space.dualBasis() : space.basis()),
                                     vectors);
    });
  }

  RecyclingOptions options_;
  BySide<std::optional<Experience<SC, MV, OP>>> experience_;
  Fields fields_;
  Teuchos::RCP<MV> layout_;  // Null until a solve has shown it.
  std::weak_ptr<Source> source_;
  std::shared_ptr<Source> ownedSource_;
  int generation_ = 0;
  bool isInUserCoordinates_ = false;
  std::optional<Space> waitingSpace_;
};

}  // namespace Belos::Details

#endif  // BELOS_SEQUENCE_STATE_HPP
