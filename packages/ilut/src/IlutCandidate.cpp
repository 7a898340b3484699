#include "ilut/IlutCandidate.hpp"

#include <algorithm>

#include "Factorization.hpp"
#include "IlutWork.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "kernels/Reductions.hpp"
#include "preconditioner/Arguments.hpp"
#include "preconditioner/MemoryBudget.hpp"
#include "sparse/OwnRows.hpp"
#include "sparse/RowSums.hpp"

namespace RBiCG::Details {
namespace {

template <class SC>
bool isNearlyDominant(const CrsMatrix<SC>& matrix) {
  // By which the other entries may outweigh the diagonal, in the mean over the rows.
  constexpr double kBearableExcess = 0.1;
  const RowSums<SC> sums(matrix);
  double excess = 0;
  for (int i = 0, size = localSize(*matrix.getRowMap()); i < size; ++i)
    excess += std::max(sums.othersOverDiagonal(i) - 1, 0.0) - kBearableExcess;
  return overRanks(*matrix.getComm(), Teuchos::REDUCE_SUM, excess) <= 0;
}

// As with walls all round. The last pivot then all but vanishes, and magnifies what b has of the
// constant vector.
template <class SC>
bool hasZeroRowSums(const CrsMatrix<SC>& matrix) {
  // What assembly and files leave of a sum that should be zero.
  constexpr double kRounding = 1e-12;
  const RowSums<SC> sums(matrix);
  const bool hasOther = !holdsForAllRows(
      "RBiCG::rowSums", localSize(*matrix.getRowMap()),
      [&](int i) { return std::abs(sums.sumOf(i)) <= kRounding * sums.sizeOf(i); });
  return !onAnyRank(*matrix.getComm(), hasOther);
}

// The rows and columns of the unknowns that are nearest to the middle one.
template <class SC>
Rows<SC> patchOf(const Rows<SC>& rows, std::size_t size) {
  std::vector<int> members{rows.numRows() / 2};
  std::vector<int> position(rows.numRows(), kNoEntry);
  position[members[0]] = 0;
  Rows<SC> patch;
  std::vector<std::pair<int, SC>> row;
  for (std::size_t head = 0; head < members.size(); ++head) {
    for (int e = rows.starts[members[head]]; e < rows.starts[members[head] + 1]; ++e) {
      const int j = rows.columns[e];
      if (j >= rows.numRows()) continue;
      if (position[j] == kNoEntry && members.size() < size) {
        position[j] = static_cast<int>(members.size());
        members.push_back(j);
      }
      if (position[j] != kNoEntry) row.emplace_back(position[j], rows.values[e]);
    }
    appendSorted(row, patch);
  }
  return patch;
}

template <class SC>
class IlutCandidate : public Candidate<SC> {
 public:
  IlutCandidate(const IlutOptions& options, std::optional<double> memoryLimit,
                const PreconditionerCosts& costs, int fullness)
      : options_(options),
        memoryLimit_(memoryLimit),
        fullness_(fullness),
        isExamined_(fullness > 0) {
    expect(costs, fullness > 0 ? kDoubtfulIterations : kUsualIterations);
  }

  std::string name() const override { return fullness_ > 0 ? "a fuller ILUT" : "ILUT"; }
  std::string obstacle() const override { return "met a zero or overflowing pivot"; }
  bool isFavourite() const override { return fullness_ == 0; }

  // Incomplete factors of a diagonally dominant matrix are stable, and have the usual fill. For any
  // other there is no telling, so each rank factors a small patch of it.
  bool lookCloser(const CrsMatrix<SC>& matrix) override {
    // Large enough for the fill to build up, and small beside a whole factorization.
    constexpr int kRowsForEachOfPatch = 16, kLargestPatch = 20000;
    // Errors grow exponentially with the distance, so those on a patch are large on the whole.
    constexpr double kLargestSoundError = 1;
    // Over that of a patch, much of which is near its boundary.
    constexpr double kFillOfWhole = 1.4;
    if (std::exchange(isExamined_, true)) return false;
    if (hasZeroRowSums(matrix)) {
      expect(this->forecast_.value_or(Forecast()).costs, kDoubtfulIterations);
      return true;
    }
    if (isNearlyDominant(matrix)) return false;

    const Comm& comm = *matrix.getComm();
    const OwnRows<SC> rows(*withRowsOnDomain(matrix, "ILUT"), "ILUT");
    double apply = this->forecast_.value_or(Forecast()).costs.apply;
    bool isDoubtful = false;
    failTogether(comm, [&] {
      const int size = std::min(rows.numRows() / kRowsForEachOfPatch, kLargestPatch);
      if (size == 0) return;
      SplitIlut<SC> ilut(options_);
      try {
        ilut.compute(*serialMatrix(patchOf<SC>(rows, size)));
        apply = std::max(apply, kFillOfWhole * ilut.costs().apply);
        isDoubtful = ilut.factorError() > kLargestSoundError;
      } catch (const PivotError&) {
        isDoubtful = true;
      }
    });
    expect(ilutCostsWith(overRanks(comm, Teuchos::REDUCE_MAX, apply)),
           onAnyRank(comm, isDoubtful) ? kDoubtfulIterations : kUncertainIterations);
    return true;
  }

  Teuchos::RCP<DualPreconditioner<SC>> create(const CrsMatrix<SC>& matrix) override {
    IlutOptions options = options_;
    if (memoryLimit_) options.levelOfFill = fillWithin({matrix.getComm(), *memoryLimit_}, matrix);
    return Teuchos::rcp(new SplitIlut<SC>(options));
  }

  std::unique_ptr<Candidate<SC>> stronger(const PreconditionerCosts& costs) const override {
    // After two steps, incomplete factors are about as dear as exact ones.
    constexpr int kMostFullness = 2;
    constexpr double kDropToleranceStep = 0.05, kFillStep = 4;
    if (fullness_ == kMostFullness) return nullptr;
    IlutOptions options = options_;
    options.dropTolerance *= kDropToleranceStep;
    options.levelOfFill *= kFillStep;
    return std::make_unique<IlutCandidate>(
        options, memoryLimit_,
        PreconditionerCosts{kFillStep * kFillStep * costs.setup, costs.apply}, fullness_ + 1);
  }

 private:
  // Of a sequence on which ILUT works well. Assuming that, it gets its chance.
  static constexpr double kUsualIterations = 40;
  // Allowing for the odd matrix on which it fails although a patch of it looked well.
  static constexpr double kUncertainIterations = 60;
  // Where it may well fail, and then has to be replaced anyway.
  static constexpr double kDoubtfulIterations = 200;

  void expect(const PreconditionerCosts& costs, double iterations) {
    this->forecast_ = {costs, PreconditionerStrength::Local, iterations};
  }

  double fillWithin(const MemoryBudget& budget, const CrsMatrix<SC>& matrix) const {
    const auto bytesWith = [&](double fill) {
      const double own = mostIlutBytes(localSize(*matrix.getRowMap()),
                                       matrix.getLocalMatrixHost().nnz(), fill, sizeof(SC));
      return overRanks(*matrix.getComm(), Teuchos::REDUCE_MAX, own);
    };
    const double least = bytesWith(1), most = bytesWith(options_.levelOfFill);
    budget.require(least, "even ILUT without fill");
    if (most <= budget.bytes()) return options_.levelOfFill;
    return 1 + (options_.levelOfFill - 1) * (budget.bytes() - least) / (most - least);
  }

  IlutOptions options_;
  std::optional<double> memoryLimit_;
  int fullness_;  // How often it has been made fuller.
  bool isExamined_;
};

}  // namespace

template <class SC>
std::unique_ptr<Candidate<SC>> ilutCandidate(const CrsMatrix<SC>& matrix,
                                             const IlutOptions& options,
                                             std::optional<double> memoryLimit) {
  return std::make_unique<IlutCandidate<SC>>(options, memoryLimit,
                                             usualIlutCosts(meanRowLength(matrix), sizeof(SC)), 0);
}

#define RBICG_INSTANTIATE(SC)                                                                     \
  template std::unique_ptr<Candidate<SC>> ilutCandidate(const CrsMatrix<SC>&, const IlutOptions&, \
                                                        std::optional<double>);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
