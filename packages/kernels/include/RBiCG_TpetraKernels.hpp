/// \file
/// \brief The fused kernels that the solvers use for Tpetra's vectors.
#ifndef RBICG_TPETRA_KERNELS_HPP
#define RBICG_TPETRA_KERNELS_HPP

#include <deque>

#include "BelosMultiVecTraits_Tpetra.hpp"
#include "BelosRecyclingKernels.hpp"
#include "RBiCG_Types.hpp"

namespace RBiCG {

/// \brief Runs a whole list of vector operations as one kernel and one all-reduce.
///
/// The kernel goes through the rows tile by tile, so each vector comes from memory once. One
/// version is tuned for CPUs, and another runs in any execution space.
template <class SC>
class TpetraKernels : public Belos::Details::GenericRecyclingKernels<SC, MultiVector<SC>> {
 public:
  /// \brief Belos's MV.
  using MV = MultiVector<SC>;

  /// \brief Forms the linear combinations in order, then the inner products.
  static void run(const std::deque<Belos::Details::Combination<SC, MV>>& combinations,
                  std::deque<Belos::Details::InnerProducts<SC, MV>>& products);

  /// \brief Zero vectors, on huge pages where the system offers them.
  static Teuchos::RCP<MV> allocate(const Teuchos::RCP<const Map>& map, int count);
  /// \brief The same, on the map of other vectors.
  static Teuchos::RCP<MV> allocate(const MV& like, int count) {
    return allocate(like.getMap(), count);
  }

  /// \brief Noise that depends on the seed and the global index alone, so runs repeat.
  static void randomize(MV& vector, unsigned seed);
};

namespace Details {

Belos::RealFormKernels<double, MultiVector<double>> realFormKernels();

}  // namespace Details
}  // namespace RBiCG

#endif  // RBICG_TPETRA_KERNELS_HPP
