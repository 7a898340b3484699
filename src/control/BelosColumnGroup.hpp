/// \file
/// \brief Iterates on several right-hand sides at once.
#ifndef BELOS_COLUMN_GROUP_HPP
#define BELOS_COLUMN_GROUP_HPP

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "BelosProgressMonitor.hpp"
#include "BelosRecyclingStatistics.hpp"
#include "control/BelosAdjacentColumns.hpp"
#include "iteration/BelosBlockRecurrences.hpp"
#include "iteration/BelosHermitianProbe.hpp"

namespace Belos::Details {

/// \brief Improves the guesses of a few columns, which go through the operators together.
///
/// It judges nothing and has no remedies. Each column has its own solve afterwards, which as a rule
/// only finds that the true residuals pass.
template <class SC, class MV, class OP>
class ColumnGroup {
 public:
  /// \brief All of it must outlive the group.
  struct Setup {
    const ProblemOperators<SC, MV, OP>& operators;
    PreconditionedPair<SC, MV>& pair;
    NearInverse<MV>* inverse;  ///< If not null, `pair` has no preconditioners.
    const RecycleProjector<SC, MV>& projector;
    const RecyclingTimers& timers;
    const ProgressMonitor& monitor;
    double goal;  ///< Of the pair's residuals, relative to the right-hand sides.
    int maxIterations;
    bool takesOneStep;  ///< The inverse is exact, and needs no iteration around it.
  };

  explicit ColumnGroup(const Setup& setup) : setup_(setup) {}

  /// \brief Whether the monitor has asked to stop.
  bool isInterrupted() const { return isInterrupted_; }

  /// \param x,b Null on the dual side if there is no dual system.
  /// \return For each column, its iterations and histories.
  std::vector<SolveStatistics> improve(const BySide<MV*>& x, const BySide<const MV*>& b) {
    width_ = MVT::GetNumberVecs(*b[PrimarySide]);
    records_.assign(width_, {});
    try {
      if (setup_.takesOneStep) return correctOnce(x, b);
      for (const SystemSide side : kBothSides) sides_[side].reset(*b[PrimarySide], width_);
      measureGuesses(x, b);
      if (!sides_[PrimarySide].isOpen && !sides_[DualSide].isOpen) return records_;
      iterate();
      handOver(x);
    } catch (const NotFiniteError&) {
      records_.assign(width_, {});  // The column's own solve reports it.
    }
    return records_;
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;
  using Matrix = SmallMatrix<SC>;
  using Pass = VectorPass<SC, MV>;
  using Vectors = typename BlockRecurrences<SC, MV>::Vectors;
  using Arguments = typename PreconditionedPair<SC, MV>::Arguments;

  struct Side {
    static MV& fitted(Teuchos::RCP<MV>& block, const MV& like, int width) {
      if (block.is_null() || MVT::GetNumberVecs(*block) != width)
        block = RecyclingKernels<SC, MV>::allocate(like, width);
      return *block;
    }

    void reset(const MV& like, int width) {
      for (auto* block : {&residual, &update, &direction, &image, &spare})
        fitted(*block, like, width);
      MVT::MvInit(*update, SC(0));
      scales.clear();
      isOpen = false;
    }

    Teuchos::RCP<MV> residual, update, direction, image, spare;
    Matrix zeta;                             // The whole update is X + U zeta.
    std::vector<double> scales, first, now;  // The last two are scaled residual norms.
    bool isOpen = false;
  };

  Columns<MV> all(const MV& block) const { return {block, 0, width_}; }

  std::vector<double> normsOf(const MV& block) const {
    Pass pass;
    std::vector<const Matrix*> squares(width_);
    for (int j = 0; j < width_; ++j) squares[j] = &pass.gram({{block, j, 1}});
    pass.run();
    std::vector<double> norms(width_);
    for (int j = 0; j < width_; ++j) norms[j] = normIn(*squares[j]);
    return norms;
  }

  std::vector<double>& historyOf(SystemSide which, int j) {
    return which == PrimarySide ? records_[j].residualHistory : records_[j].dualResidualHistory;
  }

  static bool areZero(const std::vector<double>& norms) {
    return *std::max_element(norms.begin(), norms.end()) == 0;
  }

  // Sets the side's scales to the norms of b, and its first norms relative to those.
  const MV& residualOfGuess(SystemSide which, const MV& x, const MV& b) {
    Side& side = sides_[which];
    const MV* residual = &b;
    side.scales = side.first = normsOf(b);
    if (!areZero(normsOf(x))) {
      MV& own = Side::fitted(side.spare, b, width_);
      setup_.operators.apply(ProblemPart::Matrix, which, x, own);
      MVT::MvAddMv(SC(1), b, SC(-1), own, own);
      side.first = normsOf(own);
      residual = &own;
    }
    for (int j = 0; j < width_; ++j)
      side.first[j] = side.scales[j] > 0 ? side.first[j] / side.scales[j] : 0;
    return *residual;
  }

  // x = x + M^-1 (b - A x)
  std::vector<SolveStatistics> correctOnce(const BySide<MV*>& x, const BySide<const MV*>& b) {
    const Teuchos::TimeMonitor monitor(*setup_.timers.apply);
    Arguments arguments;
    for (const SystemSide which : kBothSides) {
      if (b[which] == nullptr) continue;
      Side& side = sides_[which];
      const MV& residual = residualOfGuess(which, *x[which], *b[which]);
      // As it is beside a dual system alone.
      if (areZero(side.scales)) continue;
      arguments[which] = {&residual, &Side::fitted(side.update, *b[which], width_)};
      for (int j = 0; j < width_; ++j) historyOf(which, j) = {side.first[j], 0};
    }
    setup_.inverse->solve(arguments);
    for (const auto& [in, out] : arguments) {
      if (out != nullptr) normsOf(*out);  // Throws before a NaN reaches the user.
    }
    for (const SystemSide side : kBothSides) {
      if (arguments[side].in != nullptr)
        MVT::MvAddMv(SC(1), *arguments[side].out, SC(1), *x[side], *x[side]);
    }
    for (SolveStatistics& record : records_) {
      record.iterations = 1;
      record.residualHistory.resize(2);
    }
    return records_;
  }

  void measureGuesses(const BySide<MV*>& x, const BySide<const MV*>& b) {
    const Teuchos::TimeMonitor monitor(*setup_.timers.trueResiduals);
    Arguments arguments;
    for (const SystemSide which : kBothSides) {
      if (b[which] != nullptr)
        arguments[which] = {&residualOfGuess(which, *x[which], *b[which]),
                            sides_[which].residual.get()};
    }
    setup_.pair.precondition(arguments);
    for (Side& side : sides_) {
      if (side.scales.empty()) continue;
      const std::vector<double> preconditioned = normsOf(*side.residual);
      for (int j = 0; j < width_; ++j) {
        side.scales[j] = side.first[j] > 0 ? preconditioned[j] / side.first[j] : HUGE_VAL;
        side.isOpen = side.isOpen || side.first[j] > setup_.goal;
      }
      side.now = side.first;
    }
  }

  void start() {
    if (setup_.inverse != nullptr && !isHermitian_) {
      const auto first = [](MV& block) { return columnOf<SC>(block, 0); };
      isHermitian_ = isHermitian(setup_.pair, *first(*sides_[0].direction),
                                 {first(*sides_[0].image).get(), first(*sides_[1].image).get()});
    }
    const bool isCG = isHermitian_.value_or(false);
    BySide<Vectors> vectors;
    for (const SystemSide which : kBothSides) {
      Side& side = sides_[which];
      if (!side.isOpen && isCG) continue;
      if (!side.isOpen) MVT::Assign(*sides_[opposite(which)].residual, *side.residual);
      vectors[which] = {side.residual.get(), side.direction.get(), side.image.get(),
                        side.spare.get()};
    }
    recurrences_.start(vectors, width_, isCG);
    const BySide<Matrix> inSpace = project(&Vectors::residual);
    for (const SystemSide side : kBothSides) sides_[side].zeta = inSpace[side];
  }

  // V = V - C zeta. Returns zeta.
  BySide<Matrix> project(MV* Vectors::*member) {
    const auto& projector = setup_.projector;
    BySide<Matrix> zeta{Matrix(0, width_), Matrix(0, width_)};
    if (projector.rank() == 0) return zeta;
    const Teuchos::TimeMonitor monitor(*setup_.timers.projection);
    const auto blockOf = [&](SystemSide side) -> MV& {
      return *(recurrences_.vectors(side).*member);
    };
    Pass test, subtract;
    const auto& tested = test.products({projector.testVectors(PrimarySide)},
                                       {all(blockOf(PrimarySide)), all(blockOf(DualSide))});
    test.run();
    for (const SystemSide side : kBothSides) {
      zeta[side] = projector.coefficients(side, tested.colRange(side * width_, width_));
      subtract.assignColumns(blockOf(side), {projector.image(side)}, SC(-1) * zeta[side], SC(1));
    }
    subtract.run();
    return zeta;
  }

  void iterate() {
    start();
    for (int iterations = 0;; ++iterations) {
      const SolveProgress progress = record(iterations);
      isInterrupted_ = setup_.monitor && setup_.monitor(progress);
      if (progress.decadesToGo == 0 || isInterrupted_ || iterations == setup_.maxIterations ||
          !step())
        return;
    }
  }

  bool step() {
    const RecyclingTimers& timers = setup_.timers;
    if (setup_.inverse != nullptr) {
      timed(timers.apply, [&] {
        setup_.inverse->solve(recurrences_.arguments(&Vectors::residual, &Vectors::spare));
      });
    }
    timed(timers.vectorUpdate, [&] {
      recurrences_.updateDirections(setup_.inverse != nullptr ? &Vectors::spare
                                                              : &Vectors::residual);
    });
    timed(timers.apply,
          [&] { setup_.pair.apply(recurrences_.arguments(&Vectors::direction, &Vectors::image)); });
    const BySide<Matrix> inSpace = project(&Vectors::image);

    const Teuchos::TimeMonitor monitor(*timers.vectorUpdate);
    if (!recurrences_.findStep()) return false;
    Pass pass;
    recurrences_.updateResiduals(pass);
    BySide<const Matrix*> grams{};
    for (const SystemSide which : kBothSides) {
      Side& side = sides_[which];
      if (!side.isOpen) continue;
      recurrences_.updateSolutions(pass, which, *side.update);
      if (side.zeta.rows() > 0) side.zeta = side.zeta - inSpace[which] * recurrences_.alpha(which);
      grams[which] = &pass.gram({all(*side.residual)});
    }
    pass.run();
    for (const SystemSide side : kBothSides) {
      for (int j = 0; sides_[side].isOpen && j < width_; ++j)
        sides_[side].now[j] = normIn(*grams[side], j) / sides_[side].scales[j];
    }
    return true;
  }

  // Returns where the slowest columns stand.
  SolveProgress record(int iterations) {
    BySide<double> largest{};
    for (int j = 0; j < width_; ++j) {
      double worst = 0;
      for (const SystemSide which : kBothSides) {
        const Side& side = sides_[which];
        if (side.scales.empty()) continue;
        historyOf(which, j).push_back(side.now[j]);
        worst = std::max(worst, side.now[j]);
        largest[which] = std::max(largest[which], side.now[j]);
      }
      records_[j].iterations = iterations;
      records_[j].recycleDimension = setup_.projector.rank();
      if (worst <= setup_.goal) recurrences_.rest(j);
    }
    const double slowest = std::max(largest[PrimarySide], largest[DualSide]);
    return {iterations, slowest > setup_.goal ? std::log10(slowest / setup_.goal) : 0, largest};
  }

  // Only the updates that have lowered their residuals.
  void handOver(const BySide<MV*>& x) {
    Pass complete, add;
    Arguments arguments;
    for (const SystemSide which : kBothSides) {
      Side& side = sides_[which];
      if (!side.isOpen) continue;
      if (side.zeta.rows() > 0)
        complete.assignColumns(*side.update, {setup_.projector.basis(which)}, side.zeta, SC(1));
      arguments[which] = {side.update.get(), side.image.get()};
      Matrix choice(width_, width_);
      for (int j = 0; j < width_; ++j) choice(j, j) = SC(side.now[j] < side.first[j] ? 1 : 0);
      add.assignColumns(*x[which], {all(*side.image)}, choice, SC(1));
    }
    complete.run();
    setup_.pair.recover(arguments);
    for (const auto& [in, out] : arguments) {
      if (out != nullptr) normsOf(*out);  // Throws before a NaN reaches the user.
    }
    add.run();
  }

  Setup setup_;
  BlockRecurrences<SC, MV> recurrences_;
  BySide<Side> sides_;
  int width_ = 0;
  std::vector<SolveStatistics> records_;
  std::optional<bool> isHermitian_;  // Unknown until it matters.
  bool isInterrupted_ = false;
};

}  // namespace Belos::Details

#endif  // BELOS_COLUMN_GROUP_HPP
