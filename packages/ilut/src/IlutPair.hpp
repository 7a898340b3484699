/// \file
/// \brief The ILUT factors as a PreconditionedPair: vectors into lanes, and sweeps onto threads.
#ifndef RBICG_ILUT_PAIR_HPP
#define RBICG_ILUT_PAIR_HPP

#include <memory>
#include <optional>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "RBiCG_Types.hpp"
#include "sparse/sweeps/PairedProduct.hpp"
#include "sparse/sweeps/ScaledMatrix.hpp"

namespace RBiCG::Details {

template <class SC>
class IlutPair : public Belos::PreconditionedPair<SC, MultiVector<SC>> {
 public:
  using typename Belos::PreconditionedPair<SC, MultiVector<SC>>::Arguments;

  /// \brief Collective.
  void setFactors(const Teuchos::RCP<const Map>& map, ScaledFactors<SC> factors);

  /// \brief Leaves the pair without factors.
  ScaledFactors<SC> takeFactors() {
    map_ = Teuchos::null;
    return std::move(factors_);
  }

  /// \brief Readies apply() for the matrix's present values. Collective.
  void setMatrix(const CrsMatrix<SC>& matrix);

  void apply(const Arguments& arguments) override;
  void precondition(const Arguments& arguments) override;
  void recover(const Arguments& arguments) override;
  int columnsAtOnce() const override { return LaneShape::kWidest / 2; }
  double costInVectors() const override { return cost_; }
  PairedProduct<SC>* withoutPreconditioners() override { return product_ ? &*product_ : nullptr; }
  /// \brief The same without the matrix.
  double sweepCost() const { return sweepCost_; }

  /// \brief The inverse of recover(). Collective.
  void unrecover(Belos::SystemSide side, const MultiVector<SC>& in, MultiVector<SC>& out) const;

  /// \throws std::logic_error before the first setFactors().
  const Teuchos::RCP<const Map>& map() const;
  bool hasFactors() const { return !map_.is_null(); }
  const ScaledFactors<SC>& factors() const { return factors_; }

 private:
  using Batch = std::vector<Lanes<SC>>;  // Goes through the sweeps at the same time.

  template <class Work>
  void forEachBatch(const Arguments& arguments, const Work& work);
  double costOfSweeps(std::size_t localBytes) const;
  void attachWorkspace(Batch& batch);
  void sweep(Sweep kind, const Batch& batch) const;
  void sweepRange(Sweep kind, const Lanes<SC>& lanes, int first, int last) const;
  void sweepLaterStagesForward(Sweep kind, const Lanes<SC>& lanes) const;
  void sweepLaterStagesBackward(Sweep kind, const Lanes<SC>& lanes) const;

  Teuchos::RCP<const Map> map_;
  ScaledFactors<SC> factors_;
  double cost_ = 0, sweepCost_ = 0;
  std::unique_ptr<ScaledMatrix<SC>> matrix_;
  std::optional<PairedProduct<SC>> product_;  // Borrows the matrix of the solve that is under way.
  ProductStorage productStorage_;
  Kokkos::View<char*, Kokkos::HostSpace> workspace_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_ILUT_PAIR_HPP
