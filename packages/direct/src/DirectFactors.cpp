#include "RBiCG_DirectFactors.hpp"

#include "DirectSolver.hpp"
#include "SmoothedFactors.hpp"
#include "kernels/KernelChoice.hpp"
#include "preconditioner/Arguments.hpp"
#include "preconditioner/OneSidedPair.hpp"

#ifdef RBICG_HAVE_MUMPS
#include <mpi.h>
#endif

namespace RBiCG {

template <class SC>
class DirectFactors<SC>::Inverse : public Details::SidedOperator<SC> {
 public:
  using typename Details::SidedOperator<SC>::Pair;

  explicit Inverse(const DirectOptions& options) : options_(options) {}

  void setMatrix(const CrsMatrix<SC>& matrix) {
    if (!isAvailable()) {
      throw InputError("Direct: direct factors need an RBiCG that was built with MUMPS, and MPI");
    }
    hasFactors_ = smooths = false;
    const Belos::Details::MaskedTraps masked;
    const auto owned = Details::withRowsOnDomain(matrix, "Direct");
    if (!solver_ || !map_->isSameAs(*matrix.getDomainMap())) {
      map_ = matrix.getDomainMap();
      solver_.reset();
#ifdef RBICG_HAVE_MUMPS
      solver_ = Details::makeDirectSolver<SC>(map_, options_);
#endif
    }
    solver_->setMatrix(*owned, maySingle);
  }

  void factor() {
    const Belos::Details::MaskedTraps masked;
    solver_->factor();
    hasFactors_ = true;
  }

  /// Null before the first matrix.
  const Details::DirectSolver<SC>* analysis() const { return solver_.get(); }
  double vectorBytes() const { return Details::meanVectorBytes<SC>(*map_); }

  Details::DirectSolver<SC>& factors() const {
    if (!hasFactors_) throw std::logic_error("RBiCG::DirectFactors: call compute() first.");
    return *solver_;
  }

  Teuchos::RCP<const Map> getDomainMap() const override {
    factors();
    return map_;
  }

  void applyToSides(const typename Pair::Arguments& arguments) const override {
    factors().solve(arguments);
  }

  double applyCost() const override {
    return solver_->work().solve / vectorBytes() + Details::costOfCopiesToHost();
  }

  Teuchos::RCP<Pair> fuseAlone(const Operator<SC>& A, bool isLeft) const override {
    const auto* matrix = smooths ? Details::plainMatrixOn(*map_, A) : nullptr;
    if (matrix == nullptr) return Details::OneSidedPair<SC>::of(A, *this, isLeft, &factors());
    return Details::OneSidedPair<SC>::of(
        A, *this, isLeft, &smoothed_.emplace(*matrix, this->productStorage(), factors()));
  }

  void round() {
    const Belos::Details::MaskedTraps masked;
    if (hasFactors_) solver_->round();
  }

  bool maySingle = false, smooths = false;

 private:
  DirectOptions options_;
  Teuchos::RCP<const Map> map_;
  std::unique_ptr<Details::DirectSolver<SC>> solver_;
  bool hasFactors_ = false;
  mutable std::optional<Details::SmoothedFactors<SC>> smoothed_;  // Of the solve that is under way.
};

template <class SC>
bool DirectFactors<SC>::isAvailable() {
  int isRunning = 0;
#ifdef RBICG_HAVE_MUMPS
  MPI_Initialized(&isRunning);
#endif
  return isRunning != 0;
}

template <class SC>
DirectFactors<SC>::DirectFactors(const Teuchos::ParameterList& params)
    : DirectFactors(Belos::Details::readOptions(DirectOptions(), params, "Direct")) {}

template <class SC>
DirectFactors<SC>::DirectFactors(const DirectOptions& options)
    : inverse_(Teuchos::rcp(new Inverse(options))) {}

template <class SC>
DirectFactors<SC>::~DirectFactors() = default;

template <class SC>
void DirectFactors<SC>::allowSinglePrecision(bool isAllowed) {
  inverse_->maySingle = isAllowed;
}

template <class SC>
void DirectFactors<SC>::roundFactors() {
  inverse_->round();
}

template <class SC>
void DirectFactors<SC>::smoothAroundFactors(bool isWanted) {
  inverse_->smooths = isWanted;
}

template <class SC>
bool DirectFactors<SC>::isSinglePrecision() const {
  return inverse_->analysis() != nullptr && inverse_->analysis()->isSingle();
}

template <class SC>
void DirectFactors<SC>::analyze(const CrsMatrix<SC>& matrix) {
  inverse_->setMatrix(matrix);
}

template <class SC>
void DirectFactors<SC>::compute(const CrsMatrix<SC>& matrix) {
  inverse_->setMatrix(matrix);
  inverse_->factor();
}

template <class SC>
Teuchos::RCP<const Operator<SC>> DirectFactors<SC>::left() const {
  return inverse_;
}

template <class SC>
PreconditionerCosts DirectFactors<SC>::costs() const {
  if (inverse_->analysis() == nullptr) return {};
  return {inverse_->analysis()->work().factor / inverse_->vectorBytes(), inverse_->applyCost()};
}

// Behind a left preconditioner, the primary system is in the user's coordinates already.
template <class SC>
RecycleSpace<SC> DirectFactors<SC>::toUserCoordinates(const RecycleSpace<SC>& space) const {
  if (space.empty()) return space;
  return Details::converted(
      space, inverse_->getDomainMap(), [&](Belos::SystemSide side, const auto& in, auto& out) {
        side == Belos::PrimarySide ? out.assign(in)
                                   : inverse_->factors().solve({{{}, {&in, &out}}});
      });
}

template <class SC>
RecycleSpace<SC> DirectFactors<SC>::toSolverCoordinates(const RecycleSpace<SC>& space) const {
  if (space.empty()) return space;
  return Details::converted(
      space, inverse_->getDomainMap(), [&](Belos::SystemSide side, const auto& in, auto& out) {
        side == Belos::PrimarySide ? out.assign(in)
                                   : inverse_->factors().multiplyByAdjoint(in, out);
      });
}

template <class SC>
bool DirectFactors<SC>::isSingular() const {
  const Belos::Details::MaskedTraps masked;
  return inverse_->factors().isSingular();
}

template <class SC>
std::string DirectFactors<SC>::description() const {
  return inverse_->analysis() != nullptr ? inverse_->analysis()->description() : "no factors";
}

template <class SC>
int DirectFactors<SC>::numAnalyses() const {
  return inverse_->analysis() != nullptr ? inverse_->analysis()->numAnalyses() : 0;
}

RBICG_INSTANTIATE_CLASS(DirectFactors)

}  // namespace RBiCG
