/// \file
/// \brief Decides when the columns of a problem are worked on in groups.
#ifndef BELOS_COLUMNS_TOGETHER_HPP
#define BELOS_COLUMNS_TOGETHER_HPP

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "control/BelosColumnGroup.hpp"
#include "control/BelosRecyclingSolve.hpp"

namespace Belos::Details {

/// \brief For one call of solve().
///
/// The first columns are solved in turn. They prove the preconditioner, build the recycle space,
/// and show whether each solution predicts the next. If not, all others go into groups.
template <class SC, class MV, class OP>
class ColumnsTogether {
 public:
  using Context = typename RecyclingSolve<SC, MV, OP>::Context;

  /// \param inverse If not null, `pair` has no preconditioners.
  /// \param x,b Null on the dual side if there is no dual system.
  ColumnsTogether(const Context& context, Recycler<SC, MV>& recycler,
                  PreconditionedPair<SC, MV>& pair, NearInverse<MV>* inverse, int width,
                  const BySide<MV*>& x, const BySide<const MV*>& b)
      : context_(context),
        recycler_(recycler),
        pair_(pair),
        inverse_(inverse),
        width_(width),
        x_(x),
        b_(b) {}

  /// \brief Before the solve of a column that has not been begun.
  /// \param solved The columns before it.
  /// \return What a group has done for it, if anything.
  SolveRecord headStartAfter(const std::vector<SolveStatistics>& solved) {
    const int column = static_cast<int>(solved.size());
    if (first_ == 0 && isWorthItAfter(solved)) improveFrom(column, solved.back());
    const auto index = static_cast<std::size_t>(column - first_);
    if (first_ == 0 || index >= records_.size()) return {};
    return {records_[index], {}, {}, records_[index].iterations > 0};
  }

  /// \brief Whether the monitor has asked to stop, in this column's group or an earlier one.
  bool isInterruptedAt(int column) const { return column >= interruptedAt_; }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  int numColumns() const { return MVT::GetNumberVecs(*b_[PrimarySide]); }

  bool isWorthItAfter(const std::vector<SolveStatistics>& solved) const {
    const RecyclingOptions& options = context_.options;
    const bool isPlain =
        options.isAdaptive() && options.explicitTest &&
        options.explicitScaling == ResidualScaling::Rhs && options.tolerance > 0 &&
        options.outputFrequency < 0 && !context_.observers.hasTests() &&
        options.convergenceTest == ConvergenceTest::Residual &&
        std::none_of(kBothSides.begin(), kBothSides.end(), [&](SystemSide side) {
          return b_[side] != nullptr && (isScattered(*x_[side]) || isScattered(*b_[side]));
        });
    if (!options.solvesTogether || !isPlain || width_ == 1 || solved.empty() ||
        numColumns() - static_cast<int>(solved.size()) < 2 ||
        solved.back().status != SolveStatus::Converged || solved.back().iterations == 0 ||
        solved.back().isLimitedByRounding || context_.experience.nullSpace.dimension() > 0)
      return false;
    return (inverse_ != nullptr && inverse_->isNearlyExact()) ||
           (context_.iterations.needsAdjoints() &&
            context_.experience.predictor.isOfNoUse(options));
  }

  // The group sees only the pair's residuals. The last solve tells how far below the true ones they
  // lie.
  double goalAfter(const SolveStatistics& last) const {
    // That ratio varies. A column that misses its goal must go on alone.
    constexpr double kAimAtTrue = 0.9, kAimAtPreconditioned = 0.4;
    double ratio = 1;
    if (last.residual > 0) ratio = std::min(ratio, last.residualHistory.back() / last.residual);
    if (last.dualResidual > 0)
      ratio = std::min(ratio, last.dualResidualHistory.back() / last.dualResidual);
    if (inverse_ == nullptr)
      return context_.options.tolerance * kAimAtPreconditioned *
             std::max<double>(ratio, kEpsilon<SC>);
    // It also tells by how much the errors exceed the residuals.
    const double residual = std::max(last.residual, last.dualResidual);
    const double error = last.estimatedError.value_or(0) / kToleranceSlack;
    return context_.options.tolerance * kAimAtTrue * (error > residual ? residual / error : 1);
  }

  void improveFrom(int first, const SolveStatistics& last) {
    // A group that takes longer than this has met with trouble, for which it has no remedies.
    constexpr int kPatience = 2, kSlack = 10;
    first_ = first;
    const RecyclingOptions& options = context_.options;
    recycler_.beginSolve(options, context_.timers, false);
    auto& idle = context_.systems[PrimarySide];
    try {
      recycler_.activateSpace(pair_, -std::log10(options.tolerance), true, idle.update(),
                              idle.candidate());
    } catch (const NotFiniteError&) {
      return;
    }
    const Observers<SC, MV, OP>& observers = context_.observers;
    const ProgressMonitor monitor =
        [&, watch = observers.supervision.watch](const SolveProgress& progress) {
          return (observers.monitor && observers.monitor(progress)) ||
                 (watch && watch(progress) && observers.supervision.shouldStop());
        };
    ColumnGroup<SC, MV, OP> group(
        {context_.operators, pair_, inverse_, recycler_.projector(), context_.timers, monitor,
         goalAfter(last), std::min(options.maxIterations, kPatience * last.iterations + kSlack),
         inverse_ != nullptr && inverse_->isNearlyExact() && last.iterations == 1});
    for (int column = first; column + 1 < numColumns() && !group.isInterrupted();
         column += width_) {
      const Teuchos::Range1D range(column, std::min(column + width_, numColumns()) - 1);
      BySide<Teuchos::RCP<MV>> x;
      BySide<Teuchos::RCP<const MV>> b;
      for (const SystemSide side : kBothSides) {
        if (b_[side] == nullptr) continue;
        x[side] = MVT::CloneViewNonConst(*x_[side], range);
        b[side] = MVT::CloneView(*b_[side], range);
      }
      const auto records = group.improve({x[0].get(), x[1].get()}, {b[0].get(), b[1].get()});
      records_.insert(records_.end(), records.begin(), records.end());
      if (group.isInterrupted()) interruptedAt_ = column;
    }
  }

  Context context_;
  Recycler<SC, MV>& recycler_;
  PreconditionedPair<SC, MV>& pair_;
  NearInverse<MV>* inverse_;
  int width_;
  BySide<MV*> x_;
  BySide<const MV*> b_;
  int first_ = 0;  // The column of the first record.
  int interruptedAt_ = std::numeric_limits<int>::max();
  std::vector<SolveStatistics> records_;
};

}  // namespace Belos::Details

#endif  // BELOS_COLUMNS_TOGETHER_HPP
