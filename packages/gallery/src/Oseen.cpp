#include <algorithm>
#include <array>
#include <cmath>

#include "Assembly.hpp"
#include "RBiCG_Gallery.hpp"

namespace RBiCG::Gallery {
namespace {

// Each cell holds the velocities on its low faces, and then its pressure. Those on the walls, and
// the first pressure, are unknowns that equal zero. The equations are times the cell's area.
class StaggeredCavity {
 public:
  StaggeredCavity(int cells, double speed) : cells_(cells), h_(1.0 / cells), speed_(speed) {}

  void addRow(GlobalIndex index, MatrixRows& rows) const {
    const Place place = placeOf(index);
    if (isFixed(place)) return rows.add(index, 1);
    const auto add = [&](const Place& other, double value) {
      if (!isFixed(other)) rows.add(indexOf(other), value);
    };
    if (place.field == kPressure) {
      for (const int d : {0, 1}) {
        add({place.cell, d}, h_);
        add(moved({place.cell, d}, d, 1), -h_);
      }
      return;
    }
    add({place.cell, kPressure}, h_);
    add(moved({place.cell, kPressure}, place.field, -1), -h_);
    for (const int d : {0, 1}) {
      for (const int step : {-1, 1}) {
        const Place neighbour = moved(place, d, step);
        const double coupling = kViscosity + h_ * std::max(0.0, -step * wind(place)[d]);
        // A wall alongside is half a cell away.
        add(place, d != place.field && !isInside(neighbour) ? 2 * coupling : coupling);
        add(neighbour, -coupling);
      }
    }
  }

  double lidForce(GlobalIndex index) const {
    const Place place = placeOf(index);
    return place.field == 0 && place.cell[1] == cells_ - 1 && !isFixed(place) ? 2 * kViscosity : 0;
  }

  double weight(GlobalIndex index) const {
    const Place place = placeOf(index);
    return place.field == kPressure || isFixed(place) ? 0 : h_ * h_ * vortex(place)[place.field];
  }

 private:
  static constexpr int kPressure = 2;
  static constexpr double kViscosity = 0.01;

  struct Place {
    std::array<int, 2> cell;
    int field;
  };

  static Place moved(Place place, int direction, int step) {
    place.cell[direction] += step;
    return place;
  }

  Place placeOf(GlobalIndex index) const {
    return {{static_cast<int>(index / 3 % cells_), static_cast<int>(index / 3 / cells_)},
            static_cast<int>(index % 3)};
  }
  GlobalIndex indexOf(const Place& place) const {
    return 3 * (GlobalIndex{place.cell[1]} * cells_ + place.cell[0]) + place.field;
  }
  bool isInside(const Place& place) const {
    return std::min(place.cell[0], place.cell[1]) >= 0 &&
           std::max(place.cell[0], place.cell[1]) < cells_;
  }
  bool isFixed(const Place& place) const {
    if (!isInside(place)) return true;
    return place.field == kPressure ? place.cell[0] == 0 && place.cell[1] == 0
                                    : place.cell[place.field] == 0;
  }

  // Clockwise, as the lid drives it, and along the walls.
  std::array<double, 2> vortex(const Place& place) const {
    const double x = kPi * h_ * (place.cell[0] + (place.field == 0 ? 0 : 0.5));
    const double y = kPi * h_ * (place.cell[1] + (place.field == 1 ? 0 : 0.5));
    return {-std::sin(x) * std::cos(y), std::cos(x) * std::sin(y)};
  }
  std::array<double, 2> wind(const Place& place) const {
    const auto [u, v] = vortex(place);
    return {speed_ * u, speed_ * v};
  }

  int cells_;
  double h_;
  double speed_;
};

}  // namespace

DualSystem oseen(int cells, int index, double speed, const Teuchos::RCP<const Comm>& comm) {
  if (!std::isfinite(speed)) throw InputError("the convection must be a finite number");
  const auto map = mapFor(cells, 3.0 * cells * cells, comm);
  const StaggeredCavity cavity(cells, speed * (1 + 0.02 * index));
  return {
      matrixOn(map, false, [&](GlobalIndex i, MatrixRows& rows) { cavity.addRow(i, rows); }).real,
      vectorsOn(map, 1, [&](GlobalIndex i, int /*j*/) { return cavity.lidForce(i); }),
      vectorsOn(map, 1, [&](GlobalIndex i, int /*j*/) { return cavity.weight(i); })};
}

}  // namespace RBiCG::Gallery
