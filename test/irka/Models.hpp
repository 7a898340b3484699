/// \file
/// \brief What the tests of model reduction share.
#ifndef RBICG_MODELS_HPP
#define RBICG_MODELS_HPP

#include <RBiCG_Gallery.hpp>

#include "DenseChecks.hpp"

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

}  // namespace RBiCG::Testing

#endif  // RBICG_MODELS_HPP
