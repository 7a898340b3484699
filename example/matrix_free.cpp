// An operator that stores no matrix and has no transpose, so RBiCGStab is the solver for it.
// RBiCG would need apply() to honour its mode.
#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "RBiCG_Tpetra.hpp"
#include "Teuchos_VerboseObject.hpp"
#include "model_problem.hpp"

namespace {

using MV = Tpetra::MultiVector<double>;
using OP = Tpetra::Operator<double>;
using model::Index;

// A rank's own points, and one more grid line on either side.
Teuchos::RCP<const model::Map> withHalo(const model::Map& map) {
  const Index first = std::max<Index>(map.getMinGlobalIndex() - model::kSide, 0);
  const Index last = std::min(map.getMaxGlobalIndex() + model::kSide, map.getMaxAllGlobalIndex());
  std::vector<Index> points(last - first + 1);
  std::iota(points.begin(), points.end(), first);
  return Teuchos::rcp(new model::Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                                     Teuchos::arrayViewFromVector(points), 0, map.getComm()));
}

class Stencil : public OP {
 public:
  Stencil(const Teuchos::RCP<const model::Map>& map, double wind)
      : map_(map), halo_(map, withHalo(*map)), wind_(wind) {}

  Teuchos::RCP<const model::Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const model::Map> getRangeMap() const override { return map_; }

  void apply(const MV& x, MV& y, Teuchos::ETransp mode, double alpha, double beta) const override {
    if (mode != Teuchos::NO_TRANS) throw std::logic_error("the stencil has no transpose");
    MV padded(halo_.getTargetMap(), x.getNumVectors());
    padded.doImport(x, halo_, Tpetra::INSERT);
    const Index firstIn = padded.getMap()->getMinGlobalIndex(),
                firstOut = map_->getMinGlobalIndex();
    for (std::size_t j = 0; j < x.getNumVectors(); ++j) {
      const auto in = padded.getData(j);
      const auto out = y.getDataNonConst(j);
      for (Index i = 0; i < out.size(); ++i) {
        double sum = 0;
        model::visitRow(firstOut + i, wind_, 0,
                        [&](Index column, double value) { sum += value * in[column - firstIn]; });
        out[i] = alpha * sum + (beta == 0 ? 0 : beta * out[i]);
      }
    }
  }

 private:
  Teuchos::RCP<const model::Map> map_;
  Tpetra::Import<> halo_;
  double wind_;
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  auto& out = *Teuchos::VerboseObjectBase::getDefaultOStream();  // Prints on rank 0.

  const double tolerance = 1e-8;
  const auto params = Teuchos::parameterList();
  params->set("Convergence Tolerance", tolerance).set("Use Adjoint", false);
  Belos::RBiCGStabSolMgr<double, MV, OP> solver(Teuchos::null, params);

  const auto map = model::gridMap();
  for (int i = 0; i < 6; ++i) {
    const double wind = 5 + 0.02 * i;
    const auto b = model::bump(map, 0.3, 0.2 + 0.1 * i);
    const auto x = Teuchos::rcp(new model::Vector(map));
    const auto problem = Teuchos::rcp(
        new Belos::LinearProblem<double, MV, OP>(Teuchos::rcp(new Stencil(map, wind)), x, b));
    problem->setProblem();
    solver.setProblem(problem);
    const bool converged = solver.solve() == Belos::Converged;

    // The assembled matrix serves this check alone.
    const double residual =
        model::relativeResidual(*model::assemble(map, wind, 0), Teuchos::NO_TRANS, *x, *b);
    out << "system " << i << ": " << solver.getNumIters() << " iterations, recycle dimension "
        << solver.getStatistics()[0].recycleDimension << ", residual " << residual << "\n";
    if (!(converged && residual <= tolerance)) return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
