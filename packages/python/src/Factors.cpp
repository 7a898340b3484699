#include "Factors.hpp"

#include <RBiCG_DirectFactors.hpp>

#include "ImportedMatrix.hpp"
#include "Runtime.hpp"
#include "Worker.hpp"
#include "sparse/parts/Representations.hpp"

namespace RBiCG::Python {

class Factors::State {
 public:
  State(const SparseView& given, double memoryLimit)
      : map_(mapOfLength(given.size)),
        isComplex_(given.values.isComplex),
        factors_(DirectOptions{memoryLimit}) {
    ImportedMatrix imported;
    const MatrixParts& parts = imported.assign(given, map_);
    factors_.compute(isComplex_ ? *realForm_.matrix(parts) : *parts.real);
  }

  Dense solve(const DenseView& columns, bool isAdjoint) const {
    if (columns.rows != map_->getGlobalNumElements() || (columns.isComplex && !isComplex_))
      throw InputError("the vectors do not fit the factors");
    const VectorParts parts = columns.toParts(map_, isComplex_);
    const auto rhs = isComplex_ ? realForm_.vectors(parts) : parts.real;
    const auto x = Teuchos::rcp(new MultiVector<double>(rhs->getMap(), rhs->getNumVectors()));
    factors_.left()->apply(*rhs, *x, isAdjoint ? Teuchos::CONJ_TRANS : Teuchos::NO_TRANS);
    return Dense(isComplex_ ? realForm_.parts(*x) : VectorParts{x, {}});
  }

  bool isSingular() const { return factors_.isSingular(); }

 private:
  Teuchos::RCP<const Map> map_;
  bool isComplex_;
  Details::RealFormRepresentation realForm_;
  DirectFactors<double> factors_;
};

Factors::Factors(const pybind11::object& matrix, double memoryLimit) {
  const SparseView view(matrix);
  Worker::instance().run([&] { state_.emplace(view, memoryLimit); });
}

Dense Factors::solve(const pybind11::buffer& columns, bool isAdjoint) const {
  const DenseView view(columns);
  Dense solution;
  Worker::instance().run([&] { solution = state_->solve(view, isAdjoint); });
  return solution;
}

bool Factors::isSingular() const {
  bool result = false;
  Worker::instance().run([&] { result = state_->isSingular(); });
  return result;
}

}  // namespace RBiCG::Python
