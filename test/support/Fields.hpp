/// \file
/// \brief Problems with several fields or chosen coefficients, and each field's error.

#ifndef RBICG_FIELDS_HPP
#define RBICG_FIELDS_HPP

#include <RBiCG_DirectFactors.hpp>
#include <RBiCG_Multigrid.hpp>

#include "support/Problems.hpp"

namespace RBiCG::Testing {

/// In [0, 1), and the same on every rank.
inline double noiseAt(std::uint64_t index, std::uint64_t seed) {
  std::uint64_t key = (index + 1 + (seed << 32U)) * 0x9e3779b97f4a7c15ULL;
  key = (key ^ (key >> 31U)) * 0xbf58476d1ce4e5b9ULL;
  return static_cast<double>((key ^ (key >> 29U)) >> 11U) * 0x1p-53;
}

inline VectorParts vectorOf(const MapPointer& map, const std::function<double(int)>& entryOf) {
  VectorParts vector = VectorParts::zeros(map, 1, false);
  const HostColumns<double> entries(*vector.real);
  for (int i = 0; i < entries.length(); ++i)
    entries[0][i] = entryOf(static_cast<int>(map->getGlobalElement(i)));
  return vector;
}

inline VectorParts productOf(const MatrixParts& A, const VectorParts& x, bool isAdjoint = false) {
  VectorParts product = x.copy();
  A.real->apply(*x.real, *product.real, isAdjoint ? Teuchos::TRANS : Teuchos::NO_TRANS);
  return product;
}

/// Diffusion with upwinded flow along the lines of a square or a cube, with zero beyond its walls.
struct Diffusion {
  int side = 0;
  int dimension = 2;
  double flow = 0;
  /// Of the link from a node to its next neighbour in a direction.
  std::function<double(int node, int direction)> conductance = [](int, int) { return 1.0; };

  int size() const { return dimension == 2 ? side * side : side * side * side; }

  /// The diagonal entry comes first.
  Row rowOf(int i) const {
    Row row{{i, std::abs(flow)}};
    for (int direction = 0, stride = 1; direction < dimension; ++direction, stride *= side) {
      for (const int step : {-1, 1}) {
        const int place = i / stride % side + step, j = i + step * stride;
        const bool isInside = place >= 0 && place < side;
        const double link = conductance(isInside ? std::min(i, j) : i, direction);
        row.front().second += link;
        const double inflow = direction == 0 && step * flow < 0 ? std::abs(flow) : 0;
        if (isInside) row.emplace_back(j, -link - inflow);
      }
    }
    return row;
  }

  MatrixParts matrix(double shift = 0) const {
    return matrixOf(blockMap(size()), false, [&](int i) {
      Row row = rowOf(i);
      row.front().second += shift;
      return row;
    });
  }
};

/// The largest relative error among the fields, which take turns in the unknowns.
inline double worstFieldError(const VectorParts& x, const VectorParts& exact, int numFields) {
  double worst = 0;
  for (int field = 0; field < numFields; ++field) {
    const VectorParts mask =
        vectorOf(x.real->getMap(), [&](int i) { return i % numFields == field ? 1 : 0; });
    const auto masked = [&](const VectorParts& vectors) {
      VectorParts result = vectors.copy();
      result.real->elementWiseMultiply(1, *mask.real->getVector(0), *vectors.real, 0);
      return result;
    };
    const double error = relativeDistance(masked(x), masked(exact));
    worst = error <= worst ? worst : error;  // NaN stays.
  }
  return worst;
}

/// Those of the names that this build has.
inline std::vector<std::string> availableTypes(std::vector<std::string> types) {
  const auto isMissing = [](const std::string& type) {
    return (type == "Direct" && !DirectFactors<double>::isAvailable()) ||
           (type == "Multigrid" && !Multigrid<double>::isAvailable());
  };
  types.erase(std::remove_if(types.begin(), types.end(), isMissing), types.end());
  return types;
}

inline std::unique_ptr<PartsSolver> solverWith(const std::string& type,
                                               std::vector<std::string> settings = {}) {
  settings.push_back("Preconditioner Type=" + type);
  return PartsSolver::create(parametersOf(settings), false);
}

}  // namespace RBiCG::Testing

#endif  // RBICG_FIELDS_HPP
