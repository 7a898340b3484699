#include "Factorizer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "RBiCG_Collective.hpp"
#include "RefinementProbe.hpp"
#include "Teuchos_DefaultSerialComm.hpp"
#include "kernels/Reductions.hpp"
#include "sparse/Ordering.hpp"
#include "sparse/OwnRows.hpp"
#include "sparse/Structure.hpp"

namespace RBiCG::Details {

template <class T>
bool Factorizer<T>::setMatrix(Rows<T> matrix, bool maySingle) {
  superLu_.reset();
  maySingle_ = maySingle && !hasSingleFailed_;
  Findings findings;
  std::unique_ptr<Mumps<T>> analysis = std::move(mumps_);  // It is lost if anything throws.
  onRootRank(*comm_, [&] { findings = prepare(std::move(matrix)); });
  findings = fromRootRank(*comm_, findings);
  if (analysis && findings.fitsAnalysis) {
    mumps_ = std::move(analysis);
    usesSuperLu_ = usesSuperLu_ && findings.canDoWithoutPivoting;
    return false;
  }
  analysis.reset();
  analyze(findings);
  return true;
}

template <class T>
typename Factorizer<T>::Findings Factorizer<T>::prepare(Rows<T> matrix) {
  pivoting_ = choosePivoting(Teuchos::SerialComm<int>(), magnitudesOf(matrix), nullptr, pivoting_);
  Findings findings;
  if (pivoting_.swapsRows) {
    matrix = withRowsInOrder(matrix, pivoting_.rows);
  } else {
    std::vector<double> mean(matrix.numRows());
    for (int i = 0; i < matrix.numRows(); ++i)
      mean[i] = std::sqrt(pivoting_.row[i]) * std::sqrt(pivoting_.column[i]);
    findings.isSymmetric = isSymmetric(matrix, mean);
    if (findings.isSymmetric) pivoting_.row = pivoting_.column = mean;
  }
  for (int i = 0; i < matrix.numRows(); ++i) {
    for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e) {
      matrix.values[e] = pivoting_.row[i] * matrix.values[e] * pivoting_.column[matrix.columns[e]];
    }
  }
  findings.canDoWithoutPivoting = pivoting_.hasSoundDiagonal && !pivoting_.hasConstraints;
  findings.fitsAnalysis = (findings.isSymmetric || !counts_.isSymmetric) &&
                          matrix.starts == scaled_.starts && matrix.columns == scaled_.columns;
  scaled_ = std::move(matrix);
  return findings;
}

template <class T>
void Factorizer<T>::analyze(const Findings& findings) {
  budget_.emplace(comm_, memoryLimit_);
  usesSuperLu_ = kHasSuperLu && findings.canDoWithoutPivoting;
  try {
    order(findings);
    if (usesSuperLu_ && !prefersSuperLu(counts_)) {
      usesSuperLu_ = false;
      if (counts_.hasSmallFronts()) analyzeIn(dissection_, findings.isSymmetric);
    }
    if (!usesSuperLu_)
      budget_->require(preparationBytes(counts_) + mumps_->bytes(), "direct factors");
  } catch (const InputError&) {
    mumps_.reset();
    throw;
  }
}

template <class T>
bool Factorizer<T>::prefersSuperLu(const FactorCounts& counts) const {
  return usesSuperLu_ && superLuBytes(counts) <= budget_->bytes() &&
         superLuWork(counts).overLifetime() < mumpsWork(counts, comm_->getSize()).overLifetime();
}

template <class T>
void Factorizer<T>::analyzeIn(const SharedOrder& order, bool isSymmetric) {
  mumps_.reset();
  // Factors that are not worth a dissection gain too little from single precision.
  const bool isSingle = maySingle_ && fromRootRank(*comm_, order != nullptr);
  mumps_ = Mumps<T>::analyze(comm_, scaled_, {isSymmetric, isSingle, !usesSuperLu_, order.get()});
  counts_ = mumps_->counts();
}

// Minimum degree is ten times as fast as nested dissection, whose factors are smaller on large
// meshes.
template <class T>
void Factorizer<T>::order(const Findings& findings) {
  // A pattern that has changed in a few entries needs no new order.
  constexpr double kBearableGrowth = 1.2;
  const auto wantsDissection = [&](const FactorCounts& counts) {
    return isDissectionWorthIt(
        counts, prefersSuperLu(counts) ? superLuWork(counts) : mumpsWork(counts, comm_->getSize()));
  };

  const bool hasOrder = dissection_ && static_cast<int>(dissection_->size()) == scaled_.numRows();
  if (fromRootRank(*comm_, hasOrder)) {
    const double flops = counts_.flops;
    analyzeIn(dissection_, findings.isSymmetric);
    if (counts_.flops <= kBearableGrowth * flops) return;
  }
  dissection_.reset();
  FactorCounts likely;
  onRootRank(*comm_, [&] {
    likely = likelyCounts(scaled_.numRows(), scaled_.columns.size(), typicalLevelWidth(scaled_));
  });
  if (!wantsDissection(fromRootRank(*comm_, likely))) {
    analyzeIn(nullptr, findings.isSymmetric);
    if (!wantsDissection(counts_) && mumps_->bytes() + preparationBytes(counts_) < budget_->bytes())
      return;
  }
  onRootRank(*comm_, [&] {
    dissection_ = dissect(scaled_);
    if (maySingle_ && dissection_ && findings.canDoWithoutPivoting)
      hasSingleFailed_ = hasTinyLocalPivots(scaled_, *dissection_);
  });
  hasSingleFailed_ = fromRootRank(*comm_, hasSingleFailed_);
  maySingle_ = maySingle_ && !hasSingleFailed_;
  analyzeIn(dissection_, findings.isSymmetric);
}

template <class T>
void Factorizer<T>::factor() {
  if (usesSuperLu_) {
    try {
      onRootRank(*comm_, [&] {
        superLu_ =
            SweptFactors<T>::of(scaled_, mumps_->positions(), counts_.isSymmetric, maySingle_);
      });
    } catch (const MemoryError&) {
      // MUMPS needs less.
    }
    usesSuperLu_ = fromRootRank(*comm_, superLu_ != nullptr);
    isSingle_ = fromRootRank(*comm_, superLu_ && superLu_->isSingle());
    if (usesSuperLu_) return;
    budget_->require(preparationBytes(counts_) + mumps_->bytes(), "direct factors");
  }
  factorByMumps();
}

template <class T>
void Factorizer<T>::factorByMumps() {
  isSingle_ = mumps_->isSingle();
  if (isSingle_ && maySingle_) {
    mumps_->factor(scaled_, *budget_, preparationBytes(counts_));
    // Later matrices are like the first. Should they not be, their solves will tell.
    hasSingleServed_ = mumps_->numNullPivots() == 0 && (hasSingleServed_ || refinesFast());
    if (hasSingleServed_) return;
    hasSingleFailed_ = true;
  }
  if (std::exchange(isSingle_, false)) {
    maySingle_ = false;
    analyzeIn(dissection_, counts_.isSymmetric);
    budget_->require(preparationBytes(counts_) + mumps_->bytes(), "direct factors");
  }
  mumps_->factor(scaled_, *budget_, preparationBytes(counts_));
}

template <class T>
bool Factorizer<T>::refinesFast() {
  return fromRootRank(*comm_, isRefinementFast(scaled_, [&](T* x) { mumps_->solve(x, 1, 0); }));
}

template <class T>
void Factorizer<T>::solveScaled(T* columns, int numPrimary, int numDual) {
  if (!usesSuperLu_) return mumps_->solve(columns, numPrimary, numDual);
  if (superLu_) superLu_->solve(columns, numPrimary, numDual);
}

// With S = R P A C, x = C S^-1 R P b and y = P^T R S^-H C c.
template <class T>
void Factorizer<T>::solve(T* columns, int numPrimary, int numDual) {
  const std::size_t size = scaled_.numRows();
  const int count = numPrimary + numDual;
  const auto& [rows, row, column] = std::tie(pivoting_.rows, pivoting_.row, pivoting_.column);
  buffer_.resize(count * size);
  for (int j = 0; j < count; ++j) {
    const T* in = columns + j * size;
    T* out = buffer_.data() + j * size;
    for (std::size_t i = 0; i < size; ++i)
      out[i] = j < numPrimary ? row[i] * in[rows[i]] : column[i] * in[i];
  }
  solveScaled(buffer_.data(), numPrimary, numDual);
  for (int j = 0; j < count; ++j) {
    const T* in = buffer_.data() + j * size;
    T* out = columns + j * size;
    for (std::size_t i = 0; i < size; ++i) {
      j < numPrimary ? out[i] = column[i] * in[i] : out[rows[i]] = row[i] * in[i];
    }
  }
}

template <class T>
void Factorizer<T>::multiplyByAdjoint(T* columns, int count) const {
  const std::size_t size = scaled_.numRows();
  for (T* x = columns; x < columns + count * size; x += size) {
    std::vector<T> product(size);
    for (std::size_t i = 0; i < size; ++i) {
      const T entry = x[pivoting_.rows[i]] / pivoting_.row[i];
      for (int e = scaled_.starts[i]; e < scaled_.starts[i + 1]; ++e) {
        product[scaled_.columns[e]] += conjugated(scaled_.values[e]) * entry;
      }
    }
    for (std::size_t i = 0; i < size; ++i) x[i] = product[i] / pivoting_.column[i];
  }
}

// Rounding leaves most singular matrices a tiny pivot, not a null one. A solve with each side
// then finds a singular value at the level of the rounding errors.
template <class T>
bool Factorizer<T>::isSingular() {
  constexpr double kLeastSingularValue = 1e-14;
  if (!usesSuperLu_ && mumps_->numNullPivots() > 0) return true;
  std::vector<T> x = randomEntries<T>(scaled_.numRows());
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
  DirectWork work = usesSuperLu_ ? superLuWork(counts_) : mumpsWork(counts_, comm_->getSize());
  if (isSingle_) work = {kSingleShare * work.factor, kSingleShare * work.solve};
  return work;
}

template <class T>
std::string Factorizer<T>::description() const {
  return std::string(usesSuperLu_ ? "SuperLU" : "MUMPS") +
         (counts_.isComplex ? ", complex" : ", real") +
         (counts_.isSymmetric && !usesSuperLu_ ? ", symmetric" : "") +
         (isSingle_ ? ", single precision" : "");
}

template class Factorizer<double>;
template class Factorizer<std::complex<double>>;

}  // namespace RBiCG::Details
