#include "Transfer.hpp"

#include "Pairing.hpp"

namespace RBiCG::Details {

PairedTransfer::PairedTransfer(const Teuchos::RCP<const Comm>& comm,
                               const DistributedRows<double>& primary,
                               DistributedRows<double>* dual, const std::vector<double>& rowFactors,
                               std::vector<double> columnFactors, bool maySingle)
    : numOwnColumns_(primary.numOwnColumns) {
  if (dual != nullptr) startGhostsWith(primary.ghosts, comm->getRank(), *dual);
  const DistributedRows<double>& second = dual != nullptr ? *dual : primary;
  if (onAnyRank(*comm, !second.ghosts.empty())) {
    halo_.emplace(comm, second.ghosts);
    halo_->appendCopies(columnFactors);
  }
  const auto factorOf = [&](int i, int j) { return rowFactors[i] * columnFactors[j]; };
  const Storage storage = storageFor(*comm, primary, second, maySingle, factorOf);
  const auto pack = [&](int first, int last) {
    Part part{first};
    RowPairs<double> pairs(primary, second);
    PairedWriter<double> writer(part.rows, storage, primary.starts[last] - primary.starts[first]);
    for (int i = first; i < last; ++i) {
      pairs.forEachIn(i, [&](int j, double own, double other) {
        writer.add(j, factorOf(i, j) * own, factorOf(i, j) * other);
      });
      part.rows.endRow();
    }
    return part;
  };
  failTogether(
      *comm, [&] { parts_ = resultsOfRowRanges("RBiCG::packTransfer", primary.numRows(), pack); });
}

PairedMatrix<double> PairedTransfer::inOnePiece() const {
  PairedMatrix<double> rows;
  for (const Part& part : parts_) {
    for (int i = 0; i < part.rows.numRows(); ++i) {
      rows.append(part.rows, i);
      rows.endRow();
    }
  }
  return rows;
}

std::size_t PairedTransfer::bytes() const {
  std::size_t sum = 0;
  for (const Part& part : parts_) sum += part.rows.bytes();
  return sum;
}

}  // namespace RBiCG::Details
