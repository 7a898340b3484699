#include "Hierarchy.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "FinestRows.hpp"
#include "RBiCG_DirectFactors.hpp"
#include "RBiCG_Multigrid.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "Upwinding.hpp"
#include "kernels/Reductions.hpp"

namespace RBiCG::Details {
namespace {

// Direct factors of a level this small take a few seconds at most, however dense it is.
constexpr GlobalIndex kLargestExact = 5000;

GlobalIndex totalOf(const Comm& comm, std::size_t count) {
  return std::llround(overRanks(comm, Teuchos::REDUCE_SUM, static_cast<double>(count)));
}

template <class SC>
std::unique_ptr<DualPreconditioner<SC>> exactFactors(double memoryLimit) {
  if (DirectFactors<SC>::isAvailable())
    return std::make_unique<DirectFactors<SC>>(DirectOptions{memoryLimit});
  IlutOptions complete;
  complete.levelOfFill = kLargestExact;
  complete.dropTolerance = complete.relaxValue = 0;
  return std::make_unique<SplitIlut<SC>>(complete);
}

// A coarse unknown that nothing is interpolated from has no equation, and keeps the value 0.
template <class T>
void fillZeroDiagonal(DistributedRows<T>& matrix) {
  const std::vector<T> diagonal = diagonalOf(matrix);
  if (std::find(diagonal.begin(), diagonal.end(), T(0)) == diagonal.end()) return;
  Rows<T> filled;
  for (int i = 0; i < matrix.numRows(); ++i) {
    filled.add(i, diagonal[i] == T(0) ? T(1) : diagonal[i]);
    for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e) {
      if (matrix.columns[e] != i) filled.add(matrix.columns[e], matrix.values[e]);
    }
    filled.endRow();
  }
  static_cast<Rows<T>&>(matrix) = std::move(filled);
}

template <class T>
bool hasHugeInverse(const Comm& comm, LevelSolver<T>& solver, int size) {
  // Rounding in the products leaves of a zero eigenvalue a thousandth of this one's reciprocal.
  constexpr double kLargestInverse = 1e10;
  const std::vector<T> probe = randomEntries<T>(size);
  std::vector<T> image(size);
  solver.addSolution({1, 0}, probe.data(), image.data(), true);
  const auto isHuge = [](T entry) { return !(std::abs(entry) < kLargestInverse); };
  return onAnyRank(comm, std::any_of(image.begin(), image.end(), isHuge));
}

template <class T>
void raiseDiagonal(Rows<T>& matrix) {
  // Far above rounding, and far below the other eigenvalues of a small level.
  constexpr double kShift = 1e-6;
  for (int i = 0; i < matrix.numRows(); ++i) {
    for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e)
      matrix.values[e] *= matrix.columns[e] == i ? 1 + kShift : 1;
  }
}

std::vector<double> reciprocalsOf(std::vector<double> values) {
  for (double& value : values) value = 1 / value;
  return values;
}

}  // namespace

template <class T>
Hierarchy<T>::Hierarchy(Teuchos::RCP<const Comm> comm, const MultigridOptions& options,
                        DistributedRows<T> matrix, std::vector<T> rowFactors, LevelSource source)
    : comm_(std::move(comm)),
      options_(options),
      budget_(comm_, options.memoryLimit),
      scales_(unitScalesOf(matrix)) {
  cycle_.scales = scales_;
  cycle_.rowFactors = std::move(rowFactors);
  cycle_.numVisits = options.cycle == MultigridOptions::Cycle::W ? 2 : 1;
  while (addLevel(matrix, source)) continue;
  countWork();
  failTogether(*comm_, [&] { portable_ = PortableCycle<T>::of(cycle_); });
}

// Returns whether `matrix` is now that of another level.
template <class T>
bool Hierarchy<T>::addLevel(DistributedRows<T>& matrix, LevelSource& source) {
  const int numGhosted =
      cycle_.levels.empty() ? 0 : cycle_.levels.back().prolongation->numColumns();
  Level<T>& level = cycle_.levels.emplace_back();
  level.globalSize = totalOf(*comm_, matrix.numRows());
  level.numVectorRows = std::max(numGhosted, matrix.numRows());
  const auto numEntries = static_cast<double>(totalOf(*comm_, matrix.columns.size()));
  counts_.entries += numEntries;
  if (isFinest()) finestEntries_ = numEntries;

  const bool mayBeExact =
      source.isUsers ||
      level.globalSize <= std::max<GlobalIndex>(kLargestExact, options_.coarseSize);
  const bool isLast =
      source.ready.empty() && (!source.coarsen || level.globalSize <= options_.coarseSize);
  std::optional<CoarseLevel> coarse;
  if (!(isLast && mayBeExact)) {
    requireRoomFor(matrix);
    if (addStableSmoother(matrix)) {
      if (!isLast) coarse = nextFrom(source, matrix);
    } else if (level.globalSize > kLargestExact) {
      throw unfit("smoothing makes the error grow on level " +
                  std::to_string(cycle_.levels.size()) +
                  ", as it does for waves and other indefinite problems");
    }
  }
  if (!coarse) {
    // Otherwise the rows are dominant or the graph is no mesh, and the smoother alone will do.
    try {
      if (mayBeExact) addExactSolver(matrix);
    } catch (const MemoryError&) {
      throw;
    } catch (const InputError& error) {
      throw unfit(std::string("its coarsest level has no factors (") + error.what() + ')');
    }
    return false;
  }
  gatherOnFewerRanks(*coarse, source.ready.empty() && !source.coarsen);
  matrix = descend(matrix, std::move(*coarse));
  return true;
}

template <class T>
void Hierarchy<T>::requireRoomFor(const DistributedRows<T>& matrix) {
  const double own =
      heldBytes_ +
      coarseningBytes(matrix.numRows(), static_cast<double>(matrix.columns.size()), sizeof(T));
  budget_.require(overRanks(*comm_, Teuchos::REDUCE_MAX, own), "multigrid");
}

template <class T>
bool Hierarchy<T>::addStableSmoother(DistributedRows<T>& matrix) {
  using Kind = MultigridOptions::Smoother;
  Level<T>& level = cycle_.levels.back();
  const auto pack = [&] {
    level.matrix.reset();
    level.matrix = std::make_unique<LevelMatrix<T>>(comm_, matrix, scales_, maySingle());
    level.numVectorRows = std::max(level.numVectorRows, level.matrix->numColumns());
  };
  const auto tryKind = [&](Kind kind) {
    level.smoother = makeSmoother(kind, options_.sweeps, comm_, *level.matrix, matrix, scales_);
    return level.smoother != nullptr;
  };
  const auto tryIlut = [&] { return options_.smoother == Kind::Auto && tryKind(Kind::Ilut); };
  const auto tryUpwinded = [&] {
    if (level.matrix->storage().isShared) return false;
    matrix = upwinded(comm_, matrix);
    pack();
    return tryKind(options_.smoother);
  };
  pack();
  heldBytes_ += static_cast<double>(level.matrix->bytes());
  // Gauss-Seidel's rows wait for each other, which suits no device.
  if (options_.smoother == Kind::Auto && usesPortableKernels() && tryKind(Kind::Chebyshev))
    return true;
  if (tryKind(options_.smoother)) return true;
  if (level.globalSize <= kLargestExact) return false;  // It is solved exactly instead.
  // Added diffusion costs few iterations on a coarse level, and many on the finest.
  return isFinest() ? tryIlut() || tryUpwinded() : tryUpwinded() || tryIlut();
}

template <class T>
void Hierarchy<T>::addExactSolver(DistributedRows<T>& matrix) {
  Level<T>& level = cycle_.levels.back();
  level.smoother.reset();
  level.matrix.reset();
  const auto factorOn = [&](const Teuchos::RCP<const Comm>& ranks) {
    const auto factor = [&] {
      level.exact = std::make_unique<LevelSolver<T>>(
          exactFactors<typename LevelSolver<T>::SC>(options_.memoryLimit), ranks, matrix, scales_);
    };
    factor();
    // Such an inverse would magnify the rounding errors of a consistent system beyond all else.
    isSingular_ = hasHugeInverse(*ranks, *level.exact, matrix.numRows());
    if (isFinest() || !isSingular_) return;
    raiseDiagonal(matrix);
    factor();
  };
  if (group_ < comm_->getSize()) return factorOn(comm_);
  const auto alone = comm_->split(comm_->getRank() == 0 ? 0 : -1, 0);
  onRootRank(*comm_, [&] { factorOn(alone); });
  isSingular_ = onAnyRank(*comm_, isSingular_);
}

template <class T>
std::optional<CoarseLevel> Hierarchy<T>::nextFrom(LevelSource& source,
                                                  const DistributedRows<T>& matrix) {
  // A level that is hardly smaller costs as much as this one, and adds little to its smoother.
  constexpr double kLeastCoarsening = 0.9;
  if (source.ready.empty() && !isTooDearToCoarsen(*comm_, matrix, finestEntries_))
    source.ready = source.coarsen(realPartOf(matrix), isFinest());
  if (source.ready.empty()) return std::nullopt;
  CoarseLevel coarse = std::move(source.ready.front());
  source.ready.pop_front();
  const auto size =
      static_cast<double>(totalOf(*comm_, coarse.transfer.prolongation.numOwnColumns));
  if (size == 0 || (!source.isUsers &&
                    size > kLeastCoarsening * static_cast<double>(cycle_.levels.back().globalSize)))
    return std::nullopt;
  return coarse;
}

// The ranks merge in ever larger groups as the levels shrink, so that no rank hears from all
// others.
template <class T>
void Hierarchy<T>::gatherOnFewerRanks(CoarseLevel& coarse, bool isLast) {
  // With fewer rows, a rank waits for messages longer than it computes.
  constexpr GlobalIndex kLeastRowsOfRank = 500;
  Transfer& transfer = coarse.transfer;
  const GlobalIndex size = totalOf(*comm_, transfer.prolongation.numOwnColumns);
  const bool isExact = size <= (isLast ? kLargestExact : options_.coarseSize);
  const int before = group_;
  while (group_ < comm_->getSize() &&
         (isExact || size * group_ < kLeastRowsOfRank * comm_->getSize()))
    group_ *= 2;
  transfer.prolongation = regrouped(comm_, std::move(transfer.prolongation), before, group_);
  if (transfer.restriction)
    transfer.restriction = regrouped(comm_, std::move(*transfer.restriction), group_, before);
  if (coarse.matrix) coarse.matrix = regrouped(comm_, std::move(*coarse.matrix), group_, group_);
}

// Returns the coarse matrix.
template <class T>
DistributedRows<T> Hierarchy<T>::descend(const DistributedRows<T>& matrix, CoarseLevel coarse) {
  const DistributedRows<double>& P = coarse.transfer.prolongation;
  const auto& ownR = coarse.transfer.restriction;
  DistributedRows<double> transposedP = transposeOf(comm_, P);
  const DistributedRows<double>& R = ownR ? *ownR : transposedP;
  std::optional<DistributedRows<double>> transposedR;
  if (ownR) transposedR = transposeOf(comm_, R);

  DistributedRows<T> next;
  if constexpr (std::is_same_v<T, double>) {
    next = coarse.matrix ? std::move(*coarse.matrix)
                         : productOf(comm_, R, productOf(comm_, matrix, P));
  } else {
    next = productOf(comm_, R, productOf(comm_, matrix, P));
  }
  fillZeroDiagonal(next);
  if (onAnyRank(*comm_, !std::all_of(next.values.begin(), next.values.end(),
                                     [](T value) { return isFinite(value); })))
    throw unfit("its coarse levels overflow");

  Level<T>& level = cycle_.levels.back();
  const std::vector<double> fineFactors = reciprocalsOf(std::exchange(scales_, unitScalesOf(next)));
  level.restriction.emplace(comm_, R, ownR ? &transposedP : nullptr, scales_, fineFactors,
                            maySingle());
  level.prolongation.emplace(comm_, P, ownR ? &*transposedR : nullptr, fineFactors, scales_,
                             maySingle());
  level.numVectorRows = std::max(level.numVectorRows, level.restriction->numColumns());

  const auto numWeights = static_cast<double>(totalOf(*comm_, P.columns.size()));
  counts_.transferEntries += numWeights;
  // Each product has a term for every weight of every entry, and there are two.
  counts_.productTerms += 2 * static_cast<double>(totalOf(*comm_, matrix.columns.size())) *
                          numWeights / static_cast<double>(level.globalSize);
  transfers_.push_back({std::move(coarse.transfer)});
  return next;
}

template <class T>
void Hierarchy<T>::countWork() {
  // Those that each transfer reads and writes, and the finest level's on their way in and out.
  constexpr double kVectorsOfLevel = 8;
  double setup = 0, bytes = 0, visits = 1;
  for (const Level<T>& level : cycle_.levels) {
    const PreconditionerCosts own = level.smoother ? level.smoother->work()
                                    : level.exact  ? level.exact->work()
                                                   : PreconditionerCosts();
    const std::size_t transfers =
        level.restriction ? level.restriction->bytes() + level.prolongation->bytes() : 0;
    setup += own.setup;
    bytes += visits * (own.apply + static_cast<double>(transfers) +
                       kVectorsOfLevel * sizeof(T) * level.numVectorRows);
    visits *= cycle_.numVisits;
  }
  counts_.solverSetup = overRanks(*comm_, Teuchos::REDUCE_SUM, setup);
  counts_.cycleBytes = overRanks(*comm_, Teuchos::REDUCE_SUM, bytes);
}

template class Hierarchy<double>;
template class Hierarchy<std::complex<double>>;

}  // namespace RBiCG::Details
