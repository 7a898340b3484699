/// \file
/// \brief The model's projection on all that has been solved at full size.
#ifndef RBICG_SURROGATE_HPP
#define RBICG_SURROGATE_HPP

#include <optional>

#include "surrogate/GrowingBasis.hpp"
#include "surrogate/Truncation.hpp"

namespace RBiCG::Details {

/// \brief W^T E V, W^T A V, W^T B and C V, for orthonormal bases of the solutions so far.
///
/// As a rule V and W are one basis of both sides' solutions, which makes twice the states of them.
/// If E is singular, each side has its own: the other side's solutions violate its algebraic
/// equations, and would give the projection poles of their own. A one-sided projection then
/// has the primary solutions alone.
///
/// All members are collective.
class Surrogate {
 public:
  enum class Bases { Shared, Two, PrimaryAlone };

  /// \param pencil Must outlive this object.
  Surrogate(const Pencil& pencil, Bases bases, const FrequencyRange& range);

  /// \brief The most vectors from now on. When they run out, the newer half is kept.
  void allowVectors(int count);
  /// \brief Adds the points' v and w.
  /// \param needsDual The w are then taken in any case.
  void add(const InterpolationPoints& points, bool needsDual = false);
  /// \brief Lower frequencies no longer count in errors.
  void ignoreBelow(double frequency);
  /// \brief After the pencil's B or C has changed.
  void projectPorts();

  int size() const { return model_.A.rows(); }
  /// \brief Counts its changes.
  int revision() const { return revision_; }
  /// \brief Whether the basis spans all states.
  bool isComplete() const { return size() == pencil_.numStates(); }
  bool hasTwoBases() const { return bases_.size() == 2; }
  const ReducedModel& model() const { return model_; }
  /// \brief V coordinates, or on the dual side W coordinates.
  Teuchos::RCP<Tall> lifted(Belos::SystemSide side, const DenseMatrix& coordinates) const {
    return times(*basis(side).vectors(), coordinates);
  }

  /// \brief Amid the shifts at which it has solutions.
  double middleRate() const { return middleOf(shifts_); }
  /// \brief Rank 0's value.
  double agreed(double value) const;
  /// \brief The others become rank 0's.
  void agreeOn(std::initializer_list<DenseMatrix*> matrices) const;
  void agreeOn(ReducedModel& model) const { agreeOn({&model.E, &model.A, &model.B, &model.C}); }

  // Computed when they are first wanted after a change:
  const Modes& modes();
  const SolvableModel& solvable();
  const ResponseTable& response();
  const Truncation& truncation();

  /// \brief Sets v and w to the surrogate's solutions.
  void guess(InterpolationPoint& point);

 private:
  const GrowingBasis& basis(Belos::SystemSide side) const {
    return side == Belos::DualSide ? bases_.back() : bases_.front();
  }
  void extendProjection();

  const Pencil& pencil_;
  bool isPrimaryAlone_;
  FrequencyRange range_;
  Shifts shifts_;
  std::vector<GrowingBasis> bases_;
  ReducedModel model_;
  int revision_ = 0;
  std::optional<Modes> modes_;
  std::unique_ptr<SolvableModel> solvable_;
  std::optional<ResponseTable> response_;
  std::optional<Truncation> truncation_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_SURROGATE_HPP
