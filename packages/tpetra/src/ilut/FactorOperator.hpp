/// \file
/// \brief One half of the split preconditioner as a Tpetra::Operator.
#ifndef RBICG_FACTOR_OPERATOR_HPP
#define RBICG_FACTOR_OPERATOR_HPP

#include <utility>

#include "RBiCG_HostColumns.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "ilut/IlutPair.hpp"

namespace RBiCG::Details {

enum class Factor { Left, Right, Both };

template <class SC>
class FactorOperator : public Operator<SC>,
                       public Belos::FusablePreconditioner<SC, MultiVector<SC>, Operator<SC>> {
 public:
  using MV = MultiVector<SC>;

  FactorOperator(Teuchos::RCP<IlutPair<SC>> pair, Factor factor)
      : pair_(std::move(pair)), factor_(factor) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return pair_->map(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return pair_->map(); }
  bool hasTransposeApply() const override { return true; }

  void apply(const MV& x, MV& y, Teuchos::ETransp mode, SC alpha, SC beta) const override {
    const bool conjugates = mode == Teuchos::TRANS && Teuchos::ScalarTraits<SC>::isComplex;
    const Belos::SystemSide side = mode == Teuchos::NO_TRANS ? Belos::PrimarySide : Belos::DualSide;
    if (alpha == SC(1) && beta == SC(0) && !conjugates && !overlap(x, y)) return solve(side, x, y);

    MV in(x, Teuchos::Copy);
    MV out(y.getMap(), y.getNumVectors(), false);
    if (conjugates) conjugate(in);
    solve(side, in, out);
    if (conjugates) conjugate(out);
    y.update(alpha, out, beta);
  }

  Teuchos::RCP<Belos::PreconditionedPair<SC, MV>> fuseWith(
      const Operator<SC>& op, const Operator<SC>& right) const override {
    const auto* matrix = dynamic_cast<const CrsMatrix<SC>*>(&op);
    const auto* other = dynamic_cast<const FactorOperator*>(&right);
    // A class derived from CrsMatrix may apply something other than its entries.
    const bool isFusable = matrix != nullptr && typeid(op) == typeid(CrsMatrix<SC>) &&
                           other != nullptr && other->pair_ == pair_ && factor_ == Factor::Left &&
                           other->factor_ == Factor::Right && matrix->isFillComplete() &&
                           matrix->getRowMap()->isSameAs(*pair_->map()) &&
                           matrix->getDomainMap()->isSameAs(*pair_->map());
    if (!isFusable) return Teuchos::null;
    pair_->setMatrix(*matrix);
    return pair_;
  }

 private:
  void solve(Belos::SystemSide side, const MV& x, MV& y) const {
    typename IlutPair<SC>::Arguments arguments;
    if (factor_ != Factor::Both) {
      arguments[side] = {&x, &y};
      // Each side preconditions with the factor on its own left, and recovers with the other.
      const bool preconditions = (factor_ == Factor::Left) == (side == Belos::PrimarySide);
      return preconditions ? pair_->precondition(arguments) : pair_->recover(arguments);
    }
    if (between_.getMap() != x.getMap() || between_.getNumVectors() != x.getNumVectors()) {
      between_ = MV(x.getMap(), x.getNumVectors(), false);
    }
    arguments[side] = {&x, &between_};
    pair_->precondition(arguments);
    arguments[side] = {&between_, &y};
    pair_->recover(arguments);
  }

  static bool overlap(const MV& x, const MV& y) {
    const HostColumns<const SC> first(x);
    const HostColumns<const SC> second(y);
    for (int i = 0; i < first.count(); ++i) {
      for (int j = 0; j < second.count(); ++j) {
        if (first[i] == second[j]) return true;
      }
    }
    return false;
  }

  static void conjugate(MV& vectors) {
    const HostColumns<SC> columns(vectors);
    for (int j = 0; j < columns.count(); ++j) {
      for (int i = 0; i < columns.length(); ++i) {
        columns[j][i] = Belos::Details::conjugate(columns[j][i]);
      }
    }
  }

  Teuchos::RCP<IlutPair<SC>> pair_;
  Factor factor_;
  mutable MV between_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_FACTOR_OPERATOR_HPP
