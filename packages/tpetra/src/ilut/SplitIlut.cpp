#include "RBiCG_SplitIlut.hpp"

#include <cmath>
#include <string>

#include "Tpetra_Export.hpp"
#include "ilut/FactorOperator.hpp"
#include "ilut/Factorization.hpp"
#include "ilut/LocalBlock.hpp"
#include "ilut/Matching.hpp"
#include "ilut/Ordering.hpp"
#include "kernels/HostThreads.hpp"

namespace RBiCG {
namespace {

template <class SC>
void requireSquare(const CrsMatrix<SC>& matrix) {
  if (!matrix.isFillComplete()) throw InputError("ILUT: the matrix is not fill complete");
  if (!matrix.getDomainMap()->isSameAs(*matrix.getRangeMap())) {
    throw InputError("ILUT: the matrix must be square, with the same domain and range map");
  }
}

std::string rowName(const Map& map, int row) {
  return "row " + std::to_string(map.getGlobalElement(row) - map.getIndexBase() + 1) +
         " (counted from 1)";
}

template <class SC>
std::vector<double> magnitudesOf(const Details::SparseRows& block, const SC* values,
                                 const Map& map) {
  std::vector<double> result(block.sources.size());
  for (int i = 0; i < block.numRows(); ++i) {
    for (int e = block.starts[i]; e < block.starts[i + 1]; ++e) {
      result[e] = std::abs(values[block.sources[e]]);
      if (!std::isfinite(result[e])) throw InputError("ILUT: NaN or Inf in " + rowName(map, i));
    }
  }
  return result;
}

// Remembers the order of the unknowns from one factorization to the next.
class Reorderer {
 public:
  template <class SC>
  void order(const Details::SparseRows& block, const std::vector<int>& pivotRows,
             Details::ScaledFactors<SC>& factors) {
    const int size = block.numRows();

    const auto matched = Details::permuted(block, pivotRows, Details::identityPermutation(size));
    const auto graph = Details::paired(matched, Details::transposed(matched, size));
    if (static_cast<int>(banded_.size()) != size ||
        Details::meanBandwidth(graph, banded_) > 1.5 * bandwidth_) {
      banded_ = Details::reverseCuthillMcKee(graph);
      bandwidth_ = Details::meanBandwidth(graph, banded_);
    }
    auto slabs = Details::cutIntoSlabs(graph, banded_, Details::numTasksFor(size));
    factors.columnOrder = std::move(slabs.order);
    factors.slabStarts = std::move(slabs.starts);
    for (const int column : factors.columnOrder) factors.rowOrder.push_back(pivotRows[column]);
  }

 private:
  std::vector<int> banded_;
  double bandwidth_ = 0;
};

template <class SC>
Details::ScaledFactors<SC> factorLocally(const CrsMatrix<SC>& matrix, IlutOptions options,
                                         Reorderer& reorderer) {
  const Map& map = *matrix.getRowMap();
  const Details::HostValues<SC> values(matrix);
  Details::SparseRows block = Details::LocalBlock(matrix).diagonal;
  Details::ScaledFactors<SC> factors;
  Details::Pivots pivots;
  const bool isNatural = options.reordering == IlutOptions::Reordering::Natural;
  if (const auto magnitudes = magnitudesOf(block, values.data(), map); isNatural) {
    factors.rowOrder = factors.columnOrder = Details::identityPermutation(block.numRows());
    factors.slabStarts = {0, block.numRows()};
  } else {
    pivots = Details::choosePivots(block, magnitudes);
    reorderer.order(block, pivots.rows, factors);
  }
  // Matched pivots tie with other entries of their rows, and would often cancel to nothing.
  if (!pivots.columnScale.empty()) options.relativeThreshold *= 1.001;
  std::vector<SC> scaledValues;
  for (std::size_t e = 0; !pivots.columnScale.empty() && e < block.sources.size(); ++e) {
    scaledValues.push_back(values.data()[block.sources[e]] * pivots.columnScale[block.columns[e]]);
    block.sources[e] = static_cast<int>(e);
  }
  block =
      Details::permuted(block, factors.rowOrder, Details::inversePermutation(factors.columnOrder));
  try {
    Details::factorBlock(block, scaledValues.empty() ? values.data() : scaledValues.data(), options,
                         factors);
  } catch (const Details::BadPivot& pivot) {
    throw InputError("ILUT: zero or overflowing pivot in " +
                     rowName(map, factors.rowOrder[pivot.position]) + ". " +
                     (isNatural ? "Set \"Reordering\" to RCM, which swaps rows; or set"
                                : "If the matrix is not singular, set") +
                     " \"fact: absolute threshold\" to a small positive number" +
                     (map.getComm()->getSize() > 1 ? "; or use fewer ranks" : "") +
                     "; or do without a preconditioner.");
  }
  for (std::size_t i = 0; i < pivots.columnScale.size(); ++i) {
    factors.columnScale[i] *= pivots.columnScale[factors.columnOrder[i]];
  }
  return factors;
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
  Reorderer reorderer;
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
  Details::ScaledFactors<SC> factors;
  Reorderer reorderer = state_->reorderer;
  failTogether(*map->getComm(),
               [&] { factors = factorLocally(*owned, state_->options, reorderer); });
  state_->reorderer = std::move(reorderer);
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
