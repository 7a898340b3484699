/// \file
/// \brief Old factors between two Jacobi steps with the present matrix.

#ifndef RBICG_SMOOTHED_FACTORS_HPP
#define RBICG_SMOOTHED_FACTORS_HPP

#include "RBiCG_HostColumns.hpp"
#include "preconditioner/OneSidedPair.hpp"
#include "sparse/RowSums.hpp"

namespace RBiCG::Details {

/// \brief Where a few rows have changed by large factors, as in a design step, the error of old
/// factors is rough and local. The Jacobi steps remove much of it, for the price of two products.
///
/// It lives for one solve, and borrows its arguments.
template <class SC>
class SmoothedFactors : public Belos::NearInverse<MultiVector<SC>> {
 public:
  using MV = MultiVector<SC>;
  using Arguments = Belos::BySide<Belos::ApplyArguments<MV>>;

  SmoothedFactors(const CrsMatrix<SC>& matrix, ProductStorage& storage,
                  Belos::NearInverse<MV>& factors)
      : product_(matrix, storage), factors_(factors), weights_(matrix.getRowMap()) {
    // Over a row's sum of magnitudes, any damping below 2 converges for a definite matrix.
    constexpr double kDamping = 1.5;
    matrix.getLocalDiagCopy(weights_);
    const HostColumns<SC> weights(weights_);
    const RowSums<SC> sums(matrix);
    for (int i = 0; i < weights.length(); ++i) {
      const double sign = std::real(weights[0][i]);
      weights[0][i] = sign == 0 ? 0 : std::copysign(kDamping / sums.sizeOf(i), sign);
    }
  }

  void solve(const Arguments& arguments) override {
    Arguments products, solves;
    for (const Belos::SystemSide side : Belos::kBothSides) {
      const auto [in, out] = arguments[side];
      if (in == nullptr) continue;
      out->elementWiseMultiply(SC(1), weights_, *in, SC(0));
      products[side] = {out, &residuals_.like(side, *in)};
      solves[side] = {products[side].out, &corrections_.like(side, *in)};
    }
    const auto findResiduals = [&] {
      product_.apply(products);
      for (const Belos::SystemSide side : Belos::kBothSides) {
        if (arguments[side].in != nullptr)
          products[side].out->update(SC(1), *arguments[side].in, SC(-1));
      }
    };
    findResiduals();
    factors_.solve(solves);
    for (const Belos::SystemSide side : Belos::kBothSides) {
      if (arguments[side].in != nullptr)
        arguments[side].out->update(SC(1), *solves[side].out, SC(1));
    }
    findResiduals();
    for (const Belos::SystemSide side : Belos::kBothSides) {
      if (arguments[side].in != nullptr)
        arguments[side].out->elementWiseMultiply(SC(1), weights_, *products[side].out, SC(1));
    }
  }

 private:
  PairedProduct<SC> product_;
  Belos::NearInverse<MV>& factors_;
  Tpetra::Vector<SC> weights_;
  SideScratch<SC> residuals_, corrections_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_SMOOTHED_FACTORS_HPP
