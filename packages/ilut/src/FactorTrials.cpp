#include "FactorTrials.hpp"

#include <array>
#include <cmath>
#include <optional>

#include "IlutPair.hpp"
#include "RBiCG_HostColumns.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "StagedIlut.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "kernels/Reductions.hpp"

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
  // Beyond this share of the entries, most rows would wait for another rank.
  constexpr double kMostCrossingShare = 0.25;
  return all[0] > std::max(kTooFewToMatter, kMostCrossingShare * all[1]);
}

template <class SC>
class Trials {
 public:
  Trials(const CrsMatrix<SC>& matrix, const IlutOptions& options, KeptCoordinates& kept)
      : matrix_(matrix), options_(options), kept_(kept), prepared_(matrix, options, kept.pivoting) {
    kept.pivoting = prepared_.pivoting();
  }

  TriedFactors<SC> best() {
    using Coupling = IlutOptions::Coupling;
    if (matrix_.getComm()->getSize() == 1 || options_.coupling == Coupling::Never)
      return factor(false);
    if (options_.coupling == Coupling::Always) return factor(true);
    if (isNatural()) return factor(false);

    // Blocks cannot make the pivots of constraints whose partners are on other ranks.
    const bool startsCoupled = prepared_.pivoting().hasConstraints || !isScattered(matrix_);
    std::optional<TriedFactors<SC>> first;
    try {
      first = factor(startsCoupled);
    } catch (const PivotError&) {
      // The diagonal blocks can be regular where the whole is not, as with Neumann conditions.
      return factor(!startsCoupled);
    }
    // On an indefinite matrix, errors grow along the sweeps, and blocks cut those short.
    if (!startsCoupled || first->error < kSurelyStable) return std::move(*first);
    try {
      TriedFactors<SC> blocks = factor(false);
      if (kClearlyBetter * blocks.error < first->error) return blocks;
    } catch (const PivotError&) {
      // Rough factors are better than none.
    }
    return std::move(*first);
  }

 private:
  // Sound factors have errors below 1.
  static constexpr double kSurelyStable = 10;
  static constexpr double kClearlyBetter = 1.5;

  bool isNatural() const { return options_.reordering == IlutOptions::Reordering::Natural; }

  // A diffusion matrix is factored in the units in which its smooth error is constant. As a rule
  // those are the user's. If not, a first factorization finds them.
  TriedFactors<SC> factor(bool isCoupled) {
    const std::vector<double> ones(localSize(prepared_.map()), 1.0);
    const Likeness asGiven = prepared_.likenessToDiffusion(ones, isCoupled);
    const bool isDiffusion = asGiven.hasSigns && asGiven.hasRowSums;
    const std::vector<double>& balanced = prepared_.pivoting().column;
    IlutPair<SC> pair;
    factorInto(pair, {isCoupled, isDiffusion ? ones : balanced, isDiffusion});

    const double error = errorOf(pair);

    std::optional<std::vector<double>> smooth;
    if (options_.relaxValue > 0 && !isNatural() && onAnyRank(*matrix_.getComm(), !isDiffusion) &&
        prepared_.likenessToDiffusion(balanced, true).hasSigns) {
      smooth = smoothErrorOf(pair);
    }
    TriedFactors<SC> first{pair.takeFactors(), error};
    if (!smooth) return first;
    factorInto(pair, {isCoupled, std::move(*smooth), true});
    const double relaxedError = errorOf(pair);
    if (relaxedError > std::max(kSurelyStable, error)) return first;
    return {pair.takeFactors(), relaxedError};
  }

  void factorInto(IlutPair<SC>& pair, const StagePlan& plan) {
    pair.setFactors(
        matrix_.getDomainMap(),
        factorInStages(prepared_, options_, plan, plan.isCoupled ? kept_.coupled : kept_.blocks));
  }

  // The error that the factors are slowest to remove, by the power method on I - M^-1 A. For an
  // M-matrix it is positive and shrinks. None if it does not, or if it is gone in a few steps.
  std::optional<std::vector<double>> smoothErrorOf(IlutPair<SC>& pair) const {
    constexpr int kSteps = 12;
    constexpr double kFastDecay = 0.1;
    constexpr double kLeastDecay = 1e-2;
    const auto map = matrix_.getDomainMap();
    MultiVector<SC> error(map, 1), first(map, 1), second(map, 1);
    std::vector<double> entries = prepared_.pivoting().column;
    std::copy(entries.begin(), entries.end(), HostColumns<SC>(error)[0]);
    for (int step = 0; step < kSteps; ++step) {
      matrix_.apply(error, first);
      pair.precondition({{{&first, &second}, {}}});
      pair.recover({{{&second, &first}, {}}});
      error.update(SC(-1), first, SC(1));
      double logDecay = 0;
      const HostColumns<const SC> next(error);
      for (int i = 0; i < next.length(); ++i) {
        const double entry = std::real(next[0][i]);
        // Where the factors are exact, as on a boundary row, nothing is left to go by.
        const double decay = std::max(std::abs(entry) / entries[i], kLeastDecay);
        logDecay += std::log(decay);
        entries[i] *= decay;
      }
      logDecay =
          overRanks(*map->getComm(), Teuchos::REDUCE_SUM, logDecay) / map->getGlobalNumElements();
      if (!(logDecay > std::log(kFastDecay) && (step + 1 < kSteps || logDecay < 0)))
        return std::nullopt;
    }
    return entries;
  }

  double errorOf(IlutPair<SC>& pair) const {
    const auto map = matrix_.getDomainMap();
    MultiVector<SC> probe(map, 1), first(map, 1), second(map, 1);
    TpetraKernels<SC>::randomize(probe, 5);
    pair.recover({{{&probe, &first}, {}}});
    matrix_.apply(first, second);
    pair.precondition({{{&second, &first}, {}}});
    first.update(SC(-1), probe, SC(1));
    const double error = first.getVector(0)->norm2() / probe.getVector(0)->norm2();
    return std::isnan(error) ? HUGE_VAL : error;
  }

  const CrsMatrix<SC>& matrix_;
  const IlutOptions& options_;
  KeptCoordinates& kept_;
  PreparedMatrix<SC> prepared_;
};

}  // namespace

template <class SC>
TriedFactors<SC> bestFactorsOf(const CrsMatrix<SC>& matrix, const IlutOptions& options,
                               KeptCoordinates& kept) {
  return Trials<SC>(matrix, options, kept).best();
}

#define RBICG_INSTANTIATE(SC)                                                       \
  template TriedFactors<SC> bestFactorsOf(const CrsMatrix<SC>&, const IlutOptions&, \
                                          KeptCoordinates&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
