#include "ilut/StagedIlut.hpp"

#include "RBiCG_SplitIlut.hpp"
#include "Teuchos_DefaultSerialComm.hpp"
#include "ilut/Factorization.hpp"
#include "ilut/JoinedFactors.hpp"
#include "ilut/MatchedMatrix.hpp"
#include "ilut/Relaxation.hpp"
#include "kernels/HostThreads.hpp"

namespace RBiCG::Details {
namespace {

// Each stage costs two exchanges an iteration. The last one ignores what coupling is left.
constexpr int kMostStages = 8;

double meanRowLength(const Pattern& pattern, std::size_t furtherEntries = 0) {
  return std::max(static_cast<double>(pattern.columns.size() + furtherEntries), 1.0) /
         std::max(pattern.numRows(), 1);
}

template <class SC>
class StagedIlut {
 public:
  StagedIlut(const CrsMatrix<SC>& matrix, const IlutOptions& options, bool isCoupled)
      : map_(*matrix.getRowMap()),
        comm_(map_.getComm()),
        options_(options),
        joined_(localSize(map_)) {
    MatchedMatrix<SC> matched = matchRows(matrix, !isNatural(), isCoupled);
    pivots_ = std::move(matched.pivots);
    remainder_ = std::move(matched.remainder);
    originalRowLength_ = meanRowLength(remainder_.block, remainder_.couplings.size());
    // Matched pivots tie with other entries of their rows, and would often cancel to nothing.
    if (!pivots_.columnScale.empty()) options_.relativeThreshold *= 1.001;

    const Teuchos::SerialComm<int> alone;
    const Comm& deciders = isCoupled ? *comm_ : alone;
    // Relaxing would take back what the thresholds have added.
    const bool isPerturbed = options_.absoluteThreshold != 0 || options_.relativeThreshold != 1;
    isRelaxed_ = options_.relaxValue > 0 && !onAnyRank(deciders, isPerturbed) &&
                 isLikeDiffusion(deciders, remainder_);
  }

  ScaledFactors<SC> factor(KeptOrder& keptOrder) {
    for (bool isLast = false; !isLast; ++stageNumber_) {
      if (stageNumber_ + 1 == kMostStages) remainder_.couplings.clear();
      isLast = !onAnyRank(*comm_, !remainder_.couplings.empty());
      const Cut<SC> cut = isLast ? Cut<SC>{std::vector<char>(remainder_.unknowns.size(), 0), {}}
                                 : cutAlongRanks(comm_, remainder_);
      Stage<SC> stage;
      std::vector<int> waiting;
      std::optional<int> badUnknown;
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
    const Pattern graph = reorders ? symmetrized(remainder_.block) : Pattern();
    std::vector<int> free;
    for (const int row : reorders ? keptOrder.orderFor(graph, rowsNextToOtherRanks(cut))
                                  : identityPermutation(remainder_.block.numRows())) {
      if (cut.mustWait[row] == 0) {
        free.push_back(row);
      } else {
        waitingUnknowns.push_back(remainder_.unknowns[row]);
      }
    }
    if (stageNumber_ > 0) return free;
    SlabOrder slabs =
        cutIntoSlabs(graph, free, reorders ? numTasksFor(static_cast<int>(free.size())) : 1);
    factors_.slabStarts = std::move(slabs.starts);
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

  // Adds the Schur complement to what the stage passes on, or returns an unknown to blame.
  std::optional<int> eliminate(Stage<SC>& stage, const IlutOptions& options) {
    if (stage.numFree() == 0) {
      joined_.append(stage, {});
      return std::nullopt;
    }
    PlainFactors<SC> plain = runIfpack2(stage.matrix, options);
    if (const auto row = findBadRow(stage.matrix, plain, options)) {
      return stage.unknowns[std::min(*row, stage.numFree() - 1)];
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

  void refuseBadPivot(const std::optional<int>& unknown) const {
    try {
      failTogether(*comm_, [&] {
        if (unknown) throw InputError(rowName(map_, pivots_.rows[*unknown]));
      });
    } catch (const InputError& row) {
      throw PivotError("ILUT: zero or overflowing pivot in " + std::string(row.what()) + ". " +
                       (isNatural() ? "Set \"Reordering\" to RCM, which swaps rows; or set"
                                    : "If the matrix is not singular, set") +
                       " \"fact: absolute threshold\" to a small positive number" +
                       (comm_->getSize() > 1 ? "; or use fewer ranks" : "") +
                       "; or do without a preconditioner.");
    }
  }

  ScaledFactors<SC> finish() {
    const int size = localSize(map_);
    factors_.columnOrder = joined_.unknowns();
    for (const int column : factors_.columnOrder) factors_.rowOrder.push_back(pivots_.rows[column]);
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
    failTogether(*comm_, [&] { scaleAndPair(std::move(plain), options_.precision, factors_); });
    for (std::size_t i = 0; i < pivots_.columnScale.size(); ++i) {
      factors_.columnScale[i] *= pivots_.columnScale[factors_.columnOrder[i]];
    }
    return std::move(factors_);
  }

  const Map& map_;
  Teuchos::RCP<const Comm> comm_;
  IlutOptions options_;
  Pivots pivots_;
  Remainder<SC> remainder_;
  double originalRowLength_ = 0;
  bool isRelaxed_ = false;
  int stageNumber_ = 0;
  std::vector<int> lateUnknowns_;
  std::vector<Halo> halos_;  // Of each stage's border.
  JoinedFactors<SC> joined_;
  ScaledFactors<SC> factors_;
};

}  // namespace

template <class SC>
ScaledFactors<SC> factorInStages(const CrsMatrix<SC>& matrix, const IlutOptions& options,
                                 bool isCoupled, KeptOrder& order) {
  return StagedIlut<SC>(matrix, options, isCoupled).factor(order);
}

#define RBICG_INSTANTIATE(SC)                                                               \
  template ScaledFactors<SC> factorInStages(const CrsMatrix<SC>&, const IlutOptions&, bool, \
                                            KeptOrder&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
