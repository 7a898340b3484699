#include "ilut/RankCoupling.hpp"

#include <array>
#include <cmath>
#include <optional>

#include "RBiCG_SplitIlut.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "ilut/IlutPair.hpp"
#include "ilut/StagedIlut.hpp"

namespace RBiCG::Details {
namespace {

// Where nearly every row waits, the ranks would factor and sweep one after another.
template <class SC>
bool isScattered(const CrsMatrix<SC>& matrix) {
  constexpr double kTooFewToMatter = 10000;
  const Map& rows = *matrix.getRowMap();
  const Map& columns = *matrix.getColMap();
  std::vector<char> isForeign(localSize(columns));
  for (int j = 0; j < localSize(columns); ++j) {
    isForeign[j] = rows.isNodeGlobalElement(columns.getGlobalElement(j)) ? 0 : 1;
  }
  const auto entries = matrix.getLocalMatrixHost().graph.entries;
  std::array<double, 2> own{0, static_cast<double>(entries.size())};
  for (std::size_t e = 0; e < entries.size(); ++e) own[0] += isForeign[entries(e)];
  std::array<double, 2> all{};
  Teuchos::reduceAll(*matrix.getComm(), Teuchos::REDUCE_SUM, 2, own.data(), all.data());
  return all[0] > std::max(kTooFewToMatter, all[1] / 4);
}

template <class SC>
struct Candidate {
  ScaledFactors<SC> factors;
  double error;  // How far the preconditioned matrix moves a random vector of length 1.
};

template <class SC>
Candidate<SC> probed(const CrsMatrix<SC>& matrix, ScaledFactors<SC> factors) {
  const auto map = matrix.getDomainMap();
  IlutPair<SC> pair;
  pair.setFactors(map, std::move(factors));
  MultiVector<SC> probe(map, 1), first(map, 1), second(map, 1);
  TpetraKernels<SC>::randomize(probe, 5);
  pair.recover({{{&probe, &first}, {}}});
  matrix.apply(first, second);
  pair.precondition({{{&second, &first}, {}}});
  first.update(SC(-1), probe, SC(1));
  const double error = first.getVector(0)->norm2() / probe.getVector(0)->norm2();
  return {pair.takeFactors(), std::isnan(error) ? HUGE_VAL : error};
}

}  // namespace

template <class SC>
ScaledFactors<SC> factorOnRanks(const CrsMatrix<SC>& matrix, const IlutOptions& options,
                                KeptOrders& orders) {
  using Coupling = IlutOptions::Coupling;
  const auto factor = [&](bool isCoupled) {
    return factorInStages(matrix, options, isCoupled, isCoupled ? orders.coupled : orders.blocks);
  };
  if (matrix.getComm()->getSize() == 1 || options.coupling == Coupling::Never) return factor(false);
  if (options.coupling == Coupling::Always) return factor(true);
  if (options.reordering == IlutOptions::Reordering::Natural || isScattered(matrix)) {
    return factor(false);
  }

  std::optional<Candidate<SC>> coupled;
  try {
    coupled = probed(matrix, factor(true));
  } catch (const PivotError&) {
    // The diagonal blocks can be regular where the whole is not, as with Neumann conditions.
    return factor(false);
  }
  // On an indefinite matrix, errors grow along the sweeps, and blocks cut those short. Sound
  // factors have errors below 1, unless the rows are badly scaled; then the blocks' are as large.
  constexpr double kSurelyStable = 10;
  if (coupled->error < kSurelyStable) return std::move(coupled->factors);
  try {
    Candidate<SC> blocks = probed(matrix, factor(false));
    if (1.5 * blocks.error < coupled->error) return std::move(blocks.factors);
  } catch (const PivotError&) {
    // Rough factors are better than none.
  }
  return std::move(coupled->factors);
}

#define RBICG_INSTANTIATE(SC) \
  template ScaledFactors<SC> factorOnRanks(const CrsMatrix<SC>&, const IlutOptions&, KeptOrders&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
