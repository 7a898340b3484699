/// \file
/// \brief What DirectFactors needs of the libraries, free of their headers.
#ifndef RBICG_DIRECT_SOLVER_HPP
#define RBICG_DIRECT_SOLVER_HPP

#include <memory>
#include <string>

#include "DirectWork.hpp"
#include "RBiCG_DirectFactors.hpp"

namespace RBiCG::Details {

template <class SC>
class DirectSolver : public Belos::NearInverse<MultiVector<SC>> {
 public:
  /// \brief Takes the matrix, and analyzes it unless the last analysis still holds. Collective.
  /// \param matrix Its row map must be the domain map.
  virtual void setMatrix(const CrsMatrix<SC>& matrix, bool maySingle) = 0;
  /// \brief Collective.
  virtual void factor() = 0;

  /// \brief Stores the factors in single precision, where that speeds up the solves. Collective.
  virtual void round() = 0;
  /// \brief With the adjoint of the matrix that was set. Collective.
  virtual void multiplyByAdjoint(const MultiVector<SC>& in, MultiVector<SC>& out) = 0;
  /// \brief Collective.
  virtual bool isSingular() = 0;

  virtual bool isSingle() const = 0;
  virtual DirectWork work() const = 0;
  virtual std::string description() const = 0;
  virtual int numAnalyses() const = 0;
};

/// \brief Exists only in a build with MUMPS.
template <class SC>
std::unique_ptr<DirectSolver<SC>> makeDirectSolver(const Teuchos::RCP<const Map>& map,
                                                   const DirectOptions& options);

}  // namespace RBiCG::Details

#endif  // RBICG_DIRECT_SOLVER_HPP
