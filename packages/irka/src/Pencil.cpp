#include "Pencil.hpp"

#include <RBiCG_Collective.hpp>
#include <RBiCG_HostColumns.hpp>
#include <RBiCG_TrilinosCompat.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace RBiCG::Details {
namespace {

void requireFit(const LinearModel& model) {
  if (model.A.is_null() || model.B.is_null() || model.CTransposed.is_null()) {
    throw InputError("a model needs A, B and C");
  }
  requireOnMap({{"A", model.A}, {"E", model.E}}, *model.B, *model.CTransposed);
  for (const auto& [name, vectors] : {std::pair{"B", model.B}, std::pair{"C", model.CTransposed}}) {
    std::vector<double> norms(vectors->getNumVectors());
    vectors->norm1(Teuchos::arrayViewFromVector(norms));
    const double sum = std::accumulate(norms.begin(), norms.end(), 0.0);
    if (!std::isfinite(sum)) throw InputError(std::string(name) + " holds NaN or Inf");
    if (sum == 0) throw InputError(std::string(name) + " is zero, so there is nothing to reduce");
  }
  const auto outputs = static_cast<int>(model.CTransposed->getNumVectors()),
             inputs = static_cast<int>(model.B->getNumVectors());
  if (model.D.size() > 0 && (model.D.rows() != outputs || model.D.cols() != inputs)) {
    throw InputError("D is " + std::to_string(model.D.rows()) + " x " +
                     std::to_string(model.D.cols()) + ", but the model has " +
                     std::to_string(outputs) + " outputs and " + std::to_string(inputs) +
                     " inputs");
  }
  if (!model.D.isFinite()) throw InputError("D holds NaN or Inf");
}

// A + i E, whose two parts assemble() puts on one graph.
MatrixRows mergedRows(const LinearModel& model) {
  const Map& map = *model.A->getRowMap();
  const auto a = model.A->getLocalMatrixHost();
  const auto e = model.E.is_null() ? a : model.E->getLocalMatrixHost();
  MatrixRows rows;
  rows.isComplex = true;
  const auto addRow = [&](const auto& local, const Map& columns, int i, std::complex<double> unit) {
    double sum = 0;
    for (auto at = local.graph.row_map(i); at < local.graph.row_map(i + 1); ++at) {
      rows.add(columns.getGlobalElement(local.graph.entries(at)), local.values(at) * unit);
      sum += std::abs(local.values(at));
    }
    return sum;
  };
  for (int i = 0; i < localSize(map); ++i) {
    double sum = addRow(a, *model.A->getColMap(), i, 1);
    if (model.E.is_null()) rows.add(map.getGlobalElement(i), {0, 1});
    sum += model.E.is_null() ? 1 : addRow(e, *model.E->getColMap(), i, {0, 1});
    if (sum == 0 || !std::isfinite(sum)) {
      throw InputError(
          "row " + std::to_string(map.getGlobalElement(i) - map.getIndexBase() + 1) +
          (sum == 0 ? " is zero in both E and A, so the pencil is singular" : " holds NaN or Inf"));
    }
    rows.endRow();
  }
  return rows;
}

}  // namespace

void requireOnMap(std::initializer_list<NamedMatrix> matrices, const MultiVector<double>& B,
                  const MultiVector<double>& CTransposed) {
  const std::string first = matrices.begin()->first;
  const Map& wanted = *matrices.begin()->second->getRowMap();
  const auto require = [&](const std::string& name, const Map& actual) {
    if (actual.getGlobalNumElements() != wanted.getGlobalNumElements()) {
      throw InputError(name + " has " + std::to_string(actual.getGlobalNumElements()) +
                       " states, but " + first + " has " +
                       std::to_string(wanted.getGlobalNumElements()));
    }
    if (!actual.isSameAs(wanted))
      throw InputError(name + " is not distributed like " + first + "'s rows");
  };
  for (const auto& [name, matrix] : matrices) {
    if (matrix.is_null()) continue;
    if (!matrix->isFillComplete()) throw InputError(name + " is not fill complete");
    require(name, *matrix->getRowMap());
    require("the domain of " + name, *matrix->getDomainMap());
  }
  require("B", *B.getMap());
  require("C", *CTransposed.getMap());
}

Pencil::Pencil(const LinearModel& model) : model_(model) {
  requireFit(model);
  MatrixRows rows;
  failTogether(*map()->getComm(), [&] { rows = mergedRows(model); });
  onOneGraph_ = assemble(map(), rows);
}

template <class ValueAt>
void Pencil::setValues(Teuchos::RCP<CrsMatrix<double>>& matrix, const ValueAt& valueAt) const {
  if (matrix.is_null()) {
    matrix = Teuchos::rcp(new CrsMatrix<double>(A().getCrsGraph()));
    matrix->fillComplete(map(), map());
  }
  const auto values = matrix->getLocalMatrixHost().values;
  for (std::size_t i = 0; i < values.size(); ++i) values(i) = valueAt(i);
}

MatrixParts Pencil::at(std::complex<double> sigma) {
  const auto a = A().getLocalMatrixHost().values;
  const auto e = E().getLocalMatrixHost().values;
  setValues(shifted_.real, [&](std::size_t i) { return sigma.real() * e(i) - a(i); });
  if (sigma.imag() == 0) return {shifted_.real};
  setValues(shifted_.imaginary, [&](std::size_t i) { return sigma.imag() * e(i); });
  return shifted_;
}

double Pencil::roundingLevel(std::complex<double> sigma, const VectorParts& x, const VectorParts& b,
                             bool isAdjoint) {
  const auto a = A().getLocalMatrixHost().values;
  const auto e = E().getLocalMatrixHost().values;
  const double size = std::abs(sigma);
  setValues(magnitudes_, [&](std::size_t i) { return size * std::abs(e(i)) + std::abs(a(i)); });
  MultiVector<double> sizes(map(), 1), terms(map(), 1);
  sizes.abs(*x.real);
  if (x.isComplex()) {
    terms.abs(*x.imaginary);
    sizes.update(1, terms, 1);
  }
  magnitudes_->apply(sizes, terms, isAdjoint ? Teuchos::TRANS : Teuchos::NO_TRANS);
  const double rhs = std::sqrt(dot(b, b).real());
  return rhs > 0 ? std::numeric_limits<double>::epsilon() * terms.getVector(0)->norm2() / rhs : 0;
}

double Pencil::fastestRate() const {
  const auto a = A().getLocalMatrixHost();
  const auto e = E().getLocalMatrixHost().values;
  double fastest = 0;
  for (int i = 0; i < localSize(*map()); ++i) {
    double sumOfA = 0;
    double sumOfE = 0;
    for (auto at = a.graph.row_map(i); at < a.graph.row_map(i + 1); ++at) {
      sumOfA += std::abs(a.values(at));
      sumOfE += std::abs(e(at));
    }
    if (sumOfE > 0) fastest = std::max(fastest, sumOfA / sumOfE);
  }
  double overall = 0;
  Teuchos::reduceAll(*map()->getComm(), Teuchos::REDUCE_MAX, 1, &fastest, &overall);
  return overall > 0 ? overall : 1;
}

}  // namespace RBiCG::Details
