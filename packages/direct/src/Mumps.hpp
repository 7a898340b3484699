/// \file
/// \brief One instance of MUMPS, whose matrix and vectors are on rank 0.
#ifndef RBICG_MUMPS_HPP
#define RBICG_MUMPS_HPP

#include <memory>
#include <vector>

#include "DirectWork.hpp"
#include "preconditioner/MemoryBudget.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

struct MumpsPlan {
  bool isSymmetric = false;  ///< The matrix is then read from its lower triangle.
  bool isSingle = false;
  /// Trades some fill for far fewer fronts. The counts then suit MUMPS alone.
  bool mergesFronts = false;
  /// On rank 0, of each unknown in the order of elimination. Null asks for a minimum-degree order.
  const std::vector<int>* positions = nullptr;
};

/// \brief All members but the destructor are collective, and all ranks throw alike.
/// \tparam T double or std::complex<double>, whatever Tpetra has.
template <class T>
class Mumps {
 public:
  static std::unique_ptr<Mumps> analyze(const Teuchos::RCP<const Comm>& comm,
                                        const Pattern& pattern, const MumpsPlan& plan);
  virtual ~Mumps() = default;

  virtual FactorCounts counts() const = 0;
  virtual bool isSingle() const = 0;
  /// \brief What factor() will need on the rank that needs most, unless it must pivot much.
  virtual double bytes() const = 0;
  /// \brief The order of the analysis, on rank 0.
  virtual std::vector<int> positions() const = 0;

  /// \param matrix Has the pattern that was analyzed, and is scaled.
  /// \param heldBytes What else counts against the budget.
  /// \throws MemoryError
  virtual void factor(const Rows<T>& matrix, const MemoryBudget& budget, double heldBytes) = 0;
  virtual bool hasFactors() const = 0;
  virtual int numNullPivots() const = 0;

  /// \brief In place: the first columns with the matrix, and the others with its adjoint.
  virtual void solve(T* columns, int numPrimary, int numDual) = 0;
};

}  // namespace RBiCG::Details

#endif  // RBICG_MUMPS_HPP
