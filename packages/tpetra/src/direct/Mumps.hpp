/// \file
/// \brief One instance of MUMPS, whose matrix and vectors are on rank 0.
#ifndef RBICG_MUMPS_HPP
#define RBICG_MUMPS_HPP

#include <memory>
#include <vector>

#include "direct/DirectWork.hpp"
#include "preconditioner/MemoryBudget.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief All members are collective, and all ranks throw alike.
/// \tparam T double or std::complex<double>, whatever Tpetra has.
template <class T>
class Mumps {
 public:
  /// \brief Analyzes the pattern. A symmetric matrix is read from its lower triangle.
  /// \param positions On rank 0, of each unknown in the order of elimination. Null asks for a
  ///        minimum-degree order.
  /// \param mergesFronts Trades some fill for far fewer fronts. The counts then suit MUMPS alone.
  Mumps(Teuchos::RCP<const Comm> comm, const Pattern& pattern, bool isSymmetric,
        const std::vector<int>* positions, bool mergesFronts);
  ~Mumps();

  FactorCounts counts() const;
  /// \brief What factor() will need on the rank that needs most, unless it must pivot much.
  double bytes() const;
  /// \brief The order of the analysis, on rank 0.
  std::vector<int> positions() const;

  /// \param matrix Has the pattern that was analyzed, and is scaled.
  /// \param heldBytes What else counts against the budget.
  /// \throws MemoryError
  void factor(const Rows<T>& matrix, const MemoryBudget& budget, double heldBytes);
  int numNullPivots() const;

  /// \brief In place: the first columns with the matrix, and the others with its adjoint.
  void solve(T* columns, int numPrimary, int numDual);

 private:
  struct Instance;
  std::unique_ptr<Instance> instance_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_MUMPS_HPP
