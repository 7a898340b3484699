/// \file
/// \brief Tells an operator that has drifted from one that has been replaced.
#ifndef BELOS_CHANGE_DETECTOR_HPP
#define BELOS_CHANGE_DETECTOR_HPP

#include <algorithm>
#include <cmath>

#include "BelosPreconditionedPair.hpp"
#include "recycle/BelosRecycleBases.hpp"

namespace Belos::Details {

/// \brief Keeps the image of the first basis vector u under the last operator.
///
/// A space from an unrelated operator costs more iterations to find out than it could ever save.
template <class SC, class MV>
class ChangeDetector {
 public:
  void remember(const RecycleBases<SC, MV>& bases) {
    forget();
    if (bases.size() == 0) return;
    const auto& images = bases.image[PrimarySide];
    image_.reserve(images.storage(), 1);
    copyVector<SC>(images.storage(), image_.storage());
    image_.resize(1);
  }

  void forget() { image_.resize(0); }

  /// \brief How far A u has moved: 0 for the same operator, about 1 for an unrelated one.
  ///
  /// Shifting and scaling A move no invariant subspace, and do not count. The unit is how far A
  /// takes a random vector out of its own span, which costs one apply unless A u has hardly moved.
  /// \param bases With the images under this solve's operator.
  /// \param probe,probeImage Are overwritten.
  double measure(PreconditionedPair<SC, MV>& pair, const RecycleBases<SC, MV>& bases, MV& probe,
                 MV& probeImage) const {
    if (image_.size() == 0) return 0;
    VectorPass<SC, MV> pass;
    const auto& gram = pass.gram({bases.basis[PrimarySide].columns(0), image_.columns(),
                                  bases.image[PrimarySide].columns(0)});
    pass.run();
    const double moved = distanceOfLast(gram);
    if (moved <= kNegligible * normIn(gram, 2)) return 0;

    RecyclingKernels<SC, MV>::randomize(probe, 3);
    pair.apply({{{&probe, &probeImage}, {}}});
    VectorPass<SC, MV> probePass;
    const auto& probeGram = probePass.gram({probe, probeImage});
    probePass.run();
    return (moved / normIn(gram)) / (distanceOfLast(probeGram) / normIn(probeGram));
  }

 private:
  // Of the last vector from the span of the others.
  static double distanceOfLast(const SmallMatrix<SC>& gram) {
    const int last = gram.rows() - 1;
    const auto t = orthonormalizer(gram.block(0, 0, last, last));
    const double within = (t.adjoint() * gram.block(0, last, last, 1)).frobeniusNorm();
    return std::sqrt(std::max(realPart(gram(last, last)) - within * within, 0.0));
  }

  // Of A u. So small a move is far below what drops a space, and needs no unit.
  static constexpr double kNegligible = 0.02;

  VectorBlock<SC, MV> image_;
};

}  // namespace Belos::Details

#endif  // BELOS_CHANGE_DETECTOR_HPP
