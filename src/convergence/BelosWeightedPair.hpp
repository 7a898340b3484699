/// \file
/// \brief A matrix whose classes of rows are brought to one size.
#ifndef BELOS_WEIGHTED_PAIR_HPP
#define BELOS_WEIGHTED_PAIR_HPP

#include <algorithm>
#include <utility>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "convergence/BelosResidualBalance.hpp"
#include "convergence/BelosRowClasses.hpp"

namespace Belos::Details {

/// \brief A diagonal matrix with one factor for each class. Without classes it is the identity.
template <class SC, class MV>
struct RowWeights {
  const RowClasses<SC, MV>* classes = nullptr;
  std::vector<double> factors{};

  /// \brief Brings the few rows that a penalty has made huge down to the size of the others.
  static RowWeights forHugeRows(const RowClasses<SC, MV>& classes) {
    // A smaller penalty imposes too little to be used, and costs an iteration little.
    constexpr double kLeastPenalty = 4096;
    // The weights are too rough to scale more rows by than three quarters.
    constexpr double kLeastOrdinaryShare = 0.25;
    const std::vector<double>& sizes = classes.sizes();
    const double ordinary =
        kLeastPenalty * sizes[ResidualBalance::quantileOf(classes.rows(), kLeastOrdinaryShare)];
    if (sizes.back() <= ordinary) return {};
    std::vector<double> rows = classes.rows();
    rows.resize(std::upper_bound(sizes.begin(), sizes.end(), ordinary) - sizes.begin());
    // Rows that end further above the usual size add eigenvalues outside the others' spectrum.
    constexpr double kMostAboveUsual = 2;
    constexpr double kSpanOfClass = 1 << RowClasses<SC, MV>::kExponentsInClass;
    const double usual = sizes[ResidualBalance::quantileOf(rows, 0.5)];
    const double target = kMostAboveUsual * usual / kSpanOfClass;
    RowWeights weights{&classes};
    for (const double size : sizes) weights.factors.push_back(size > ordinary ? target / size : 1);
    return weights;
  }

  RowWeights inverse() const {
    RowWeights result = *this;
    for (double& factor : result.factors) factor = 1 / factor;
    return result;
  }

  void applyTo(MV& vectors) const {
    using MVT = MultiVecTraits<SC, MV>;
    for (int j = 0; classes != nullptr && j < MVT::GetNumberVecs(vectors); ++j)
      classes->scale(*MVT::CloneViewNonConst(vectors, Teuchos::Range1D(j, j)), factors);
  }

  /// \brief The product, which is `vectors` itself or lies in `storage`.
  const MV& times(const MV& vectors, Teuchos::RCP<MV>& storage) const {
    if (classes == nullptr) return vectors;
    storage = MultiVecTraits<SC, MV>::CloneCopy(vectors);
    applyTo(*storage);
    return *storage;
  }
};

/// \brief rows * A * columns on each side, for a pair without preconditioners and its inverse.
template <class SC, class MV>
class WeightedPair : public PreconditionedPair<SC, MV>, public NearInverse<MV> {
 public:
  using typename PreconditionedPair<SC, MV>::Arguments;
  using Weights = BySide<RowWeights<SC, MV>>;

  /// \param inverse May be null. Both must outlive this object.
  WeightedPair(PreconditionedPair<SC, MV>& matrix, NearInverse<MV>* inverse, Weights rows,
               Weights columns = {})
      : matrix_(matrix), inverse_(inverse), rows_(std::move(rows)), columns_(std::move(columns)) {}

  void apply(const Arguments& arguments) override {
    between(columns_, rows_, arguments, [&](const Arguments& inner) { matrix_.apply(inner); });
  }
  void precondition(const Arguments& arguments) override {
    between({}, rows_, arguments, [&](const Arguments& inner) { matrix_.precondition(inner); });
  }
  void recover(const Arguments& arguments) override {
    between(columns_, {}, arguments, [&](const Arguments& inner) { matrix_.recover(inner); });
  }
  void solve(const Arguments& arguments) override {
    between(inverseOf(rows_), inverseOf(columns_), arguments,
            [&](const Arguments& inner) { inverse_->solve(inner); });
  }

 private:
  static Weights inverseOf(const Weights& weights) {
    return {weights[PrimarySide].inverse(), weights[DualSide].inverse()};
  }

  template <class Work>
  static void between(const Weights& before, const Weights& after, Arguments arguments,
                      const Work& work) {
    BySide<Teuchos::RCP<MV>> copies;
    for (const SystemSide side : kBothSides) {
      const MV*& in = arguments[side].in;
      if (in != nullptr) in = &before[side].times(*in, copies[side]);
    }
    work(arguments);
    for (const SystemSide side : kBothSides) {
      if (arguments[side].in != nullptr) after[side].applyTo(*arguments[side].out);
    }
  }

  PreconditionedPair<SC, MV>& matrix_;
  NearInverse<MV>* inverse_;
  Weights rows_, columns_;
};

}  // namespace Belos::Details

#endif  // BELOS_WEIGHTED_PAIR_HPP
