/// \file
/// \brief Finds the state and the source of preconditioners that a solver works with.
#ifndef BELOS_SEQUENCE_LINK_HPP
#define BELOS_SEQUENCE_LINK_HPP

#include <memory>
#include <string>
#include <utility>

#include "BelosNamedSequences.hpp"
#include "BelosSequenceState.hpp"
#include "control/BelosPosedProblem.hpp"

namespace Belos::Details {

/// \brief The state is the solver's own, or that of its "Sequence Name".
template <class SC, class MV, class OP>
class SequenceLink {
 public:
  using State = SequenceState<SC, MV, OP>;
  using Source = std::shared_ptr<PreconditionerSource<SC, MV, OP>>;
  using StandIn = typename Services<SC, MV, OP>::StandIn;

  /// \brief Changes nothing if it throws.
  /// \throws Teuchos::Exceptions::InvalidParameter
  void setOptions(const RecyclingOptions& options) {
    if (options.preconditionerType != options_.preconditionerType ||
        !Teuchos::haveSameValues(options.preconditioner, options_.preconditioner)) {
      freshSource_ = sourceFor(options);
      own_->setSource(nullptr, false);
    }
    if (options.sequenceName != options_.sequenceName) named_.reset();
    options_ = options;
    own_->setOptions(options);
  }

  /// \brief Whether the "Preconditioner Type" is other than Given.
  bool buildsPreconditioner() const { return freshSource_ != nullptr; }

  /// \brief For a solve with such vectors.
  std::shared_ptr<State> stateFor(const MV& vectors) const {
    const std::string& name = options_.sequenceName;
    if (name.empty()) return own_;
    const std::string processes =
        installed().joinSequence != nullptr ? installed().joinSequence(name, vectors) : "";
    auto state = NamedSequences::all().stateOf<State>(name, processes, options_);
    state->setOptions(options_);
    named_ = state;
    return state;
  }

  /// \brief That of the last stateFor(), or else the solver's own.
  std::shared_ptr<State> lastState() const { return named_.expired() ? own_ : named_.lock(); }

  /// \brief For a dual system whose one given preconditioner has no adjoint.
  static StandIn standInFor(const Systems<MV, OP>& systems) {
    if (installed().standInFor == nullptr || systems.b[DualSide].is_null() ||
        systems.left.is_null() == systems.right.is_null())
      return {};
    return installed().standInFor(systems.left.is_null() ? *systems.right : *systems.left);
  }

  /// \brief The source for a solve: of the solver's own type, the caller's, a stand-in, or null.
  ///
  /// If the state has one with the same settings, that one goes on.
  /// \param systems Get the matrix that a stand-in is to be built from.
  Source sourceFor(State& state, Systems<MV, OP>& systems, const Source& callersSource) {
    Source wanted = freshSource_ ? freshSource_ : callersSource;
    if (!wanted) {
      const auto standIn = standInFor(systems);
      if (!standIn.source) return nullptr;
      wanted = standIn.source;
      systems.matrix = standIn.matrix;
    }
    const bool isOwned = wanted != callersSource || !options_.sequenceName.empty();
    if (const Source kept = state.source(); isOwned && kept && kept->isLike(*wanted)) return kept;
    state.setSource(wanted, isOwned);
    // The solver must not keep alive what forgetSequence() is to free.
    if (wanted == freshSource_) freshSource_ = sourceFor(options_);
    return wanted;
  }

 private:
  static const Services<SC, MV, OP>& installed() { return Services<SC, MV, OP>::installed(); }

  static Source sourceFor(const RecyclingOptions& options) {
    if (options.isPreconditionerGiven()) return nullptr;
    if (installed().makeSource != nullptr)
      return installed().makeSource(options.preconditionerType, options.preconditioner);
    throw Teuchos::Exceptions::InvalidParameterValue(
        "RBiCG: the \"Preconditioner Type\" \"" + options.preconditionerType +
        "\" needs the entries of A. They can be read from Tpetra's and Epetra's matrices, in a "
        "program that links RBiCG::tpetra or RBiCG::epetra.");
  }

  RecyclingOptions options_;
  std::shared_ptr<State> own_ = std::make_shared<State>(options_);
  mutable std::weak_ptr<State> named_;
  // Of the solver's own type, and empty so far. A state that has none like it takes it over.
  Source freshSource_;
};

}  // namespace Belos::Details

#endif  // BELOS_SEQUENCE_LINK_HPP
