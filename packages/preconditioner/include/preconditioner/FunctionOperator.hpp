/// \file
/// \brief A square operator that a function applies.
#ifndef RBICG_FUNCTION_OPERATOR_HPP
#define RBICG_FUNCTION_OPERATOR_HPP

#include <functional>
#include <stdexcept>
#include <utility>

#include "RBiCG_Types.hpp"

namespace RBiCG::Details {

template <class SC>
class FunctionOperator : public Operator<SC> {
 public:
  using MV = MultiVector<SC>;
  using Function = std::function<void(const MV& in, MV& out, bool isAdjoint)>;

  FunctionOperator(Teuchos::RCP<const Map> map, Function function, bool claimsAdjoint = true)
      : map_(std::move(map)), function_(std::move(function)), claimsAdjoint_(claimsAdjoint) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }
  bool hasTransposeApply() const override { return claimsAdjoint_; }

  void apply(const MV& x, MV& y, Teuchos::ETransp mode, SC alpha, SC beta) const override {
    if (mode == Teuchos::TRANS && Teuchos::ScalarTraits<SC>::isComplex)
      throw std::logic_error("RBiCG: this operator has no plain transpose.");
    const bool isAdjoint = mode != Teuchos::NO_TRANS;
    if (alpha == SC(1) && beta == SC(0)) return function_(x, y, isAdjoint);
    MV image(map_, x.getNumVectors());
    function_(x, image, isAdjoint);
    y.update(alpha, image, beta);
  }

 private:
  Teuchos::RCP<const Map> map_;
  Function function_;
  bool claimsAdjoint_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_FUNCTION_OPERATOR_HPP
