#include "EpetraSource.hpp"

#include <utility>
#include <vector>

#include "EpetraOperators.hpp"
#include "epetra/EpetraCopy.hpp"
#include "preconditioner/FunctionOperator.hpp"
#include "sequence/KeptPreconditioner.hpp"

namespace RBiCG::Details {
namespace {

// The operator must outlive the result.
Teuchos::RCP<const Operator<double>> asTpetraOperator(const Epetra_Operator& op,
                                                      const Teuchos::RCP<const Map>& map) {
  return Teuchos::rcp(
      new FunctionOperator<double>(map, [&op](const auto& in, auto& out, bool isAdjoint) {
        const HostColumns<const double> from(in);
        const HostColumns<double> to(out);
        for (int j = 0; j < from.count(); ++j) {
          const Epetra_MultiVector x(View, op.OperatorDomainMap(), const_cast<double*>(from[j]),
                                     from.length(), 1);
          Epetra_MultiVector y(View, op.OperatorDomainMap(), to[j], to.length(), 1);
          Belos::OperatorTraits<double, Epetra_MultiVector, Epetra_Operator>::Apply(
              op, x, y, isAdjoint ? Belos::CONJTRANS : Belos::NOTRANS);
        }
      }));
}

class EpetraSource
    : public Belos::PreconditionerSource<double, Epetra_MultiVector, Epetra_Operator> {
 public:
  using Task = Belos::SolveTask<Epetra_MultiVector, Epetra_Operator>;
  using Space = Belos::RecycleSpace<double, Epetra_MultiVector>;

  EpetraSource(const std::string& type, const Teuchos::ParameterList& list) : kept_(type, list) {}

  bool isLike(const PreconditionerSource& other) const override {
    const auto* source = dynamic_cast<const EpetraSource*>(&other);
    return source != nullptr && kept_.isLike(source->kept_);
  }

  Teuchos::RCP<const Epetra_Operator> adjointInSequence(const Epetra_Operator& A) override {
    copied_ = nullptr;
    matrix_ = copyOf(A);
    const auto adjoint = kept_.adjointInSequence(*matrix_);
    if (adjoint.is_null()) copied_ = &A;
    return AsEpetraOperator::of(adjoint, adjoint, A.OperatorDomainMap());
  }

  void begin(const Task& task) override {
    task_ = &task;
    if (const auto* adjoint = dynamic_cast<const AsEpetraOperator*>(task.matrix)) {
      matrix_ = adjoint->inner();
    } else if (std::exchange(copied_, nullptr) != task.matrix) {
      matrix_ = copyOf(*task.matrix);
    }
    map_ = std::make_unique<Epetra_Map>(task.matrix->OperatorDomainMap());
    if (!map_->SameAs(task.A->OperatorDomainMap()))
      throw InputError("the matrix for the preconditioner must have the domain map of A");
    A_ = task.A == task.matrix ? matrix_ : asTpetraOperator(*task.A, matrix_->getDomainMap());
    inner_ = {A_.get(),
              matrix_.get(),
              {},
              {},
              task.numColumns,
              task.iterationLimit,
              task.canRefine,
              task.appliesAdjointAlone,
              task.beforeRenewal};
    kept_.begin(inner_);
  }

  Offer offer() const override {
    const auto offer = kept_.offer();
    if (!map_) return {};
    return {AsEpetraOperator::of(offer.left, A_, *map_),
            AsEpetraOperator::of(offer.right, A_, *map_), offer.generation,
            offer.hasOwnCoordinates};
  }

  Space toUserCoordinates(const Space& space) const override {
    return converted(space, &Kept::toUserCoordinates);
  }
  Space toSolverCoordinates(const Space& space) const override {
    return converted(space, &Kept::toSolverCoordinates);
  }

  Belos::ProgressMonitor watch() override { return kept_.watch(); }
  bool shouldStop() override { return kept_.shouldStop(); }

  bool improve(const SystemResult& soFar) override {
    return withVectorsInTask([&] { return kept_.improve(soFar); });
  }

  void finish(SystemResult& result) override {
    withVectorsInTask([&] { kept_.finish(result); });
  }

 private:
  using Kept = KeptPreconditioner<double>;

  Teuchos::RCP<const Operator<double>> copyOf(const Epetra_Operator& op) {
    const auto* matrix = dynamic_cast<const Epetra_RowMatrix*>(&op);
    if (matrix != nullptr) return copy_.of(*matrix);
    throw InputError("the preconditioner \"" + kept_.type() +
                     "\" needs the entries of A, which is no Epetra_RowMatrix");
  }

  // A diagnosis reads the solutions and the right-hand sides, so the task gets views of them.
  template <class Work>
  auto withVectorsInTask(const Work& work) -> decltype(work()) {
    const auto map = matrix_->getDomainMap();
    ReadView x(task_->x[0], map), y(task_->x[1], map), b(task_->b[0], map), c(task_->b[1], map);
    inner_.x = {x.get(), y.get()};
    inner_.b = {b.get(), c.get()};
    return work();
  }

  template <class Conversion>
  Space converted(const Space& space, Conversion conversion) const {
    if (space.empty()) return space;
    if (!space.basis()->Map().SameAs(*map_))
      throw InputError("the recycle space is not distributed like the matrix");
    const auto map = matrix_->getDomainMap();
    ReadView basis(space.basis().get(), map),
        dualBasis(space.isShared() ? nullptr : space.dualBasis().get(), map);
    const RecycleSpace<double> result = (kept_.*conversion)(
        RecycleSpace<double>(Teuchos::rcp(basis.get(), false), Teuchos::rcp(dualBasis.get(), false),
                             space.ritzValues()));
    const auto copyOf = [&](const MultiVector<double>& vectors) {
      const auto copy = Teuchos::rcp(new Epetra_MultiVector(*map_, space.dimension()));
      WriteView(copy.get(), map).get()->assign(vectors);
      return copy;
    };
    return Space(copyOf(*result.basis()),
                 space.isShared() ? Teuchos::null : copyOf(*result.dualBasis()),
                 space.ritzValues());
  }

  Kept kept_;
  EpetraCopy copy_;
  // Of the last solve:
  const Task* task_ = nullptr;
  Kept::Task inner_;
  const Epetra_Operator* copied_ = nullptr;  // Into matrix_, before begin().
  Teuchos::RCP<const Operator<double>> matrix_, A_;
  std::unique_ptr<Epetra_Map> map_;
};

}  // namespace

std::shared_ptr<Belos::PreconditionerSource<double, Epetra_MultiVector, Epetra_Operator>>
makeEpetraSource(const std::string& type, const Teuchos::ParameterList& list) {
  KeptPreconditioner<double>::requireOwnType(type);
  return std::make_shared<EpetraSource>(type, list);
}

}  // namespace RBiCG::Details
