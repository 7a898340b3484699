#include "Pencil.hpp"

#include <RBiCG_Collective.hpp>
#include <RBiCG_HostColumns.hpp>
#include <RBiCG_TrilinosCompat.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "models/SmallMatrices.hpp"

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
MatrixRows mergedRows(const LinearModel& model, TimeAxis time) {
  const std::complex<double> ofA(1, time.isDiscrete() ? 1 : 0), ofE(time.isDiscrete() ? -1 : 0, 1);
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
    double sum = addRow(a, *model.A->getColMap(), i, ofA);
    if (model.E.is_null()) rows.add(map.getGlobalElement(i), ofE);
    sum += model.E.is_null() ? 1 : addRow(e, *model.E->getColMap(), i, ofE);
    if (sum == 0 || !std::isfinite(sum)) {
      throw InputError(
          "row " + std::to_string(map.getGlobalElement(i) - map.getIndexBase() + 1) +
          (sum == 0 ? " is zero in both E and A, so the pencil is singular" : " holds NaN or Inf"));
    }
    rows.endRow();
  }
  return rows;
}

Teuchos::RCP<MultiVector<double>> columnsTimes(const MultiVector<double>& vectors,
                                               const std::vector<double>& factors) {
  const auto product = Teuchos::rcp(new MultiVector<double>(vectors, Teuchos::Copy));
  product->scale(Teuchos::arrayViewFromVector(factors));
  return product;
}

// Null factors stand for ones.
Teuchos::RCP<MultiVector<double>> rowsTimes(const Tpetra::Vector<double>* factors,
                                            const MultiVector<double>& vectors) {
  const auto product = Teuchos::rcp(new MultiVector<double>(vectors, Teuchos::Copy));
  if (factors != nullptr) product->elementWiseMultiply(1, *factors, vectors, 0);
  return product;
}

// Powers of two, so that the scaling is exact. A zero column follows the largest.
std::vector<double> normalizing(const MultiVector<double>& vectors, std::vector<double> units) {
  std::vector<double> norms(units.size());
  vectors.normInf(Teuchos::arrayViewFromVector(norms));
  double largest = 0;
  for (std::size_t j = 0; j < units.size(); ++j) {
    units[j] *= Belos::Details::unitFor(norms[j]);
    if (norms[j] > 0) largest = std::max(largest, units[j]);
  }
  for (std::size_t j = 0; j < units.size(); ++j) units[j] = norms[j] > 0 ? units[j] : largest;
  return units;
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

DenseMatrix PortUnits::appliedTo(const DenseMatrix& gain) const {
  return withColumnsScaled(withRowsScaled(outputs, gain), inputs);
}

ReducedModel PortUnits::appliedTo(ReducedModel model) const {
  model.B = withColumnsScaled(model.B, inputs);
  model.C = withRowsScaled(outputs, model.C);
  model.D = appliedTo(model.D);
  return model;
}

PortUnits PortUnits::inverse() const {
  PortUnits result = *this;
  for (std::vector<double>* units : {&result.inputs, &result.outputs}) {
    for (double& unit : *units) unit = 1 / unit;
  }
  return result;
}

PortUnits PortUnits::relativeSquares() const {
  PortUnits result = *this;
  for (std::vector<double>* units : {&result.inputs, &result.outputs}) {
    const double largest = *std::max_element(units->begin(), units->end());
    for (double& unit : *units) unit = std::pow(unit / largest, 2);
  }
  return result;
}

Pencil::Pencil(const LinearModel& model, TimeAxis time) : model_(model), time_(time) {
  requireFit(model);
  MatrixRows rows;
  failTogether(*map()->getComm(), [&] { rows = mergedRows(model, time); });
  onOneGraph_ = assemble(map(), rows);
  restorePorts(model);
  normalizePorts();
  measureRows();
}

void Pencil::rescale(const Tpetra::Vector<double>& rows, const Tpetra::Vector<double>& columns) {
  for (const auto& matrix : {onOneGraph_.real, onOneGraph_.imaginary}) {
    matrix->leftScale(rows);
    matrix->rightScale(columns);
  }
  setB(rowsTimes(&rows, B()));
  setCTransposed(rowsTimes(&columns, CTransposed()));
  for (const auto side : {Belos::PrimarySide, Belos::DualSide})
    scales_[side] = unscaled(side, side == Belos::DualSide ? rows : columns)->getVectorNonConst(0);
  normalizePorts();
  measureRows();
}

Teuchos::RCP<MultiVector<double>> Pencil::unscaled(Belos::SystemSide side,
                                                   const MultiVector<double>& vectors) const {
  return rowsTimes(scales_[side].get(), vectors);
}

void Pencil::restorePorts(const LinearModel& model) {
  setB(unscaled(Belos::DualSide, *model.B));
  setCTransposed(unscaled(Belos::PrimarySide, *model.CTransposed));
  units_ = {std::vector<double>(numInputs(), 1), std::vector<double>(numOutputs(), 1)};
}

void Pencil::setPortUnits(const PortUnits& units) {
  PortUnits ratios = std::exchange(units_, units);
  for (int j = 0; j < numInputs(); ++j) ratios.inputs[j] /= units.inputs[j];
  for (int i = 0; i < numOutputs(); ++i) ratios.outputs[i] /= units.outputs[i];
  setB(columnsTimes(B(), ratios.inputs));
  setCTransposed(columnsTimes(CTransposed(), ratios.outputs));
}

void Pencil::normalizePorts() {
  setPortUnits({normalizing(B(), units_.inputs), normalizing(CTransposed(), units_.outputs)});
}

void Pencil::unifyPortUnits() {
  PortUnits unified = units_;
  for (std::vector<double>* units : {&unified.inputs, &unified.outputs})
    units->assign(units->size(), *std::max_element(units->begin(), units->end()));
  setPortUnits(unified);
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

const CrsMatrix<double>& Pencil::magnitudes(double ofA, double ofE, bool hasDiagonalOfE) {
  const auto a = A().getLocalMatrixHost();
  const auto e = E().getLocalMatrixHost().values;
  setValues(magnitudes_,
            [&](std::size_t i) { return ofE * std::abs(e(i)) + ofA * std::abs(a.values(i)); });
  if (hasDiagonalOfE) return *magnitudes_;
  const auto values = magnitudes_->getLocalMatrixHost().values;
  const Map &rows = *A().getRowMap(), &columns = *A().getColMap();
  for (int i = 0; i < localSize(rows); ++i) {
    const int own = columns.getLocalElement(rows.getGlobalElement(i));
    for (auto at = a.graph.row_map(i); at < a.graph.row_map(i + 1); ++at) {
      if (a.graph.entries(at) == own) values(at) = ofA * std::abs(a.values(at));
    }
  }
  return *magnitudes_;
}

double Pencil::roundingLevel(std::complex<double> sigma, const VectorParts& x, const VectorParts& b,
                             bool isAdjoint) {
  MultiVector<double> sizes(map(), 1), terms(map(), 1);
  sizes.abs(*x.real);
  if (x.isComplex()) {
    terms.abs(*x.imaginary);
    sizes.update(1, terms, 1);
  }
  magnitudes(1, std::abs(sigma))
      .apply(sizes, terms, isAdjoint ? Teuchos::TRANS : Teuchos::NO_TRANS);
  const double rhs = std::sqrt(dot(b, b).real());
  return rhs > 0 ? std::numeric_limits<double>::epsilon() * terms.getVector(0)->norm2() / rhs : 0;
}

void Pencil::measureRows() {
  // No mesh is graded so abruptly that this many powers of two lie between its cells' rates.
  constexpr int kGap = 17;
  constexpr int kLowest = std::numeric_limits<double>::min_exponent - 1;
  constexpr int kBins = std::numeric_limits<double>::max_exponent - kLowest;
  // For each power of two, the number of rates in it, and the largest; and then the norm.
  std::vector<double> ownCounts(kBins), ownLargest(kBins + 1), counts(kBins), largest(kBins + 1);
  const auto a = A().getLocalMatrixHost();
  const auto e = E().getLocalMatrixHost().values;
  for (int i = 0; i < localSize(*map()); ++i) {
    double sumOfA = 0, sumOfE = 0;
    for (auto at = a.graph.row_map(i); at < a.graph.row_map(i + 1); ++at) {
      sumOfA += std::abs(a.values(at));
      sumOfE += std::abs(e(at));
    }
    ownLargest.back() = std::max(ownLargest.back(), sumOfA);
    if (const double rate = sumOfA / sumOfE; std::isnormal(rate)) {
      const int bin = std::ilogb(rate) - kLowest;
      ++ownCounts[bin];
      ownLargest[bin] = std::max(ownLargest[bin], rate);
    }
  }
  const Comm& comm = *map()->getComm();
  Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, kBins, ownCounts.data(), counts.data());
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, kBins + 1, ownLargest.data(), largest.data());
  normOfA_ = largest.back();
  fastestRate_ = fastestOfAllRows_ = 1;
  double belowMedian = std::accumulate(counts.begin(), counts.end(), 0.0) / 2;
  for (int bin = 0, last = 0; bin < kBins; ++bin) {
    if (counts[bin] == 0) continue;
    fastestOfAllRows_ = largest[bin];
    if (belowMedian <= 0 && bin - last > kGap) continue;
    belowMedian -= counts[bin];
    fastestRate_ = largest[last = bin];
  }
}

}  // namespace RBiCG::Details
