/// \file
/// \brief Tpetra's operators and fused pairs, applied to Epetra's vectors.
#ifndef RBICG_EPETRA_OPERATORS_HPP
#define RBICG_EPETRA_OPERATORS_HPP

#include <utility>

#include "Epetra_Map.h"
#include "RBiCG_Epetra.hpp"
#include "TpetraView.hpp"

namespace RBiCG::Details {

class EpetraPair : public Belos::PreconditionedPair<double, Epetra_MultiVector>,
                   public Belos::NearInverse<Epetra_MultiVector> {
 public:
  using Inner = Belos::PreconditionedPair<double, MultiVector<double>>;

  /// \brief Null for null.
  static Teuchos::RCP<PreconditionedPair> of(const Teuchos::RCP<Inner>& pair,
                                             const Teuchos::RCP<const Map>& map) {
    if (pair.is_null()) return Teuchos::null;
    return Teuchos::rcp(new EpetraPair(pair, map));
  }

  void apply(const Arguments& arguments) override { call(*pair_, &Inner::apply, arguments); }
  void precondition(const Arguments& arguments) override {
    call(*pair_, &Inner::precondition, arguments);
  }
  void recover(const Arguments& arguments) override { call(*pair_, &Inner::recover, arguments); }
  double costInVectors() const override { return pair_->costInVectors(); }
  int columnsAtOnce() const override { return pair_->columnsAtOnce(); }
  void updateFields(Belos::Fields& fields) override { pair_->updateFields(fields); }

  NearInverse* nearInverse() override { return pair_->nearInverse() != nullptr ? this : nullptr; }
  void solve(const Arguments& arguments) override {
    call(*pair_->nearInverse(), &Belos::NearInverse<MultiVector<double>>::solve, arguments);
  }
  bool isNearlyExact() const override { return pair_->nearInverse()->isNearlyExact(); }
  bool hasMetNullSpace() const override { return pair_->nearInverse()->hasMetNullSpace(); }

  PreconditionedPair* withoutPreconditioners() override {
    if (matrix_.is_null()) matrix_ = of(Teuchos::rcp(pair_->withoutPreconditioners(), false), map_);
    return matrix_.get();
  }

  bool applyWithTerms(const Arguments& arguments) override {
    return call(*pair_, &Inner::applyWithTerms, arguments);
  }

 private:
  EpetraPair(Teuchos::RCP<Inner> pair, Teuchos::RCP<const Map> map)
      : pair_(std::move(pair)), map_(std::move(map)) {}

  template <class Object, class Result>
  Result call(Object& object, Result (Object::*member)(const Inner::Arguments&),
              const Arguments& arguments) const {
    const auto& [primary, dual] = arguments;
    return (object.*
            member)({{{ReadView(primary.in, map_).get(), WriteView(primary.out, map_).get()},
                      {ReadView(dual.in, map_).get(), WriteView(dual.out, map_).get()}}});
  }

  Teuchos::RCP<Inner> pair_;
  Teuchos::RCP<const Map> map_;
  Teuchos::RCP<PreconditionedPair> matrix_;
};

/// \brief As a preconditioner, it fuses with the Tpetra matrix that stands for the solve's A.
class AsEpetraOperator
    : public Epetra_Operator,
      public Belos::FusablePreconditioner<double, Epetra_MultiVector, Epetra_Operator> {
 public:
  using Inner = Teuchos::RCP<const Operator<double>>;
  using Pair = Belos::PreconditionedPair<double, Epetra_MultiVector>;

  /// \brief Null for null.
  static Teuchos::RCP<const Epetra_Operator> of(const Inner& op, const Inner& A,
                                                const Epetra_Map& map) {
    if (op.is_null()) return Teuchos::null;
    return Teuchos::rcp(new AsEpetraOperator(op, A, map));
  }

  const Inner& inner() const { return op_; }

  Teuchos::RCP<Pair> fuseWith(const Epetra_Operator& /*A*/,
                              const Epetra_Operator& right) const override {
    const auto* other = dynamic_cast<const AsEpetraOperator*>(&right);
    if (fusable() == nullptr || other == nullptr) return Teuchos::null;
    return EpetraPair::of(fusable()->fuseWith(*A_, *other->op_), A_->getDomainMap());
  }

  Teuchos::RCP<Pair> fuseAlone(const Epetra_Operator& /*A*/, bool isLeft) const override {
    if (fusable() == nullptr) return Teuchos::null;
    return EpetraPair::of(fusable()->fuseAlone(*A_, isLeft), A_->getDomainMap());
  }

  int Apply(const Epetra_MultiVector& x, Epetra_MultiVector& y) const override {
    const auto map = A_->getDomainMap();
    op_->apply(*ReadView(&x, map).get(), *WriteView(&y, map).get(),
               usesTranspose_ ? Teuchos::TRANS : Teuchos::NO_TRANS);
    return 0;
  }

  int SetUseTranspose(bool usesTranspose) override {
    usesTranspose_ = usesTranspose;
    return 0;
  }

  bool UseTranspose() const override { return usesTranspose_; }
  int ApplyInverse(const Epetra_MultiVector& /*x*/, Epetra_MultiVector& /*y*/) const override {
    return -1;
  }
  bool HasNormInf() const override { return false; }
  double NormInf() const override { return 0; }
  const char* Label() const override { return "RBiCG"; }
  const Epetra_Comm& Comm() const override { return map_.Comm(); }
  const Epetra_Map& OperatorDomainMap() const override { return map_; }
  const Epetra_Map& OperatorRangeMap() const override { return map_; }

 private:
  using Fusable = Belos::FusablePreconditioner<double, MultiVector<double>, Operator<double>>;

  AsEpetraOperator(Inner op, Inner A, const Epetra_Map& map)
      : op_(std::move(op)), A_(std::move(A)), map_(map) {}

  const Fusable* fusable() const { return dynamic_cast<const Fusable*>(op_.get()); }

  Inner op_, A_;
  Epetra_Map map_;
  bool usesTranspose_ = false;
};

}  // namespace RBiCG::Details

#endif  // RBICG_EPETRA_OPERATORS_HPP
