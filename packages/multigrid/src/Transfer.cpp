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
  RowPairs<double> pairs(primary, second, second.numColumns());
  const Storage storage = storageFor(*comm, pairs, primary.numRows(), maySingle, factorOf);
  failTogether(*comm, [&] {
    PairedWriter<double> writer(rows_, storage, primary.columns.size());
    for (int i = 0; i < primary.numRows(); ++i) {
      pairs.forEachIn(i, [&](int j, double own, double other) {
        writer.add(j, factorOf(i, j) * own, factorOf(i, j) * other);
      });
      rows_.endRow();
    }
  });
}

}  // namespace RBiCG::Details
