#include "RBiCG_Gallery.hpp"

#include <algorithm>
#include <cmath>

#include "Grid.hpp"

namespace RBiCG::Gallery {
namespace {

using Node = Grid::Node;
using Point = std::array<double, 3>;

bool inSquare(double x, double y, double low, double high) {
  return x > low && x < high && y > low && y < high;
}

// A conducting core inside an insulating frame, which has a slit in its top wall.
double paperDiffusion(double x, double y) {
  if (x > 0.48 && x < 0.5 && y > 0.7 && y < 0.8) return 1e2;
  if (inSquare(x, y, 0.3, 0.7)) return 1e4;
  return inSquare(x, y, 0.2, 0.8) ? 1e-5 : 1e2;
}

// The box scheme, times h^2. The coefficients are constant on each cell.
struct PaperStencil {
  PaperStencil(const Node& node, double h) {
    const auto overCells = [&](const auto& function, int dx, int dy) {
      return function((node[0] + 0.5 * dx) * h, (node[1] + 0.5 * dy) * h);
    };
    const auto a = [&](int dx, int dy) { return overCells(paperDiffusion, dx, dy); };
    west = -(a(-1, -1) + a(-1, 1)) / 2;
    east = -(a(1, -1) + a(1, 1)) / 2;
    south = -(a(-1, -1) + a(1, -1)) / 2;
    north = -(a(-1, 1) + a(1, 1)) / 2;
    centre = -(west + east + south + north);
    const double convection =
        h * std::exp(2 * h * h * (1.0 * node[0] * node[0] + 1.0 * node[1] * node[1]));
    west -= convection;
    east += convection;
    const auto heat = [](double x, double y) { return inSquare(x, y, 0.45, 0.55) ? 100.0 : 0.0; };
    for (const int dy : {-1, 1}) {
      for (const int dx : {-1, 1}) source += h * h * overCells(heat, dx, dy) / 4;
    }
  }

  double west, east, south, north, centre;
  double source = 0;
};

double bump(const Point& at, const Point& centre, int dimensions, double width) {
  double square = 0;
  for (int d = 0; d < dimensions; ++d) square += (at[d] - centre[d]) * (at[d] - centre[d]);
  // A Gaussian's far tail would be subnormal numbers, which some processors are very slow at.
  return std::exp(-std::min(square / (2 * width * width), 50.0));
}

Point pointOf(const Node& node, double h) { return {node[0] * h, node[1] * h, node[2] * h}; }

}  // namespace

DualSystem convectionDiffusion(int cells, const Teuchos::RCP<const Comm>& comm) {
  const Grid grid(2, cells, comm);
  const auto addRow = [&](const Node& node, const auto& add) {
    const PaperStencil stencil(node, grid.spacing());
    add({node[0], node[1] - 1}, stencil.south);
    add({node[0] - 1, node[1]}, stencil.west);
    add(node, stencil.centre);
    add({node[0] + 1, node[1]}, stencil.east);
    add({node[0], node[1] + 1}, stencil.north);
  };
  // The solution is 1 on three sides, and 0 at y = 1.
  const auto rhs = [&](const Node& node, int /*j*/) {
    const PaperStencil stencil(node, grid.spacing());
    return stencil.source - (node[0] == 1 ? stencil.west : 0) -
           (node[0] == cells - 1 ? stencil.east : 0) - (node[1] == 1 ? stencil.south : 0);
  };
  return {grid.matrix(addRow), grid.vectors(1, rhs),
          grid.vectors(1, [](const Node& /*node*/, int /*j*/) { return 0.0; })};
}

DualSystem transport(int dimensions, int cells, int index, const Teuchos::RCP<const Comm>& comm) {
  if (dimensions != 2 && dimensions != 3) throw InputError("the dimension must be 2 or 3");
  const Grid grid(dimensions, cells, comm);
  const double h = grid.spacing();
  const double time = 0.02 * index;
  const auto diffusion = [&](const Point& p) {
    return std::exp(std::sin(2 * kPi * p[0] + time) * std::cos(2 * kPi * (p[1] + 0.5 * p[2])));
  };
  // Upwind differences keep A an M-matrix on the coarsest grids.
  const auto addRow = [&](const Node& node, const auto& add) {
    const Point p = pointOf(node, h);
    const Point velocity{40 * (0.5 - p[1]) + 5 * std::cos(time),
                         40 * (p[0] - 0.5) + 5 * std::sin(time), 5.0};
    double centre = 0;
    for (int d = 0; d < dimensions; ++d) {
      for (const int step : {-1, 1}) {
        Node neighbour = node;
        Point face = p;
        neighbour[d] += step;
        face[d] += 0.5 * step * h;
        const double coupling = diffusion(face) + h * std::max(0.0, -step * velocity[d]);
        add(neighbour, -coupling);
        centre += coupling;
      }
    }
    add(node, centre);
  };
  constexpr double kWidth = 0.05;
  constexpr double kOrbit = 0.3;
  const auto spot = [&](double angle) {
    const Point centre{0.5 + kOrbit * std::cos(angle), 0.5 + kOrbit * std::sin(angle), 0.5};
    return grid.vectors(1, [&](const Node& node, int /*j*/) {
      return h * h * bump(pointOf(node, h), centre, dimensions, kWidth);
    });
  };
  const double angle = index * kWidth / kOrbit;
  return {grid.matrix(addRow), spot(angle), spot(2 - angle)};
}

SystemParts waves(int cells, int index, const Teuchos::RCP<const Comm>& comm) {
  constexpr double kCellsInWavelength = 20;
  const Grid grid(2, cells, comm);
  const double phase = 2 * kPi / kCellsInWavelength * (1 + 0.003 * index);  // k h
  const auto addRow = [&](const Node& node, const auto& add) {
    const double lens = 1 + 0.5 * bump(pointOf(node, grid.spacing()), {0.5, 0.5, 0}, 2, 0.13);
    std::complex<double> centre = -phase * phase * lens;
    for (const int d : {0, 1}) {
      for (const int step : {-1, 1}) {
        Node neighbour = node;
        neighbour[d] += step;
        add(neighbour, -1.0);
        // At a wall, du/dn = i k u.
        centre += grid.isInterior(neighbour) ? 1 : std::complex<double>(0, -phase);
      }
    }
    add(node, centre);
  };
  return {grid.matrixParts(true, addRow),
          {grid.pointSource({0.2, 0.3, 0})},
          {grid.pointSource({0.8, 0.6, 0})}};
}

DualSystem highContrast(int cells, int index, const Teuchos::RCP<const Comm>& comm) {
  const Grid grid(3, cells, comm);
  const auto permeability = [&](const Node& node) {
    // Waves of unrelated lengths, which are shortest across the layers, stand in for a random
    // field.
    constexpr int kWaves = 8;
    const Point p = pointOf(node, grid.spacing());
    double field = 0;
    for (int m = 1; m <= kWaves; ++m) {
      field += std::sin(12 * std::sin(1.7 * m) * p[0] + 12 * std::cos(2.9 * m) * p[1] +
                        7.0 * m * p[2] + m * m + 0.03 * index * std::cos(m));
    }
    return std::exp(1.5 * field);
  };
  // Only the face x = 1 lets the fluid out.
  const auto addRow = [&](const Node& node, const auto& add) {
    const double own = permeability(node);
    double centre = node[0] == cells - 1 ? own : 0;
    for (const int d : {0, 1, 2}) {
      for (const int step : {-1, 1}) {
        Node neighbour = node;
        neighbour[d] += step;
        if (!grid.isInterior(neighbour)) continue;
        const double coupling = 2 / (1 / own + 1 / permeability(neighbour));
        add(neighbour, -coupling);
        centre += coupling;
      }
    }
    add(node, centre);
  };
  const auto isInWell = [&](const Node& node, int /*j*/) {
    return node[0] == 1 && node[1] == 1 ? 1.0 : 0.0;
  };
  return {grid.matrix(addRow), grid.vectors(1, isInWell), grid.pointSource({0.5, 0.35, 0.5})};
}

DynamicalSystem heatTransfer(int cells, double convection, const Teuchos::RCP<const Comm>& comm) {
  if (!std::isfinite(convection)) throw InputError("the convection must be a finite number");
  const Grid grid(2, cells, comm);
  const double h = grid.spacing();
  // The matrices are tensor products of those of linear elements on a line.
  const auto mass = [&](int step) { return h * (step == 0 ? 4 : 1) / 6; };
  const auto stiffness = [&](int step) { return (step == 0 ? 2 : -1) / h; };
  const auto matrixOf = [&](const auto& entry) {
    return grid.matrix([&](const Node& node, const auto& add) {
      for (const int dy : {-1, 0, 1}) {
        for (const int dx : {-1, 0, 1}) add({node[0] + dx, node[1] + dy}, entry(dx, dy));
      }
    });
  };
  const auto patches = [&](const std::array<Point, 2>& centres) {
    constexpr double kWidth = 0.06;
    return grid.vectors(2, [&](const Node& node, int j) {
      return h * h * bump(pointOf(node, h), centres[j], 2, kWidth) / (2 * kPi * kWidth * kWidth);
    });
  };
  return {matrixOf([&](int dx, int dy) { return mass(dx) * mass(dy); }),
          matrixOf([&](int dx, int dy) {
            return -stiffness(dx) * mass(dy) - mass(dx) * stiffness(dy) -
                   convection * dx / 2 * mass(dy);
          }),
          patches({{{0.3, 0.35, 0}, {0.55, 0.75, 0}}}), patches({{{0.4, 0.4, 0}, {0.7, 0.65, 0}}})};
}

}  // namespace RBiCG::Gallery
