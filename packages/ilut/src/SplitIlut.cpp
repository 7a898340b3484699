#include "RBiCG_SplitIlut.hpp"

#include "FactorOperator.hpp"
#include "FactorTrials.hpp"
#include "IlutWork.hpp"
#include "preconditioner/Arguments.hpp"

namespace RBiCG {

template <class SC>
struct SplitIlut<SC>::State {
  Teuchos::RCP<const Operator<SC>> operatorFor(Details::Factor factor) const {
    return Teuchos::rcp(new Details::FactorOperator<SC>(pair, factor));
  }

  IlutOptions options;
  Details::KeptCoordinates coordinates;
  double error = 0;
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
  const Belos::Details::MaskedTraps masked;
  const auto owned = Details::withRowsOnDomain(matrix, name());
  Details::KeptCoordinates coordinates = state_->coordinates;
  auto [factors, error] = Details::bestFactorsOf(*owned, state_->options, coordinates);
  state_->coordinates = std::move(coordinates);
  state_->error = error;
  state_->pair->setFactors(matrix.getDomainMap(), std::move(factors));
}

template <class SC>
double SplitIlut<SC>::factorError() const {
  return state_->error;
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
PreconditionerCosts SplitIlut<SC>::costs() const {
  return Details::ilutCostsWith(state_->pair->sweepCost());
}

template <class SC>
RecycleSpace<SC> SplitIlut<SC>::toUserCoordinates(const RecycleSpace<SC>& space) const {
  if (space.empty()) return space;
  return Details::converted(space, state_->pair->map(),
                            [&](Belos::SystemSide side, const auto& in, auto& out) {
                              typename Details::IlutPair<SC>::Arguments arguments;
                              arguments[side] = {&in, &out};
                              state_->pair->recover(arguments);
                            });
}

template <class SC>
RecycleSpace<SC> SplitIlut<SC>::toSolverCoordinates(const RecycleSpace<SC>& space) const {
  if (space.empty()) return space;
  return Details::converted(space, state_->pair->map(),
                            [&](Belos::SystemSide side, const auto& in, auto& out) {
                              state_->pair->unrecover(side, in, out);
                            });
}

template <class SC>
std::size_t SplitIlut<SC>::localFactorBytes() const {
  return state_->pair->factors().lower.bytes() + state_->pair->factors().upper.bytes();
}

RBICG_INSTANTIATE_CLASS(SplitIlut)

}  // namespace RBiCG
