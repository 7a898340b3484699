/// \file
/// \brief The sources of preconditioners for Tpetra, and the simplest of them.
#ifndef RBICG_TPETRA_SOURCE_HPP
#define RBICG_TPETRA_SOURCE_HPP

#include <utility>

#include "preconditioner/GivenPreconditioner.hpp"
#include "sequence/Diagnosis.hpp"

namespace RBiCG::Details {

/// \brief A source whose offer is a DualPreconditioner.
template <class SC>
class TpetraSource : public Belos::PreconditionerSource<SC, MultiVector<SC>, Operator<SC>> {
 public:
  using Task = Belos::SolveTask<MultiVector<SC>, Operator<SC>>;
  using Base = Belos::PreconditionerSource<SC, MultiVector<SC>, Operator<SC>>;
  using typename Base::Offer;

  virtual const DualPreconditioner<SC>& current() const = 0;
  virtual int generation() const = 0;

  Offer offer() const final {
    return {current().left(), current().right(), generation(),
            current().health().hasOwnCoordinates};
  }
  RecycleSpace<SC> toUserCoordinates(const RecycleSpace<SC>& space) const final {
    return current().toUserCoordinates(space);
  }
  RecycleSpace<SC> toSolverCoordinates(const RecycleSpace<SC>& space) const final {
    return current().toSolverCoordinates(space);
  }

 protected:
  // For a dual system alone, a preconditioner that ignores the mode is merely a poor one.
  void requireAdjointsFor(const Task& task) const {
    if (!task.appliesAdjointAlone || current().hasAdjoints()) return;
    throw InputError("the preconditioner \"" + current().name() +
                     "\" has no adjoint, which the dual system needs");
  }
};

/// \brief The user's operator, or none, for one solve.
template <class SC>
class GivenSource : public TpetraSource<SC> {
 public:
  void give(Teuchos::RCP<const Operator<SC>> given) {
    given_ = GivenPreconditioner<SC>(std::move(given));
  }

  const DualPreconditioner<SC>& current() const override { return given_; }
  int generation() const override { return -1; }

  void begin(const typename TpetraSource<SC>::Task& task) override {
    this->requireAdjointsFor(task);
  }

  void finish(SystemResult& result) override {
    result.preconditioner = given_.name();
    for (SystemResult& column : result.columns) diagnoseFromStatus(column);
    diagnoseFromStatus(result);
    give(Teuchos::null);
  }

 private:
  GivenPreconditioner<SC> given_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_TPETRA_SOURCE_HPP
