#include <array>
#include <cmath>

#include "Assembly.hpp"
#include "RBiCG_Gallery.hpp"

namespace RBiCG::Gallery {
namespace {

using Triple = std::array<int, 3>;

// The nodes at x = 0 are clamped, and have no unknowns.
class Plate {
 public:
  // The plate keeps its shape at any size, as a thinner one could not be solved to eight digits.
  static int layersFor(int cells) { return (cells + 3) / 4; }

  Plate(int cells, int index)
      : counts_{cells, cells, layersFor(cells)}, softening_(0.5 * (1 - std::exp(-0.1 * index))) {}

  GlobalIndex indexOf(const Triple& node, int component) const {
    return 3 * ((GlobalIndex{node[0] - 1} * (counts_[1] + 1) + node[1]) * (counts_[2] + 1) +
                node[2]) +
           component;
  }

  double coordinateOf(GlobalIndex number, int direction) const {
    return nodeAt(number)[direction] * kSides[direction];
  }

  void addRow(GlobalIndex index, MatrixRows& rows) const {
    const Triple node = nodeAt(index / 3);
    for (int own = 0; own < kCorners; ++own) {
      const Triple brick = shifted(node, own, -1);
      if (!isBrick(brick)) continue;
      const double stiffness = stiffnessOf(brick);
      for (int other = 0; other < kCorners; ++other) {
        const Triple neighbour = shifted(brick, other, 1);
        for (int component = 0; component < 3 && neighbour[0] > 0; ++component) {
          rows.add(indexOf(neighbour, component),
                   stiffness * entry(own, static_cast<int>(index % 3), other, component));
        }
      }
    }
  }

 private:
  static constexpr int kCorners = 8;  // Bit d of a corner's number is its offset along d.
  static constexpr std::array<double, 3> kSides{1, 1, 0.1};
  static constexpr double kPoisson = 0.3;

  static int offsetOf(int corner, int d) { return (corner >> d) & 1; }

  static Triple shifted(Triple place, int corner, int sign) {
    for (int d = 0; d < 3; ++d) place[d] += sign * offsetOf(corner, d);
    return place;
  }

  Triple nodeAt(GlobalIndex number) const {
    const GlobalIndex column = number / (counts_[2] + 1);
    return {static_cast<int>(column / (counts_[1] + 1)) + 1,
            static_cast<int>(column % (counts_[1] + 1)),
            static_cast<int>(number % (counts_[2] + 1))};
  }

  bool isBrick(const Triple& brick) const {
    for (int d = 0; d < 3; ++d) {
      if (brick[d] < 0 || brick[d] >= counts_[d]) return false;
    }
    return true;
  }

  double stiffnessOf(const Triple& brick) const {
    const double x = (brick[0] + 0.5) / counts_[0] - 0.6;
    const double y = (brick[1] + 0.5) / counts_[1] - 0.4;
    return 1 - softening_ * std::exp(-20 * (x * x + y * y));
  }

  // Of one corner's shape function, derived along a, times another's, derived along b.
  static double integral(int first, int a, int second, int b) {
    double product = 1;
    for (int d = 0; d < 3; ++d) {
      const double firstSlope = 2 * offsetOf(first, d) - 1;
      const double secondSlope = 2 * offsetOf(second, d) - 1;
      if (d == a && d == b) {
        product *= firstSlope * secondSlope / kSides[d];
      } else if (d == a || d == b) {
        product *= (d == a ? firstSlope : secondSlope) / 2;
      } else {
        product *= kSides[d] * (firstSlope == secondSlope ? 2 : 1) / 6;
      }
    }
    return product;
  }

  static double entry(int first, int a, int second, int b) {
    constexpr double kLambda = kPoisson / (1 + kPoisson) / (1 - 2 * kPoisson);
    constexpr double kMu = 0.5 / (1 + kPoisson);
    double sum = kLambda * integral(first, a, second, b) + kMu * integral(first, b, second, a);
    for (int d = 0; d < 3 && a == b; ++d) sum += kMu * integral(first, d, second, d);
    return sum;
  }

  Triple counts_;
  double softening_;
};

Teuchos::RCP<const Map> nodeMapFor(int cells, const Teuchos::RCP<const Comm>& comm) {
  const auto unknowns =
      mapFor(cells, 3.0 * cells * (cells + 1.0) * (Plate::layersFor(cells) + 1), comm);
  return Teuchos::rcp(new Map(unknowns->getGlobalNumElements() / 3, 0, comm));
}

}  // namespace

Teuchos::RCP<MultiVector<double>> elasticityCoordinates(int cells,
                                                        const Teuchos::RCP<const Comm>& comm) {
  const auto map = nodeMapFor(cells, comm);
  auto coordinates = Teuchos::rcp(new MultiVector<double>(map, 3));
  const Plate plate(cells, 0);
  const HostColumns<double> columns(*coordinates);
  for (int direction = 0; direction < 3; ++direction) {
    for (int i = 0; i < columns.length(); ++i)
      columns[direction][i] = plate.coordinateOf(map->getGlobalElement(i), direction);
  }
  return coordinates;
}

DualSystem elasticity(int cells, int index, const Teuchos::RCP<const Comm>& comm) {
  const auto nodes = nodeMapFor(cells, comm);
  const auto map = Teuchos::rcp(
      new Map(3 * nodes->getGlobalNumElements(), std::size_t{3} * localSize(*nodes), 0, comm));
  const Plate plate(cells, index);
  constexpr int kUp = 2;
  return {
      matrixOn(map, false, [&](GlobalIndex i, MatrixRows& rows) { plate.addRow(i, rows); }).real,
      unitVector(map, plate.indexOf({cells, cells, Plate::layersFor(cells)}, kUp)),
      unitVector(map, plate.indexOf({cells, 0, Plate::layersFor(cells)}, kUp))};
}

}  // namespace RBiCG::Gallery
