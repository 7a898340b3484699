#include "Factorizer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "RBiCG_Collective.hpp"
#include "RBiCG_Threads.hpp"
#include "RefinementProbe.hpp"
#include "kernels/BlasThreads.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/Reductions.hpp"
#include "sparse/Ordering.hpp"

namespace RBiCG::Details {
namespace {

template <class T>
std::unique_ptr<LocalFactors<T>> localFactorsBy([[maybe_unused]] Engine engine,
                                                [[maybe_unused]] const std::vector<int>& positions,
                                                [[maybe_unused]] bool isSymmetric) {
  if constexpr (kHasCholmod && std::is_same_v<T, double>) {
    if (engine == Engine::Cholmod) return cholmodFactors(positions);
  }
  if constexpr (kHasSuperLu) {
    if (engine == Engine::SuperLu) return superLuFactors<T>(positions, isSymmetric);
  }
  if constexpr (kHasKlu) return kluFactors<T>(positions);
  return nullptr;
}

}  // namespace

template <class T>
bool Factorizer<T>::setMatrix(Rows<T> matrix, bool maySingle) {
  maySingle_ = maySingle && !hasSingleFailed_;
  std::unique_ptr<Mumps<T>> analysis = std::move(mumps_);  // It is lost if anything throws.
  onRootRank(*comm_, [&] { findings_ = matrix_.assign(std::move(matrix)); });
  findings_ = fromRootRank(*comm_, findings_);
  numThreads_ = fromRootRank(*comm_, numThreads());
  if (numSolves_ > 0) usualSolves_ = std::sqrt(usualSolves_ * std::exchange(numSolves_, 0));

  const bool keepsAnalysis =
      analysis && findings_.hasLastPattern && (findings_.isSymmetric || !counts_.isSymmetric);
  if (keepsAnalysis) {
    mumps_ = std::move(analysis);
  } else {
    analysis.reset();
    local_.reset();
    failed_.clear();
    budget_.emplace(comm_, memoryLimit_);
  }
  try {
    if (!keepsAnalysis) order();
    // Another engine starts with an analysis of its own, and the model of the work is rough.
    constexpr double kClearlyLess = 0.8;
    const Engine cheapest = cheapestFor(counts_);
    if (!keepsAnalysis || !suits(engine_, counts_, findings_.canDoWithoutPivoting) ||
        workWith(cheapest, counts_).overLifetime(usualSolves_) <
            kClearlyLess * workWith(engine_, counts_).overLifetime(usualSolves_))
      take(cheapest);
  } catch (const InputError&) {
    mumps_.reset();
    throw;
  }
  return !keepsAnalysis;
}

template <class T>
DirectWork Factorizer<T>::workWith(Engine engine, const FactorCounts& counts) const {
  const bool isSingle = engine == Engine::Mumps && maySingle_ && mumps_ && mumps_->isSingle();
  const DirectWork work = workOf(engine, counts, comm_->getSize()).inSingle(isSingle, isSingle);
  // Much of MUMPS's time is spent outside the BLAS, and its solves have no threads.
  constexpr double kScalingExponent = 0.4;
  const double share = std::pow(numThreads_, -kScalingExponent);
  if (engine != Engine::Cholmod || !counts.isWorthThreads()) return work;
  return {share * work.factor, share * work.solve};
}

template <class T>
Engine Factorizer<T>::cheapestFor(const FactorCounts& counts) const {
  Engine best = Engine::Mumps;
  for (const Engine engine : kEngines) {
    if (suits(engine, counts, findings_.canDoWithoutPivoting) && failed_.count(engine) == 0 &&
        bytesOf(engine, counts) <= budget_->bytes() &&
        workWith(engine, counts).overLifetime(usualSolves_) <
            workWith(best, counts).overLifetime(usualSolves_))
      best = engine;
  }
  return best;
}

template <class T>
void Factorizer<T>::take(Engine engine) {
  local_.reset();
  engine_ = engine;
  // Fronts that were merged for MUMPS hold its factors, and have spoilt the order for the others.
  const bool mergesFronts = engine == Engine::Mumps && counts_.hasSmallFronts();
  if (mergesFronts != hasMergedFronts_ || (engine != Engine::Mumps && mumps_->hasFactors()))
    analyzeIn(dissection_, mergesFronts);
  if (engine == Engine::Mumps)
    return budget_->require(preparationBytes(counts_) + mumps_->bytes(), "direct factors");
  onRootRank(*comm_,
             [&] { local_ = localFactorsBy<T>(engine, mumps_->positions(), counts_.isSymmetric); });
}

template <class T>
void Factorizer<T>::analyzeIn(const SharedOrder& order, bool mergesFronts) {
  mumps_.reset();
  // Factors that are not worth a dissection gain too little from single precision.
  const bool isSingle = maySingle_ && fromRootRank(*comm_, order != nullptr);
  mumps_ = Mumps<T>::analyze(comm_, matrix_.rows(),
                             {findings_.isSymmetric, isSingle, mergesFronts, order.get()});
  hasMergedFronts_ = mergesFronts;
  if (!mergesFronts) counts_ = mumps_->counts();
}

// Minimum degree is ten times as fast as nested dissection, whose factors are smaller on large
// meshes.
template <class T>
void Factorizer<T>::order() {
  // A pattern that has changed in a few entries needs no new order.
  constexpr double kBearableGrowth = 1.2;
  const Rows<T>& rows = matrix_.rows();
  const auto wantsDissection = [&](const FactorCounts& counts) {
    return isDissectionWorthIt(counts, workWith(cheapestFor(counts), counts), usualSolves_);
  };
  const bool hasOrder = dissection_ && static_cast<int>(dissection_->size()) == rows.numRows();
  if (fromRootRank(*comm_, hasOrder)) {
    const double flops = counts_.flops;
    analyzeIn(dissection_, false);
    if (counts_.flops <= kBearableGrowth * flops) return;
  }
  dissection_.reset();
  FactorCounts likely;
  onRootRank(*comm_, [&] {
    likely = likelyCounts(rows.numRows(), rows.columns.size(), typicalLevelWidth(rows));
    likely.isSymmetric = findings_.isSymmetric;
  });
  if (!wantsDissection(fromRootRank(*comm_, likely))) {
    analyzeIn(nullptr, false);
    if (!wantsDissection(counts_) && mumps_->bytes() + preparationBytes(counts_) < budget_->bytes())
      return;
  }
  onRootRank(*comm_, [&] {
    dissection_ = dissect(rows);
    if (maySingle_ && dissection_ && findings_.canDoWithoutPivoting)
      hasSingleFailed_ = hasTinyLocalPivots(rows, *dissection_);
  });
  hasSingleFailed_ = fromRootRank(*comm_, hasSingleFailed_);
  maySingle_ = maySingle_ && !hasSingleFailed_;
  analyzeIn(dissection_, false);
}

template <class T>
void Factorizer<T>::factor() {
  const bool gainsFromThreads = counts_.isWorthThreads() && engine_ != Engine::SuperLu;
  const BlasThreads threads(gainsFromThreads ? chosenThreads() : std::min(chosenThreads(), 1));
  isSingle_ = isRounded_ = false;
  while (engine_ != Engine::Mumps) {
    if (factorLocally()) return;
    failed_.insert(engine_);
    take(cheapestFor(counts_));
  }
  factorByMumps();
}

template <class T>
bool Factorizer<T>::factorLocally() {
  bool isDone = false;
  const auto tryOnce = [&] {
    // Cholesky's method is stable wherever it comes to an end.
    return local_->factor(matrix_.rows()) &&
           (engine_ == Engine::Cholmod ||
            areAccurate(matrix_.rows(), [&](T* x) { local_->solve(x, 1, 0); }));
  };
  try {
    onRootRank(*comm_, [&] { isDone = tryOnce() || (local_->forgetPivots() && tryOnce()); });
  } catch (const MemoryError&) {
    return false;  // MUMPS needs least.
  }
  return fromRootRank(*comm_, isDone);
}

template <class T>
void Factorizer<T>::factorByMumps() {
  isSingle_ = mumps_->isSingle();
  if (isSingle_ && maySingle_) {
    mumps_->factor(matrix_.rows(), *budget_, preparationBytes(counts_));
    // Later matrices are like the first. Should they not be, their solves will tell.
    hasSingleServed_ = mumps_->numNullPivots() == 0 && (hasSingleServed_ || refinesFast());
    if (hasSingleServed_) return;
    hasSingleFailed_ = true;
  }
  if (std::exchange(isSingle_, false)) {
    maySingle_ = false;
    analyzeIn(dissection_, hasMergedFronts_);
    budget_->require(preparationBytes(counts_) + mumps_->bytes(), "direct factors");
  }
  mumps_->factor(matrix_.rows(), *budget_, preparationBytes(counts_));
}

template <class T>
bool Factorizer<T>::refinesFast() {
  return fromRootRank(*comm_,
                      isRefinementFast(matrix_.rows(), [&](T* x) { mumps_->solve(x, 1, 0); }));
}

template <class T>
void Factorizer<T>::round() {
  if (isRounded_ || engine_ == Engine::Mumps) return;
  onRootRank(*comm_, [&] { isRounded_ = local_->round(); });
  isRounded_ = fromRootRank(*comm_, isRounded_);
}

template <class T>
void Factorizer<T>::solveScaled(T* columns, int numPrimary, int numDual) {
  if (local_) return local_->solve(columns, numPrimary, numDual);
  const BlasThreads threads(std::min(chosenThreads(), 1));
  if (engine_ == Engine::Mumps) mumps_->solve(columns, numPrimary, numDual);
}

template <class T>
void Factorizer<T>::solve(T* columns, int numPrimary, int numDual) {
  // Several columns share the reading of the factors.
  constexpr int kColumnsForOne = 4;
  numSolves_ += 1 + (numPrimary + numDual - 1) / kColumnsForOne;
  buffer_.resize(std::max(
      buffer_.size(), static_cast<std::size_t>(numPrimary + numDual) * matrix_.rows().numRows()));
  matrix_.toScaled(columns, numPrimary, numDual, buffer_.data());
  solveScaled(buffer_.data(), numPrimary, numDual);
  matrix_.fromScaled(buffer_.data(), numPrimary, numDual, columns);
}

// Rounding leaves most singular matrices a tiny pivot, not a null one. A solve with each side
// then finds a singular value at the level of the rounding errors.
template <class T>
bool Factorizer<T>::isSingular() {
  constexpr double kLeastSingularValue = 1e-14;
  if (engine_ == Engine::Mumps && mumps_->numNullPivots() > 0) return true;
  std::vector<T> x = randomEntries<T>(matrix_.rows().numRows());
  const auto normOfX = [&] {
    return std::sqrt(std::accumulate(x.begin(), x.end(), 0.0,
                                     [](double sum, T entry) { return sum + std::norm(entry); }));
  };
  solveScaled(x.data(), 1, 0);
  const double before = normOfX();
  solveScaled(x.data(), 0, 1);
  return fromRootRank(*comm_, !(kLeastSingularValue * normOfX() < before));
}

template <class T>
DirectWork Factorizer<T>::work() const {
  return workOf(engine_, counts_, comm_->getSize()).inSingle(isSingle_, isSingle_ || isRounded_);
}

template <class T>
std::string Factorizer<T>::description() const {
  return nameOf(engine_) + (counts_.isComplex ? ", complex" : ", real") +
         (counts_.isSymmetric ? ", symmetric" : "") + (isSingle_ ? ", single precision" : "") +
         (isRounded_ ? ", rounded" : "");
}

template class Factorizer<double>;
template class Factorizer<std::complex<double>>;

}  // namespace RBiCG::Details
