#include "LevelSolver.hpp"

#include <utility>

#include "sparse/parts/Representations.hpp"

namespace RBiCG::Details {

template <class T>
MatrixParts partsOf(const Teuchos::RCP<const Comm>& comm, const DistributedRows<T>& matrix) {
  const std::vector<GlobalIndex> starts = startsOfRanks(*comm, matrix.numRows());
  const int rank = comm->getRank();
  MatrixRows rows;
  rows.isComplex = !std::is_same_v<T, double>;
  rows.starts.assign(matrix.starts.begin(), matrix.starts.end());
  reserveLarge(rows.columns, matrix.columns.size());
  reserveLarge(rows.real, matrix.columns.size());
  for (std::size_t e = 0; e < matrix.columns.size(); ++e) {
    const Unknown unknown = matrix.unknownOf(matrix.columns[e], rank);
    rows.add(starts[unknown.rank] + unknown.index, matrix.values[e]);
  }
  return assemble(Teuchos::rcp(new Map(starts.back(), matrix.numRows(), 0, comm)), rows);
}

template <class T>
LevelSolver<T>::LevelSolver(std::unique_ptr<DualPreconditioner<SC>> factors,
                            const Teuchos::RCP<const Comm>& comm, const DistributedRows<T>& matrix,
                            std::vector<double> scales)
    : factors_(std::move(factors)), scales_(std::move(scales)) {
  using ForComplex =
      std::conditional_t<kHasComplex, NativeRepresentation<SC>, RealFormRepresentation>;
  std::conditional_t<std::is_same_v<T, double>, RealRepresentation, ForComplex> representation;
  factors_->compute(*representation.matrix(partsOf(comm, matrix)));
  inverse_ = Teuchos::rcp_dynamic_cast<const SidedOperator<SC>>(factors_->whole(), true);
}

template <class T>
void LevelSolver<T>::addSolution(LaneShape shape, const T* r, T* x, bool isFromZero) {
  const std::size_t count = (shape.width + 1) / 2;
  // visit(entry of the columns, its place among the lanes, its scale), for one side's columns.
  const auto forEachEntry = [&](int firstLane, MultiVector<SC>& vectors, const auto& visit) {
    const HostColumns<SC> columns(vectors);
    for (std::size_t j = 0; j < count; ++j) {
      T* column = reinterpret_cast<T*>(columns[static_cast<int>(j)]);
      for (std::size_t i = 0; i < scales_.size(); ++i)
        visit(column[i], i * shape.width + firstLane + 2 * j, scales_[i]);
    }
  };
  const auto forSide = [](int side, T value) {
    return side == Belos::DualSide ? conjugated(value) : value;
  };

  typename SidedOperator<SC>::Pair::Arguments arguments;
  for (int lane = 0; lane < std::min(shape.width, 2); ++lane) {
    const int side = shape.sideOf(lane);
    if (in_[side].getNumVectors() != count) {
      in_[side] = MultiVector<SC>(inverse_->getDomainMap(), count);
      out_[side] = MultiVector<SC>(inverse_->getDomainMap(), count);
    }
    forEachEntry(lane, in_[side], [&](T& entry, std::size_t at, double scale) {
      entry = forSide(side, r[at]) / scale;
    });
    arguments[side] = {&in_[side], &out_[side]};
  }
  inverse_->applyToSides(arguments);
  for (int lane = 0; lane < std::min(shape.width, 2); ++lane) {
    const int side = shape.sideOf(lane);
    forEachEntry(lane, out_[side], [&](T entry, std::size_t at, double scale) {
      x[at] = (isFromZero ? T(0) : x[at]) + forSide(side, entry) / scale;
    });
  }
}

template <class T>
PreconditionerCosts LevelSolver<T>::work() const {
  const double vectorBytes = static_cast<double>(sizeof(T) * scales_.size());
  return {vectorBytes * factors_->costs().setup, vectorBytes * factors_->costs().apply};
}

template MatrixParts partsOf(const Teuchos::RCP<const Comm>&, const DistributedRows<double>&);
template class LevelSolver<double>;
template class LevelSolver<std::complex<double>>;

}  // namespace RBiCG::Details
