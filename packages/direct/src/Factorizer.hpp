/// \file
/// \brief Scales and orders a matrix that rank 0 holds, and chooses the library that factors it.
#ifndef RBICG_FACTORIZER_HPP
#define RBICG_FACTORIZER_HPP

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "Dissection.hpp"
#include "Mumps.hpp"
#include "SweptFactors.hpp"
#include "sparse/Pivoting.hpp"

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

  /// \brief In place: the first columns with the matrix, and the others with its adjoint.
  void solve(T* columns, int numPrimary, int numDual);
  /// \brief In place.
  void multiplyByAdjoint(T* columns, int count) const;
  bool isSingular();

  bool isSingle() const { return isSingle_; }
  DirectWork work() const;
  std::string description() const;

 private:
  struct Findings {
    bool isSymmetric = false;
    bool canDoWithoutPivoting = false;
    bool fitsAnalysis = false;
  };

  Findings prepare(Rows<T> matrix);
  void analyze(const Findings& findings);
  void order(const Findings& findings);
  void analyzeIn(const SharedOrder& order, bool isSymmetric);
  bool prefersSuperLu(const FactorCounts& counts) const;
  void factorByMumps();
  bool refinesFast();
  void solveScaled(T* columns, int numPrimary, int numDual);

  Teuchos::RCP<const Comm> comm_;
  double memoryLimit_;
  std::optional<MemoryBudget> budget_;  // As of the analysis.
  Pivoting pivoting_;
  Rows<T> scaled_;  // With the rows in the order of their unknowns.
  SharedOrder dissection_;
  FactorCounts counts_;
  std::unique_ptr<Mumps<T>> mumps_;  // Null unless an analysis holds.
  bool usesSuperLu_ = false;
  bool maySingle_ = false, hasSingleFailed_ = false, hasSingleServed_ = false;
  bool isSingle_ = false;                     // Of the present factors.
  std::unique_ptr<SweptFactors<T>> superLu_;  // On rank 0.
  std::vector<T> buffer_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_FACTORIZER_HPP
