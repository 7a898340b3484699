#include "RBiCG_SplitIlut.hpp"

#include "Tpetra_Export.hpp"
#include "ilut/FactorOperator.hpp"
#include "ilut/RankCoupling.hpp"

namespace RBiCG {
namespace {

template <class SC>
void requireSquare(const CrsMatrix<SC>& matrix) {
  if (!matrix.isFillComplete()) throw InputError("ILUT: the matrix is not fill complete");
  if (!matrix.getDomainMap()->isSameAs(*matrix.getRangeMap())) {
    throw InputError("ILUT: the matrix must be square, with the same domain and range map");
  }
}

}  // namespace

template <class SC>
struct SplitIlut<SC>::State {
  Teuchos::RCP<const Operator<SC>> operatorFor(Details::Factor factor) const {
    return Teuchos::rcp(new Details::FactorOperator<SC>(pair, factor));
  }

  // `convert(side, in, out)` on each basis.
  template <class Convert>
  RecycleSpace<SC> converted(const RecycleSpace<SC>& space, const Convert& convert) const {
    if (space.empty()) return space;
    if (!space.basis()->getMap()->isSameAs(*pair->map())) {
      throw InputError("the recycle space is not distributed like the matrix");
    }
    Belos::BySide<Teuchos::RCP<MultiVector<SC>>> bases;
    for (const Belos::SystemSide side : Belos::kBothSides) {
      if (side == Belos::DualSide && space.isShared()) continue;
      bases[side] = Teuchos::rcp(new MultiVector<SC>(pair->map(), space.dimension()));
      convert(side, side == Belos::PrimarySide ? *space.basis() : *space.dualBasis(), *bases[side]);
    }
    return RecycleSpace<SC>(bases[0], bases[1], space.ritzValues());
  }

  IlutOptions options;
  Details::KeptOrders orders;
  Teuchos::RCP<Details::IlutPair<SC>> pair = Teuchos::rcp(new Details::IlutPair<SC>);
};

template <class SC>
SplitIlut<SC>::SplitIlut(const Teuchos::ParameterList& params)
    : SplitIlut(Belos::Details::readOptions(IlutOptions(), params, "ILUT")) {}

template <class SC>
SplitIlut<SC>::SplitIlut(const IlutOptions& options) : state_(std::make_unique<State>()) {
  state_->options = options;
}

template <class SC>
SplitIlut<SC>::~SplitIlut() = default;

template <class SC>
void SplitIlut<SC>::compute(const CrsMatrix<SC>& matrix) {
  requireSquare(matrix);
  const auto map = matrix.getDomainMap();
  auto owned = Teuchos::rcpFromRef(matrix);
  if (!matrix.getRowMap()->isSameAs(*map)) {
    // Each rank must factor the rows whose vector entries it holds.
    const auto moved = Teuchos::rcp(new CrsMatrix<SC>(map, 0));
    moved->doExport(matrix, Tpetra::Export<>(matrix.getRowMap(), map), Tpetra::ADD);
    moved->fillComplete();
    owned = moved;
  }
  Details::KeptOrders orders = state_->orders;
  auto factors = Details::factorOnRanks(*owned, state_->options, orders);
  state_->orders = std::move(orders);
  state_->pair->setFactors(map, std::move(factors));
}

template <class SC>
Teuchos::RCP<const Operator<SC>> SplitIlut<SC>::left() const {
  return state_->operatorFor(Details::Factor::Left);
}

template <class SC>
Teuchos::RCP<const Operator<SC>> SplitIlut<SC>::right() const {
  return state_->operatorFor(Details::Factor::Right);
}

template <class SC>
Teuchos::RCP<const Operator<SC>> SplitIlut<SC>::whole() const {
  return state_->operatorFor(Details::Factor::Both);
}

template <class SC>
void SplitIlut<SC>::attachTo(
    Belos::LinearProblem<SC, MultiVector<SC>, Operator<SC>>& problem) const {
  problem.setLeftPrec(left());
  problem.setRightPrec(right());
}

template <class SC>
RecycleSpace<SC> SplitIlut<SC>::toUserCoordinates(const RecycleSpace<SC>& space) const {
  return state_->converted(space, [&](Belos::SystemSide side, const auto& in, auto& out) {
    typename Details::IlutPair<SC>::Arguments arguments;
    arguments[side] = {&in, &out};
    state_->pair->recover(arguments);
  });
}

template <class SC>
RecycleSpace<SC> SplitIlut<SC>::toSolverCoordinates(const RecycleSpace<SC>& space) const {
  return state_->converted(space, [&](Belos::SystemSide side, const auto& in, auto& out) {
    state_->pair->unrecover(side, in, out);
  });
}

template <class SC>
std::size_t SplitIlut<SC>::localFactorBytes() const {
  return state_->pair->factors().lower.bytes() + state_->pair->factors().upper.bytes();
}

#define RBICG_INSTANTIATE(SC) template class SplitIlut<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG
