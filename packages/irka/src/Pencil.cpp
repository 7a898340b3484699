#include "Pencil.hpp"

#include <RBiCG_Collective.hpp>
#include <RBiCG_HostColumns.hpp>
#include <RBiCG_TrilinosCompat.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace RBiCG::Details {
namespace {

void requireOnMap(const std::string& name, const Map& actual, const Map& wanted) {
  if (actual.getGlobalNumElements() != wanted.getGlobalNumElements()) {
    throw InputError(name + " has " + std::to_string(actual.getGlobalNumElements()) +
                     " states, but A has " + std::to_string(wanted.getGlobalNumElements()));
  }
  if (!actual.isSameAs(wanted)) throw InputError(name + " is not distributed like A's rows");
}

void requireFit(const LinearModel& model) {
  if (model.A.is_null() || model.B.is_null() || model.CTransposed.is_null()) {
    throw InputError("a model needs A, B and C");
  }
  const Map& map = *model.A->getRowMap();
  for (const auto& [name, matrix] : {std::pair{"A", model.A}, std::pair{"E", model.E}}) {
    if (matrix.is_null()) continue;
    if (!matrix->isFillComplete()) throw InputError(std::string(name) + " is not fill complete");
    requireOnMap(name, *matrix->getRowMap(), map);
    requireOnMap(std::string("the domain of ") + name, *matrix->getDomainMap(), map);
  }
  for (const auto& [name, vectors] : {std::pair{"B", model.B}, std::pair{"C", model.CTransposed}}) {
    requireOnMap(name, *vectors->getMap(), map);
    std::vector<double> norms(vectors->getNumVectors());
    vectors->norm1(Teuchos::arrayViewFromVector(norms));
    const double sum = std::accumulate(norms.begin(), norms.end(), 0.0);
    if (!std::isfinite(sum)) throw InputError(std::string(name) + " holds NaN or Inf");
    if (sum == 0) throw InputError(std::string(name) + " is zero, so there is nothing to reduce");
  }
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

Pencil::Pencil(const LinearModel& model) : model_(model) {
  requireFit(model);
  MatrixRows rows;
  failTogether(*map()->getComm(), [&] { rows = mergedRows(model); });
  onOneGraph_ = assemble(map(), rows);
}

MatrixParts Pencil::at(std::complex<double> sigma) {
  const auto a = A().getLocalMatrixHost().values;
  const auto e = E().getLocalMatrixHost().values;
  const auto fill = [&](Teuchos::RCP<CrsMatrix<double>>& part, double ofE, double ofA) {
    if (part.is_null()) {
      part = Teuchos::rcp(new CrsMatrix<double>(A().getCrsGraph()));
      part->fillComplete(map(), map());
    }
    const auto values = part->getLocalMatrixHost().values;
    for (std::size_t i = 0; i < values.size(); ++i) values(i) = ofE * e(i) + ofA * a(i);
    return part;
  };
  return {fill(shifted_.real, sigma.real(), -1),
          sigma.imag() != 0 ? fill(shifted_.imaginary, sigma.imag(), 0) : Teuchos::null};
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
