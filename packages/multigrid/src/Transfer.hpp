/// \file
/// \brief The real operators between two levels.
#ifndef RBICG_TRANSFER_HPP
#define RBICG_TRANSFER_HPP

#include <optional>
#include <vector>

#include "LevelKernels.hpp"
#include "kernels/HostThreads.hpp"
#include "sparse/DistributedRows.hpp"

namespace RBiCG::Details {

/// \brief The coarse matrix is R A P.
struct Transfer {
  DistributedRows<double> prolongation;                ///< P
  std::optional<DistributedRows<double>> restriction;  ///< R, unless it is the transpose of P.
};

/// \brief P or R beside its counterpart in the dual cycle, between scaled levels.
class PairedTransfer {
 public:
  /// \brief Collective.
  /// \param dual Null if it is the primary one. Gets its ghosts renumbered.
  /// \param rowFactors,columnFactors Multiply each entry.
  PairedTransfer(const Teuchos::RCP<const Comm>& comm, const DistributedRows<double>& primary,
                 DistributedRows<double>* dual, const std::vector<double>& rowFactors,
                 std::vector<double> columnFactors, bool maySingle);

  /// \brief The rows that a vector needs in order to be multiplied.
  int numColumns() const { return numOwnColumns_ + (halo_ ? halo_->numSlots() : 0); }
  std::size_t bytes() const;

  /// \brief A copy, for other kernels.
  PairedMatrix<double> inOnePiece() const;
  const std::optional<Halo>& halo() const { return halo_; }

  /// \brief out = base - this x. A null base is zero. Collective.
  template <class T>
  void subtractFrom(const T* base, LaneShape shape, T* x, T* out) const {
    if (halo_) halo_->fillSlots(x, numOwnColumns_, shape.width);
    forEachTask("RBiCG::transfer", static_cast<int>(parts_.size()), [&](int task) {
      const auto& [first, rows] = parts_[task];
      subtractProduct<T>(rows, {shape, first, first + rows.numRows()}, x, base, out);
    });
  }

 private:
  struct Part {
    int firstRow = 0;
    PairedMatrix<double> rows{};
  };

  int numOwnColumns_;
  std::vector<Part> parts_;  // One for each thread.
  std::optional<Halo> halo_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_TRANSFER_HPP
