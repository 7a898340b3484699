#include "Modes.hpp"

#include <RBiCG_TpetraKernels.hpp>
#include <dense/BelosSmallEigenproblems.hpp>

#include "Balancing.hpp"
#include "SmallMatrices.hpp"

namespace RBiCG::Details {
namespace {

using Eigenpairs = Belos::Details::Eigenpairs<double>;

bool isSymmetricToRounding(const DenseMatrix& matrix) {
  constexpr double kRounding = 1e-13;
  return (matrix - matrix.adjoint()).frobeniusNorm() <= kRounding * matrix.frobeniusNorm();
}

// Thirty times as fast as the general method. Empty unless E is positive definite.
Eigenpairs symmetricEigenpairsOf(DenseMatrix A, DenseMatrix E) {
  const int size = A.rows();
  std::vector<double> values(size), work(Belos::Details::lapackWorkSize(size));
  int info = 0;
  Teuchos::LAPACK<int, double>().SYGV(1, 'V', 'L', size, A.data(), size, E.data(), size,
                                      values.data(), work.data(), static_cast<int>(work.size()),
                                      &info);
  if (info != 0) return {};
  return Belos::Details::selectNearestOrigin(Eigenpairs{{values.begin(), values.end()}, A, A},
                                             size);
}

Eigenpairs eigenpairsOf(const ReducedModel& model) {
  // A small one is cheap anyway, and the general method does not need a well-conditioned E.
  constexpr int kLeastSize = 60;
  if (model.A.rows() >= kLeastSize && isSymmetricToRounding(model.A) &&
      isSymmetricToRounding(model.E)) {
    if (Eigenpairs pairs = symmetricEigenpairsOf(model.A, model.E); pairs.count() > 0) return pairs;
  }
  const Balancing balanced(model);
  const Eigenpairs pairs =
      Belos::Details::nearestOrigin(balanced.model.A, balanced.model.E, model.A.rows());
  return {pairs.values, withRowsScaled(balanced.columns, pairs.right),
          withRowsScaled(balanced.rows, pairs.left)};
}

Modes modesFrom(const Eigenpairs& pairs, const ReducedModel& model) {
  // A pole on the imaginary axis has no finite weight.
  constexpr double kLeastDamping = 1e-12;
  const DenseMatrix inputs = model.B.adjoint() * pairs.left, outputs = model.C * pairs.right;
  const DenseMatrix images = model.E * pairs.right;
  Modes modes;
  for (int j = 0; j < pairs.count(); j += modes.back().numPoles()) {
    const std::complex<double> pole = pairs.values[j];
    const double sign = pole.imag() > 0 ? 1 : pole.imag() < 0 ? -1 : 0;
    const auto columnIn = [&](const DenseMatrix& matrix) {
      return ComplexMatrix{matrix.colRange(j), sign * matrix.colRange(sign != 0 ? j + 1 : j)};
    };
    Mode& mode = modes.emplace_back(
        Mode{{pole.real(), std::abs(pole.imag())}, columnIn(pairs.right), columnIn(pairs.left)});
    const double residue = lengthOf(columnIn(inputs)) * lengthOf(columnIn(outputs)) /
                           std::abs(innerProduct(mode.left, columnIn(images)));
    const double decay = std::max(std::abs(pole.real()), kLeastDamping * std::abs(pole));
    mode.weight = residue > 0 ? std::min(mode.numPoles() * residue / (2 * decay) * residue,
                                         std::numeric_limits<double>::max())
                              : 0;
  }
  return modes;
}

}  // namespace

Modes modesOf(const ReducedModel& model) { return modesFrom(eigenpairsOf(model), model); }

Modes agreedModesOf(const ReducedModel& model, const Tall& like) {
  Eigenpairs pairs = like.getMap()->getComm()->getRank() == 0 ? eigenpairsOf(model) : Eigenpairs();
  DenseMatrix values(2, pairs.count());
  for (int j = 0; j < pairs.count(); ++j) {
    values(0, j) = pairs.values[j].real();
    values(1, j) = pairs.values[j].imag();
  }
  for (auto* matrix : {&values, &pairs.left, &pairs.right})
    TpetraKernels<double>::agreeOn(*matrix, like);
  pairs.values.resize(values.cols());
  for (int j = 0; j < values.cols(); ++j) pairs.values[j] = {values(0, j), values(1, j)};
  Modes modes = modesFrom(pairs, model);
  std::vector<double> weights;
  for (const Mode& mode : modes) weights.push_back(mode.weight);
  Teuchos::broadcast(*like.getMap()->getComm(), 0, static_cast<int>(weights.size()),
                     weights.data());
  for (std::size_t j = 0; j < modes.size(); ++j) modes[j].weight = weights[j];
  return modes;
}

Shifts polesOf(const Modes& modes) {
  Shifts poles;
  for (const Mode& mode : modes) poles.push_back(mode.pole);
  return withConjugates(poles);
}

}  // namespace RBiCG::Details
