/// \file
/// \brief The operators of the adjoint system, for solvers that know one system only.
#ifndef BELOS_EXCHANGED_PAIR_HPP
#define BELOS_EXCHANGED_PAIR_HPP

#include "BelosPreconditionedPair.hpp"

namespace Belos::Details {

/// \brief The pair of the adjoint system is the same pair with its sides exchanged.
template <class SC, class MV>
class ExchangedPair : public PreconditionedPair<SC, MV>, public NearInverse<MV> {
 public:
  using Pair = PreconditionedPair<SC, MV>;
  using typename Pair::Arguments;

  /// \brief Null for null.
  static Teuchos::RCP<Pair> of(const Teuchos::RCP<Pair>& pair) {
    if (pair.is_null()) return pair;
    return Teuchos::rcp(new ExchangedPair(pair));
  }

  void apply(const Arguments& arguments) override { pair_->apply(exchanged(arguments)); }
  void precondition(const Arguments& arguments) override {
    pair_->precondition(exchanged(arguments));
  }
  void recover(const Arguments& arguments) override { pair_->recover(exchanged(arguments)); }
  double costInVectors() const override { return pair_->costInVectors(); }

  NearInverse<MV>* nearInverse() override {
    return pair_->nearInverse() != nullptr ? this : nullptr;
  }
  void solve(const Arguments& arguments) override {
    pair_->nearInverse()->solve(exchanged(arguments));
  }
  bool isNearlyExact() const override { return pair_->nearInverse()->isNearlyExact(); }
  bool hasMetNullSpace() const override { return pair_->nearInverse()->hasMetNullSpace(); }
  int columnsAtOnce() const override { return pair_->columnsAtOnce(); }

  Pair* withoutPreconditioners() override {
    if (matrix_.is_null()) matrix_ = of(Teuchos::rcp(pair_->withoutPreconditioners(), false));
    return matrix_.get();
  }
  void updateFields(Fields& fields) override { pair_->updateFields(fields); }
  RealFormKernels<SC, MV> realFormKernels() const override { return pair_->realFormKernels(); }

  bool applyWithTerms(const Arguments& arguments) override {
    return pair_->applyWithTerms(exchanged(arguments));
  }

 private:
  explicit ExchangedPair(const Teuchos::RCP<Pair>& pair) : pair_(pair) {}

  static Arguments exchanged(const Arguments& arguments) {
    return {arguments[DualSide], arguments[PrimarySide]};
  }

  Teuchos::RCP<Pair> pair_, matrix_;
};

}  // namespace Belos::Details

#endif  // BELOS_EXCHANGED_PAIR_HPP
