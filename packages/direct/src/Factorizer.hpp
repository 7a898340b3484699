/// \file
/// \brief Orders a matrix that rank 0 holds, and chooses the library that factors it.

#ifndef RBICG_FACTORIZER_HPP
#define RBICG_FACTORIZER_HPP

#include <memory>
#include <optional>
#include <set>
#include <string>

#include "Dissection.hpp"
#include "Engines.hpp"
#include "LocalFactors.hpp"
#include "Mumps.hpp"
#include "ScaledRows.hpp"

namespace RBiCG::Details {

/// \brief All members are collective. Matrices and vectors are on rank 0, and empty elsewhere.
/// \tparam T double or std::complex<double>, whatever Tpetra has.
template <class T>
class Factorizer {
 public:
  Factorizer(Teuchos::RCP<const Comm> comm, double memoryLimit)
      : comm_(std::move(comm)), memoryLimit_(memoryLimit) {}

  /// \param matrix Sorted, and without duplicates.
  /// \return Whether it needed an analysis.
  /// \throws MemoryError
  bool setMatrix(Rows<T> matrix, bool maySingle);

  /// \throws MemoryError
  void factor();

  /// \brief As in LocalFactors.
  void round();

  /// \brief In place: the first columns with the matrix, and the others with its adjoint.
  void solve(T* columns, int numPrimary, int numDual);

  /// \brief In place.
  void multiplyByAdjoint(T* columns, int count) const { matrix_.multiplyByAdjoint(columns, count); }

  bool isSingular();

  /// \brief Whether the factors were computed in single precision.
  bool isSingle() const { return isSingle_; }
  DirectWork work() const;
  std::string description() const;

 private:
  void order();
  void analyzeIn(const SharedOrder& order, bool mergesFronts);
  DirectWork workWith(Engine engine, const FactorCounts& counts) const;
  Engine cheapestFor(const FactorCounts& counts) const;
  void take(Engine engine);
  bool factorLocally();
  void factorByMumps();
  bool refinesFast();
  void solveScaled(T* columns, int numPrimary, int numDual);

  Teuchos::RCP<const Comm> comm_;
  double memoryLimit_;
  ScaledRows<T> matrix_;
  typename ScaledRows<T>::Findings findings_;
  int numThreads_ = 1;  // Of rank 0.

  // As of the analysis:
  std::optional<MemoryBudget> budget_;
  SharedOrder dissection_;
  FactorCounts counts_;
  std::unique_ptr<Mumps<T>> mumps_;  // Null unless an analysis holds.
  bool hasMergedFronts_ = false;
  std::set<Engine> failed_;

  Engine engine_ = Engine::Mumps;
  std::unique_ptr<LocalFactors<T>> local_;  // On rank 0, for the other engines.
  double usualSolves_ = kUsualSolves;       // With one set of factors, in this sequence.
  int numSolves_ = 0;                       // With the present ones.
  bool maySingle_ = false, hasSingleFailed_ = false, hasSingleServed_ = false;
  bool isSingle_ = false, isRounded_ = false;
  std::vector<T> buffer_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_FACTORIZER_HPP
