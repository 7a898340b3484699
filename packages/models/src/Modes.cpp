#include "models/Modes.hpp"

#include <RBiCG_TpetraKernels.hpp>

#include "models/SmallBalancing.hpp"
#include "models/SmallMatrices.hpp"

namespace RBiCG::Details {
namespace {

bool isSymmetricToRounding(const DenseMatrix& matrix) {
  constexpr double kRounding = 1e-13;
  return (matrix - matrix.adjoint()).frobeniusNorm() <= kRounding * matrix.frobeniusNorm();
}

// (rate E - A)^-1 E has the eigenvalues 1 / (rate - pole). Its errors are shared evenly between
// the slow and the fast poles, and E may be singular. Empty if the rate is nearly a pole.
Eigenpairs eigenpairsAbout(double rate, const ReducedModel& model) {
  constexpr double kLeastDistance = 1e-3;
  const DenseMatrix shifted = rate * model.E - model.A;
  Eigenpairs pairs;
  if (isSymmetricToRounding(model.A) && isSymmetricToRounding(model.E))
    pairs = symmetricEigenpairsOf(model.E, shifted);
  if (pairs.count() == 0) {
    const LuFactors factors(shifted);
    pairs = eigenpairsOf(factors.solve(model.E));
    pairs.left = factors.solve(pairs.left, true);
  }
  for (std::complex<double>& value : pairs.values) {
    if (std::abs(value) * rate * kLeastDistance > 1) return {};
    value = rate - 1.0 / (value != 0.0 ? value : Belos::Details::kEpsilon<double> / rate);
  }
  return pairs;
}

Eigenpairs poleVectorsOf(const ReducedModel& model, double rate) {
  // The QZ algorithm is the safer, and is cheap enough below this size.
  constexpr int kLeastSize = 24;
  const SmallBalancing balanced(model);
  Eigenpairs pairs;
  if (rate > 0 && model.A.rows() >= kLeastSize) pairs = eigenpairsAbout(rate, balanced.model);
  if (pairs.count() == 0)
    pairs = Belos::Details::nearestOrigin(balanced.model.A, balanced.model.E, model.A.rows());
  return {pairs.values, withRowsScaled(balanced.columns, pairs.right),
          withRowsScaled(balanced.rows, pairs.left)};
}

// In the order of the pairs.
Modes modesFrom(const Eigenpairs& pairs, const ReducedModel& model) {
  // A pole on the imaginary axis has no finite weight.
  constexpr double kLeastDamping = 1e-12;
  const DenseMatrix inputs = model.B.adjoint() * pairs.left, outputs = model.C * pairs.right;
  const DenseMatrix images = model.E * pairs.right;
  Modes modes;
  for (int j = 0; j < pairs.count(); j += modes.back().numPoles()) {
    const std::complex<double> pole = pairs.values[j];
    const auto upper = [&](const DenseMatrix& parts) {
      const ComplexMatrix column = columnIn(parts, j, pole.imag() != 0);
      return pole.imag() < 0 ? conjugateOf(column) : column;
    };
    Mode& mode = modes.emplace_back(
        Mode{{pole.real(), std::abs(pole.imag())}, upper(pairs.right), upper(pairs.left)});
    const double overlap = std::abs(innerProduct(mode.left, upper(images)));
    const double residue = lengthOf(upper(inputs)) * lengthOf(upper(outputs)) / overlap;
    const double decay = std::max(std::abs(pole.real()), kLeastDamping * std::abs(pole));
    mode.weight = residue > 0 ? std::min(mode.numPoles() * residue / (2 * decay) * residue,
                                         std::numeric_limits<double>::max())
                              : 0;
    mode.condition = lengthOf(mode.right) * lengthOf(mode.left) / overlap;
  }
  return modes;
}

// By the squares, whose rounding is the same on every processor.
Modes byMagnitude(Modes modes) {
  std::stable_sort(modes.begin(), modes.end(), [](const Mode& a, const Mode& b) {
    return std::norm(a.pole) < std::norm(b.pole);
  });
  return modes;
}

}  // namespace

Modes modesOf(const ReducedModel& model, double rate) {
  return byMagnitude(modesFrom(poleVectorsOf(model, rate), model));
}

Modes agreedModesOf(const ReducedModel& model, const Tall& like, double rate) {
  Eigenpairs pairs =
      like.getMap()->getComm()->getRank() == 0 ? poleVectorsOf(model, rate) : Eigenpairs();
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
  for (double Mode::*member : {&Mode::weight, &Mode::condition}) {
    std::vector<double> all;
    for (const Mode& mode : modes) all.push_back(mode.*member);
    Teuchos::broadcast(*like.getMap()->getComm(), 0, static_cast<int>(all.size()), all.data());
    for (std::size_t j = 0; j < modes.size(); ++j) modes[j].*member = all[j];
  }
  return byMagnitude(std::move(modes));
}

Shifts polesOf(const Modes& modes) {
  Shifts poles;
  for (const Mode& mode : modes) poles.push_back(mode.pole);
  return withConjugates(poles);
}

}  // namespace RBiCG::Details
