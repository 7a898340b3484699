/// \file
/// \brief The model's projection on all that has been solved at full size.
#ifndef RBICG_SURROGATE_HPP
#define RBICG_SURROGATE_HPP

#include <optional>

#include "surrogate/GrowingBasis.hpp"
#include "surrogate/ResponseTable.hpp"

namespace RBiCG::Details {

/// \brief W^T E V, W^T A V, W^T B and C V, for orthonormal bases of the solutions so far.
///
/// As a rule V and W are one basis of both sides' solutions, which makes twice the states of them.
/// If E is singular, each side has its own: the other side's solutions violate its algebraic
/// equations, and would give the projection poles of their own.
///
/// All members are collective.
class Surrogate {
 public:
  /// \param pencil Must outlive this object.
  Surrogate(const Pencil& pencil, bool hasTwoBases);

  /// \brief The most vectors from now on. When they run out, the newer half is kept.
  void allowVectors(int count);
  /// \brief Adds the points' v and w.
  void add(const InterpolationPoints& points);
  /// \brief After the pencil's B or C has changed.
  void projectPorts();

  int size() const { return model_.A.rows(); }
  /// \brief Whether the basis spans all states.
  bool isComplete() const { return size() == pencil_.numStates(); }
  const ReducedModel& model() const { return model_; }
  /// \brief V coordinates, or on the dual side W coordinates.
  VectorParts lifted(Belos::SystemSide side, const ComplexMatrix& coordinates,
                     bool isComplex) const {
    return times(*basis(side).vectors(), coordinates, isComplex);
  }

  // Computed when they are first wanted after a change:
  const Modes& modes();
  const HessenbergModel& hessenberg();
  const ResponseTable& response();

  /// \brief Sets v and w to the surrogate's solutions.
  void guess(InterpolationPoint& point);

 private:
  const GrowingBasis& basis(Belos::SystemSide side) const {
    return side == Belos::DualSide ? bases_.back() : bases_.front();
  }
  void extendProjection();

  const Pencil& pencil_;
  double fastest_;
  std::vector<GrowingBasis> bases_;
  ReducedModel model_;
  std::optional<Modes> modes_;
  std::optional<HessenbergModel> hessenberg_;
  std::optional<ResponseTable> response_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_SURROGATE_HPP
