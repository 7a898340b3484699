#include "surrogate/Truncation.hpp"

namespace RBiCG::Details {
namespace {

// Z and Y, of which Z Z^T and Y Y^T are the Gramians. Forming those would lose half of the digits.
std::pair<DenseMatrix, DenseMatrix> gramianFactorsOf(const SolvableModel& form,
                                                     const ResponseTable& table) {
  // With this many vectors for each state, mixtures of the ports give the Gramians to a fifth.
  constexpr int kVectorsForState = 8, kLeastMixtures = 2;
  const auto count = static_cast<int>(table.frequencies().size());
  const int mixtures = std::max(kLeastMixtures, kVectorsForState * form.size() / count);
  const DenseMatrix CTransposed = form.C.adjoint();
  const auto portsAt = [&](const DenseMatrix& ports, int k) {
    if (ports.cols() <= mixtures) return asComplex(ports);
    DenseMatrix directions(ports.cols(), 0);
    for (const InterpolationPoint& point :
         pointsAt(Shifts(mixtures), ports.cols(), 1, 1 + k * mixtures))
      appendParts(point.b, false, directions);
    return asComplex(ports * directions);
  };
  std::array<DenseMatrix, 2> rows{
      DenseMatrix(2 * count * std::min(mixtures, form.B.cols()), form.size()),
      DenseMatrix(2 * count * std::min(mixtures, form.C.rows()), form.size())};
  for (int k = 0; k < count; ++k) {
    std::array<ComplexMatrix, 2> states{portsAt(form.B, k), portsAt(CTransposed, k)};
    form.solve({0, table.frequencies()[k]}, states[0], states[1]);
    for (const int side : {0, 1}) {
      const DenseMatrix parts =
          Belos::Details::sideBySide({states[side].real, states[side].imaginary});
      rows[side].setBlock(k * parts.cols(), 0, std::sqrt(table.weights()[k]) * parts.adjoint());
    }
  }
  return {triangularFactorOf(std::move(rows[0])).adjoint(),
          triangularFactorOf(std::move(rows[1])).adjoint()};
}

}  // namespace

Truncation::Truncation(const SolvableModel& form, const ResponseTable& table) {
  // Of the largest Hankel value.
  constexpr double kRounding = 1e-12;
  const auto [Z, Y] = gramianFactorsOf(form, table);
  auto svd = svdOf(Y.adjoint() * form.imagesOf(Z).first);
  if (svd.rank() > 0) svd = svd.truncated(kRounding * svd.values.front());
  values_ = svd.values;
  right_ = form.right * (Z * svd.right);
  left_ = form.left * (Y * svd.left);
}

double Truncation::tailAfter(int order) const {
  return order < rank() ? values_[order] / values_.front() : 0;
}

int Truncation::orderWithTail(double share) const {
  int order = 1;
  while (order < rank() && !(tailAfter(order) < share)) ++order;
  return order;
}

}  // namespace RBiCG::Details
