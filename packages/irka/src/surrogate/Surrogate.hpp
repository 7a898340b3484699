/// \file
/// \brief The model's projection on all that has been solved at full size.
#ifndef RBICG_SURROGATE_HPP
#define RBICG_SURROGATE_HPP

#include <optional>

#include "surrogate/ResponseTable.hpp"

namespace RBiCG::Details {

/// \brief An orthonormal basis Q of both sides' solutions, with Q^T E Q, Q^T A Q, Q^T B and C Q.
///
/// All members are collective.
class Surrogate {
 public:
  /// \param pencil Must outlive this object.
  explicit Surrogate(const Pencil& pencil);

  /// \brief The most vectors from now on. When they run out, the newer and larger half is kept.
  void allowVectors(int count);
  /// \brief Adds the points' v and w.
  void add(const InterpolationPoints& points);
  /// \brief After the pencil's B or C has changed.
  void projectPorts();

  int size() const { return model_.A.rows(); }
  /// \brief Whether the basis spans all states.
  bool isComplete() const { return size() == pencil_.numStates(); }
  const ReducedModel& model() const { return model_; }
  /// \brief Q coordinates
  Teuchos::RCP<Tall> lifted(const DenseMatrix& coordinates) const {
    return times(*basis(), coordinates);
  }
  VectorParts lifted(const ComplexMatrix& coordinates, bool isComplex) const {
    return times(*basis(), coordinates, isComplex);
  }

  // Computed when they are first wanted after a change:
  const Modes& modes();
  const HessenbergModel& hessenberg();
  const ResponseTable& response();

  /// \brief Sets v and w to the surrogate's solutions.
  void guess(InterpolationPoint& point);

 private:
  Teuchos::RCP<const Tall> basis() const {
    return storage_->subView(Teuchos::Range1D(0, size() - 1));
  }
  Teuchos::RCP<Tall> newDirectionsIn(const Tall& vectors) const;
  void append(const Tall& directions);
  void compressTo(int count);

  const Pencil& pencil_;
  double fastest_;
  Teuchos::RCP<Tall> storage_;
  ReducedModel model_;
  DenseMatrix history_;  // The solutions in the basis, each smaller with its age.
  std::optional<Modes> modes_;
  std::optional<HessenbergModel> hessenberg_;
  std::optional<ResponseTable> response_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_SURROGATE_HPP
