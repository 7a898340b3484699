/// \file
/// \brief Makes a Tpetra::Operator of something that can be applied on either side of a pair.
#ifndef RBICG_SIDED_OPERATOR_HPP
#define RBICG_SIDED_OPERATOR_HPP

#include <typeinfo>

#include "RBiCG_HostColumns.hpp"
#include "RBiCG_Solvers.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "Tpetra_FECrsMatrix.hpp"
#include "sparse/sweeps/PairedProduct.hpp"

namespace RBiCG::Details {

/// \brief The matrix behind `op` if it has its rows and columns on `map`, and null otherwise.
template <class SC>
const CrsMatrix<SC>* plainMatrixOn(const Map& map, const Operator<SC>& op) {
  // Another class derived from CrsMatrix may apply something other than its entries.
  if (typeid(op) != typeid(CrsMatrix<SC>) && typeid(op) != typeid(Tpetra::FECrsMatrix<SC>) &&
      typeid(op) != typeid(RealFormMatrix))
    return nullptr;
  const auto* matrix = dynamic_cast<const CrsMatrix<SC>*>(&op);
  const bool fits = matrix->isFillComplete() && matrix->getRowMap()->isSameAs(map) &&
                    matrix->getDomainMap()->isSameAs(map);
  return fits ? matrix : nullptr;
}

/// \brief Takes care of the modes, of alpha and beta, and of arguments that overlap.
template <class SC>
class SidedOperator : public Operator<SC>,
                      public Belos::FusablePreconditioner<SC, MultiVector<SC>, Operator<SC>> {
 public:
  using MV = MultiVector<SC>;
  using Pair = Belos::PreconditionedPair<SC, MV>;

  Teuchos::RCP<const Map> getRangeMap() const override { return this->getDomainMap(); }
  bool hasTransposeApply() const override { return true; }

  void apply(const MV& x, MV& y, Teuchos::ETransp mode, SC alpha, SC beta) const override {
    const Belos::Details::MaskedTraps masked;
    const bool conjugates = mode == Teuchos::TRANS && Teuchos::ScalarTraits<SC>::isComplex;
    const auto solve = [&](const MV& in, MV& out) {
      typename Pair::Arguments arguments;
      arguments[mode == Teuchos::NO_TRANS ? Belos::PrimarySide : Belos::DualSide] = {&in, &out};
      applyToSides(arguments);
    };
    if (alpha == SC(1) && beta == SC(0) && !conjugates && !overlap(x, y)) return solve(x, y);

    MV in(x, Teuchos::Copy);
    MV out(y.getMap(), y.getNumVectors(), false);
    if (conjugates) conjugate(in);
    solve(in, out);
    if (conjugates) conjugate(out);
    y.update(alpha, out, beta);
  }

  Teuchos::RCP<Pair> fuseWith(const Operator<SC>& /*A*/,
                              const Operator<SC>& /*right*/) const override {
    return Teuchos::null;
  }

  /// \brief The operator on the primary side, and its adjoint on the dual.
  virtual void applyToSides(const typename Pair::Arguments& arguments) const = 0;

  /// \brief Of that, as in PreconditionerCosts.
  virtual double applyCost() const = 0;

  /// \brief For the products of the solves that it serves.
  ProductStorage& productStorage() const { return productStorage_; }

 private:
  mutable ProductStorage productStorage_;

  static bool overlap(const MV& x, const MV& y) {
    const DeviceColumns<const SC> first(x);
    const DeviceColumns<const SC> second(y);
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
};

}  // namespace RBiCG::Details

#endif  // RBICG_SIDED_OPERATOR_HPP
