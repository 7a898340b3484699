#include "RBiCG_DualPreconditioner.hpp"

#include <utility>

namespace RBiCG {
namespace {

template <class SC>
class ProductOperator : public Operator<SC> {
 public:
  using OP = Operator<SC>;

  ProductOperator(Teuchos::RCP<const OP> first, Teuchos::RCP<const OP> second)
      : first_(std::move(first)), second_(std::move(second)) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return first_->getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return second_->getRangeMap(); }
  bool hasTransposeApply() const override {
    return first_->hasTransposeApply() && second_->hasTransposeApply();
  }

  void apply(const MultiVector<SC>& x, MultiVector<SC>& y, Teuchos::ETransp mode, SC alpha,
             SC beta) const override {
    const bool isForward = mode == Teuchos::NO_TRANS;
    MultiVector<SC> between(first_->getRangeMap(), x.getNumVectors());
    (isForward ? first_ : second_)->apply(x, between, mode);
    (isForward ? second_ : first_)->apply(between, y, mode, alpha, beta);
  }

 private:
  Teuchos::RCP<const OP> first_, second_;
};

}  // namespace

template <class SC>
Teuchos::RCP<const Operator<SC>> DualPreconditioner<SC>::whole() const {
  const auto first = left();
  const auto second = right();
  if (first.is_null() || second.is_null()) return first.is_null() ? second : first;
  return Teuchos::rcp(new ProductOperator<SC>(first, second));
}

// hasTransposeApply() proves nothing: Ifpack2 answers it wrongly both ways.
template <class SC>
bool DualPreconditioner<SC>::hasAdjoints() const {
  const auto op = whole();
  if (op.is_null()) return true;
  const MultiVector<SC> zero(op->getRangeMap(), 1);
  MultiVector<SC> image(op->getDomainMap(), 1);
  try {
    op->apply(zero, image, Teuchos::CONJ_TRANS);
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

RBICG_INSTANTIATE_CLASS(DualPreconditioner)

}  // namespace RBiCG
