#include "StagedIlut.hpp"

#include "Factorization.hpp"
#include "JoinedFactors.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "Relaxation.hpp"
#include "kernels/HostThreads.hpp"

namespace RBiCG::Details {
namespace {

// Each stage costs two exchanges an iteration. The last one ignores what coupling is left.
constexpr int kMostStages = 8;
// Swapped pivots tie with other entries of their rows, and would often cancel to nothing.
constexpr double kTieBreak = 1.001;

double meanRowLength(const Pattern& pattern, std::size_t furtherEntries = 0) {
  return std::max(static_cast<double>(pattern.columns.size() + furtherEntries), 1.0) /
         std::max(pattern.numRows(), 1);
}

template <class SC>
class StagedIlut {
 public:
  StagedIlut(const PreparedMatrix<SC>& matrix, const IlutOptions& options, const StagePlan& plan)
      : matrix_(matrix),
        pivoting_(matrix.pivoting()),
        map_(matrix.map()),
        comm_(map_.getComm()),
        options_(options),
        columnScale_(plan.columnScale),
        rowScale_(matrix.rowScaleFor(columnScale_)),
        remainder_(matrix.scaled(rowScale_, columnScale_, plan.isCoupled)),
        originalRowLength_(meanRowLength(remainder_.block, remainder_.couplings.size())),
        joined_(localSize(map_)) {
    if (pivoting_.swapsRows) options_.relativeThreshold *= kTieBreak;
    // Relaxing would take back what the thresholds have added.
    const bool isPerturbed = options_.absoluteThreshold != 0 || options_.relativeThreshold != 1;
    isRelaxed_ = !(plan.isCoupled ? onAnyRank(*comm_, isPerturbed) : isPerturbed) &&
                 options_.relaxValue > 0 && plan.isDiffusion;
  }

  ScaledFactors<SC> factor(KeptOrder& keptOrder) {
    for (bool isLast = false; !isLast; ++stageNumber_) {
      if (stageNumber_ + 1 == kMostStages) remainder_.couplings.clear();
      isLast = !onAnyRank(*comm_, !remainder_.couplings.empty());
      const Cut<SC> cut = isLast ? Cut<SC>{std::vector<char>(remainder_.unknowns.size(), 0), {}}
                                 : cutAlongRanks(comm_, remainder_, pivoting_);
      Stage<SC> stage;
      std::vector<int> waiting;
      std::optional<BadRow> badUnknown;
      failTogether(*comm_, [&] {
        const std::vector<int> order = orderFreeRows(cut, keptOrder, waiting);
        stage = assembleStage(comm_->getRank(), remainder_, cut.foreignRows, order);
        const IlutOptions options = optionsFor(stage);
        remainder_ = {};
        badUnknown = eliminate(stage, options);
      });
      refuseBadPivot(badUnknown);
      if (stageNumber_ == 0) lateUnknowns_ = waiting;
      if (isLast) continue;
      halos_.emplace_back(comm_, stage.border);
      remainder_ = gatherRemainder(comm_, stage.passedOn, waiting, localSize(map_));
    }
    return finish();
  }

 private:
  bool isNatural() const { return options_.reordering == IlutOptions::Reordering::Natural; }

  // Later stages keep the order in which the first one left their rows.
  std::vector<int> orderFreeRows(const Cut<SC>& cut, KeptOrder& keptOrder,
                                 std::vector<int>& waitingUnknowns) {
    const bool reorders = stageNumber_ == 0 && !isNatural();
    const Pattern graph =
        reorders || pivoting_.hasConstraints ? symmetrized(remainder_.block) : Pattern();
    std::vector<int> free;
    for (const int row : reorders ? keptOrder.orderFor(graph, rowsNextToOtherRanks(cut))
                                  : identityPermutation(remainder_.block.numRows())) {
      if (cut.mustWait[row] == 0) {
        free.push_back(row);
      } else {
        waitingUnknowns.push_back(remainder_.unknowns[row]);
      }
    }
    SlabOrder slabs =
        cutIntoSlabs(graph, free, reorders ? numTasksFor(static_cast<int>(free.size())) : 1);
    if (pivoting_.hasConstraints) {
      std::vector<char> isConstraint;
      for (const int unknown : remainder_.unknowns)
        isConstraint.push_back(pivoting_.isConstraint[unknown]);
      slabs = postponeConstraints(graph, slabs, isConstraint);
    }
    if (stageNumber_ == 0) factors_.slabStarts = std::move(slabs.starts);
    return std::move(slabs.order);
  }

  std::vector<char> rowsNextToOtherRanks(const Cut<SC>& firstCut) const {
    std::vector<char> result = firstCut.mustWait;
    for (const Entry<SC>& entry : remainder_.couplings) result[entry.row.index] = 1;
    for (const Entry<SC>& entry : firstCut.foreignRows) result[entry.column.index] = 1;
    return result;
  }

  // Ifpack2 measures fill and dropping by the rows that it is given. The user means those of A.
  IlutOptions optionsFor(const Stage<SC>& stage) const {
    IlutOptions options = options_;
    options.levelOfFill =
        1 + (options_.levelOfFill - 1) * (originalRowLength_ / meanRowLength(stage.matrix));
    options.dropTolerance *=
        meanRowLength(remainder_.block, remainder_.couplings.size()) / originalRowLength_;
    return options;
  }

  // Adds the Schur complement to what the stage passes on, or returns the unknown that failed.
  std::optional<BadRow> eliminate(Stage<SC>& stage, const IlutOptions& options) {
    if (stage.numFree() == 0) {
      joined_.append(stage, {});
      return std::nullopt;
    }
    PlainFactors<SC> plain = runIfpack2(stage.matrix, options);
    if (const auto bad = findBadRow(stage.matrix, plain, options)) {
      return BadRow{stage.unknowns[std::min(bad->row, stage.numFree() - 1)], bad->hasOverflowed};
    }
    if (isRelaxed_) relaxPivots(stage, options.relaxValue, plain);
    // Rounding a nearly exact factorization would turn one iteration into two.
    if (stageNumber_ == 0 && options.precision == IlutOptions::Precision::Auto &&
        isNearlyExact(stage.matrix, plain, stage.numFree())) {
      options_.precision = IlutOptions::Precision::Double;
    }
    const int first = stage.firstBorderColumn();
    for (int i = stage.numFree(); i < first; ++i) {
      for (int e = plain.upper.starts[i]; e < plain.upper.starts[i + 1]; ++e) {
        stage.passedOn.push_back({stage.border[i - stage.numFree()],
                                  stage.border[plain.upper.columns[e] - first],
                                  plain.upper.values[e]});
      }
    }
    joined_.append(stage, std::move(plain));
    return std::nullopt;
  }

  std::string explanationOf(const BadRow& bad) const {
    const int row = pivoting_.rows[bad.row];
    const std::string where = "ILUT: zero or overflowing pivot in " + rowName(map_, row) + ". ";
    if (matrix_.isRowEmpty(row)) return where + "That row is zero, so the matrix is singular.";
    const std::string remedy = "Set \"Preconditioner Type\" to Auto or Direct";
    if (bad.hasOverflowed) return where + "The incomplete factors are unstable. " + remedy + ".";
    if (!isNatural()) {
      return where + "No row of that rank can take its place. " + remedy +
             ", which also tells whether the matrix is singular.";
    }
    return where + "Set \"Reordering\" to RCM, which swaps rows. A positive \"fact: absolute " +
           "threshold\" gives factors in this order too, but as a rule poor ones.";
  }

  void refuseBadPivot(const std::optional<BadRow>& unknown) const {
    try {
      failTogether(*comm_, [&] {
        if (unknown) throw InputError(explanationOf(*unknown));
      });
    } catch (const InputError& error) {
      throw PivotError(error.what());
    }
  }

  ScaledFactors<SC> finish() {
    const int size = localSize(map_);
    factors_.columnOrder = joined_.unknowns();
    for (const int column : factors_.columnOrder)
      factors_.rowOrder.push_back(pivoting_.rows[column]);
    const std::vector<int> position = positionsIn(factors_.columnOrder, size);
    const int late = size - static_cast<int>(lateUnknowns_.size());
    factors_.latePlaces.resize(lateUnknowns_.size());
    for (int place = late; place < size; ++place) {
      factors_.latePlaces[position[lateUnknowns_[place - late]] - late] = place;
    }

    PlainFactors<SC> plain;
    failTogether(*comm_, [&] { plain = joined_.takeSquare(); });
    int firstSlot = size;
    for (std::size_t s = 0; s < halos_.size(); ++s) {
      halos_[s].renumber(position);
      factors_.laterStages.push_back(
          {joined_.stageEnds()[s], joined_.stageEnds()[s + 1], firstSlot, halos_[s]});
      factors_.laterStages.back().fillSlots(plain.pivots.data(), 1);
      firstSlot += halos_[s].numSlots();
    }
    std::optional<bool> wantsSingle;
    if (options_.precision != IlutOptions::Precision::Auto)
      wantsSingle = options_.precision == IlutOptions::Precision::Single;
    failTogether(*comm_, [&] { scaleAndPair(std::move(plain), wantsSingle, factors_); });
    for (int i = 0; i < size; ++i) {
      factors_.rowScale[i] *= rowScale_[factors_.columnOrder[i]];
      factors_.columnScale[i] *= columnScale_[factors_.columnOrder[i]];
    }
    return std::move(factors_);
  }

  const PreparedMatrix<SC>& matrix_;
  const Pivoting& pivoting_;
  const Map& map_;
  Teuchos::RCP<const Comm> comm_;
  IlutOptions options_;
  std::vector<double> columnScale_, rowScale_;
  Remainder<SC> remainder_;
  double originalRowLength_;
  bool isRelaxed_ = false;
  int stageNumber_ = 0;
  std::vector<int> lateUnknowns_;
  std::vector<Halo> halos_;  // Of each stage's border.
  JoinedFactors<SC> joined_;
  ScaledFactors<SC> factors_;
};

}  // namespace

template <class SC>
ScaledFactors<SC> factorInStages(const PreparedMatrix<SC>& matrix, const IlutOptions& options,
                                 const StagePlan& plan, KeptOrder& order) {
  return StagedIlut<SC>(matrix, options, plan).factor(order);
}

#define RBICG_INSTANTIATE(SC)                                                              \
  template ScaledFactors<SC> factorInStages(const PreparedMatrix<SC>&, const IlutOptions&, \
                                            const StagePlan&, KeptOrder&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
