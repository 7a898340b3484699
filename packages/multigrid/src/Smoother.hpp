/// \file
/// \brief What a cycle does on a level before and after the coarser ones.
#ifndef RBICG_SMOOTHER_HPP
#define RBICG_SMOOTHER_HPP

#include <memory>
#include <string>
#include <vector>

#include "LevelMatrix.hpp"
#include "RBiCG_DualPreconditioner.hpp"
#include "RBiCG_MultigridOptions.hpp"

namespace RBiCG::Details {

/// \brief The interleaved vectors of a level, with room for their ghosts.
template <class T>
struct LevelVectors {
  LaneShape shape;
  std::vector<T> b, x, r;

  /// \brief Keeps the memory of a wider shape.
  void reshape(LaneShape next, std::size_t numRows) {
    shape = next;
    for (auto* vector : {&b, &x, &r}) {
      if (vector->size() < numRows * shape.width) resizeLarge(*vector, numRows * shape.width);
    }
  }
};

/// \brief Steps for A x = b, with the same steps for the transpose in the dual lanes.
///
/// That is the exact adjoint of the cycle if smoothAfter() for the transpose is the transpose of
/// smoothBefore(). All members are collective.
template <class T>
class Smoother {
 public:
  virtual ~Smoother() = default;

  /// \brief Also sets r = b - A x.
  /// \param isFromZero Whether to take x as zero, whatever it holds.
  virtual void smoothBefore(LevelVectors<T>& vectors, bool isFromZero) = 0;
  /// \brief May overwrite r.
  virtual void smoothAfter(LevelVectors<T>& vectors) = 0;

  /// \brief Of its steps x = x + weight D^-1 (b - A x). Empty if it takes others.
  virtual std::vector<double> jacobiWeights() const { return {}; }

  /// \brief In bytes on this rank, beyond the level's own set-up. An apply is both calls.
  virtual PreconditionerCosts work() const = 0;
  virtual std::string name() const = 0;
};

/// \brief Collective. Auto is Gauss-Seidel, and 0 sweeps are the usual number.
/// \param level Is `matrix` with these scales, and must outlive the result.
/// \return Null if the smoother makes errors grow.
template <class T>
std::unique_ptr<Smoother<T>> makeSmoother(MultigridOptions::Smoother kind, int sweeps,
                                          const Teuchos::RCP<const Comm>& comm,
                                          const LevelMatrix<T>& level,
                                          const DistributedRows<T>& matrix,
                                          const std::vector<double>& scales);

}  // namespace RBiCG::Details

#endif  // RBICG_SMOOTHER_HPP
