#include "surrogate/SolvableModel.hpp"

namespace RBiCG::Details {

ComplexMatrix SolvableModel::statesAt(std::complex<double> s) const {
  ComplexMatrix states = asComplex(B), none;
  solve(s, states, none);
  return states;
}

std::pair<DenseMatrix, DenseMatrix> SolvableModel::solutionsAt(
    const InterpolationPoints& points) const {
  DenseMatrix b(B.cols(), 0), c(C.rows(), 0);
  for (const InterpolationPoint& point : points) {
    appendParts(point.b, point.isComplex(), b);
    appendParts(point.c, point.isComplex(), c);
  }
  DenseMatrix V = B * b, W = C.adjoint() * c;
  int j = 0;
  for (const InterpolationPoint& point : points) {
    ComplexMatrix v = columnIn(V, j, point.isComplex()), w = columnIn(W, j, point.isComplex());
    solve(point.shift, v, w);
    V.setBlock(0, j, v.real);
    W.setBlock(0, j++, w.real);
    if (!point.isComplex()) continue;
    V.setBlock(0, j, v.imaginary);
    W.setBlock(0, j++, -1.0 * w.imaginary);
  }
  return {V, W};
}

ReducedModel SolvableModel::projectedOn(const DenseMatrix& V, const DenseMatrix& W) const {
  const DenseMatrix test = W.adjoint();
  const auto [EV, AV] = imagesOf(V);
  return {test * EV, test * AV, test * B, C * V};
}

std::unique_ptr<SolvableModel> solvableFormOf(const ReducedModel& model, const Modes& modes,
                                              double rate) {
  // Of G. IRKA's shifts then settle to 1e-6 for errors down to 1e-4 or so; below, they follow
  // rounding errors anyway.
  constexpr double kLargestError = 1e-10;
  // Keeps the probe off a pole on the axis.
  constexpr double kLeastDistance = 1e-3;
  if (rate > 0 && !modes.empty() && static_cast<int>(polesOf(modes).size()) == model.A.rows()) {
    auto modal = modalFormOf(model, modes, rate);
    // A value there, times the root of the real part, is a bound on the H2 norm.
    const auto probeAt = [](const Mode& mode) {
      return std::complex(2 * std::abs(mode.pole.real()) + kLeastDistance * std::abs(mode.pole),
                          mode.pole.imag());
    };
    // Where the terms of the modes cancel, the heaviest is among them.
    const auto probe =
        probeAt(*std::max_element(modes.begin(), modes.end(), [](const Mode& a, const Mode& b) {
          return a.weight < b.weight;
        }));
    const ComplexMatrix exact = model.transferFunction(probe);
    double norm = lengthOf(exact) * std::sqrt(probe.real());
    for (std::size_t j = 0; j < modes.size(); j += 1 + j)
      norm = std::max(norm, lengthOf(modal->transferFunction(probeAt(modes[j]))) *
                                std::sqrt(probeAt(modes[j]).real()));
    if (lengthOf(modal->transferFunction(probe) - exact) * std::sqrt(probe.real()) <=
        kLargestError * norm)
      return modal;
  }
  return hessenbergFormOf(model);
}

}  // namespace RBiCG::Details
