/// \file
/// \brief What the tests of model reduction share.
#ifndef RBICG_MODELS_HPP
#define RBICG_MODELS_HPP

#include <RBiCG_Gallery.hpp>

#include "DenseChecks.hpp"
#include "support/Problems.hpp"

namespace RBiCG::Testing {

inline LinearModel plate(int cells, double convection, bool isSiso,
                         const Teuchos::RCP<const Comm>& comm = world()) {
  const auto model = Gallery::heatTransfer(cells, convection, comm);
  if (!isSiso) return {model.E, model.A, model.B, model.CTransposed};
  return {model.E, model.A, model.B->getVector(0), model.CTransposed->getVector(1)};
}

inline IrkaResult reduce(const LinearModel& model, const std::vector<std::string>& settings) {
  return reduceModel(model, parametersOf(settings));
}

inline constexpr const char* kClassic = "IRKA/Method=Classic";

/// The largest |G - G_r| over |G| at these points.
inline double responseError(const LinearModel& model, const ReducedModel& reduced,
                            const std::vector<Complex>& points) {
  ReducedModel full = densified(model);
  full.D = model.D;
  double worst = 0;
  for (const Complex s : points) {
    const ComplexMatrix exact = full.transferFunction(s);
    worst = std::max(worst, (reduced.transferFunction(s) - exact).norm() / exact.norm());
  }
  return worst;
}

inline Teuchos::RCP<MultiVector<double>> unitVector(const MapPointer& map, int index) {
  const auto vector = VectorParts::zeros(map, 1, false).real;
  if (map->isNodeGlobalElement(index)) vector->replaceGlobalValue(index, 0, 1);
  return vector;
}

/// A steel beam of square section in SI units, pushed and read at its tip.
inline SecondOrderModel beam(int cells, double length, double dampingRate, bool isClamped = true) {
  const double h = length / cells, side = length / 100;
  const double bending = 2.1e11 * std::pow(side, 4) / 12 / std::pow(h, 3),
               mass = 7850 * side * side * h / 420;
  constexpr double kStiffness[4][4] = {
      {12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
  constexpr double kMass[4][4] = {
      {156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}};
  const int fixed = isClamped ? 2 : 0, size = 2 * cells + 2 - fixed;
  const auto map = blockMap(size);
  const auto combination = [&](double ofMass, double ofStiffness) {
    return matrixOf(
               map, false,
               [&](int i) {
                 Row row;
                 const int node = (i + fixed) / 2;
                 for (int cell = std::max(node - 1, 0); cell < std::min(node + 1, cells); ++cell) {
                   const int first = 2 * cell - fixed, own = i - first;
                   for (int other = 0; other < 4; ++other) {
                     const double units = std::pow(h, own % 2 + other % 2);
                     row.emplace_back(first + other,
                                      units * (ofMass * mass * kMass[own][other] +
                                               ofStiffness * bending * kStiffness[own][other]));
                   }
                 }
                 return row;
               })
        .real;
  };
  return {combination(1, 0),
          dampingRate > 0 ? combination(dampingRate, 1e-5 / dampingRate) : Teuchos::null,
          combination(0, 1), unitVector(map, size - 2), unitVector(map, size - 2)};
}

}  // namespace RBiCG::Testing

#endif  // RBICG_MODELS_HPP
