#include "Matrices.hpp"

#include <cmath>

namespace RBiCG::Test {
namespace {

std::vector<Vector> leadingColumns(const Operator& op, int count) {
  std::vector<Vector> columns(count);
  for (int j = 0; j < count; ++j) columns[j] = op.forward(unitVector(op.size, j));
  return columns;
}

}  // namespace

Operator sparse(int size, const std::vector<Entry>& entries) {
  return {size,
          [=](const Vector& v) {
            Vector result(size);
            for (const Entry& entry : entries) result[entry.row] += entry.value * v[entry.col];
            return result;
          },
          [=](const Vector& v) {
            Vector result(size);
            for (const Entry& entry : entries) {
              result[entry.col] += conjugate(entry.value) * v[entry.row];
            }
            return result;
          }};
}

Operator dense(const std::vector<Vector>& rows) {
  const int size = static_cast<int>(rows.size());
  std::vector<Entry> entries;
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) entries.push_back({i, j, rows[i].at(j)});
  }
  return sparse(size, entries);
}

Operator diagonal(const Vector& entries) {
  const int size = static_cast<int>(entries.size());
  std::vector<Entry> list(size);
  for (int i = 0; i < size; ++i) list[i] = {i, i, entries[i]};
  return sparse(size, list);
}

Operator identity(int size) { return diagonal(Vector(size, 1)); }

Operator tridiagonal(int size, Scalar below, Scalar on, Scalar above) {
  std::vector<Entry> entries;
  for (int i = 0; i < size; ++i) {
    if (i > 0) entries.push_back({i, i - 1, below});
    entries.push_back({i, i, on});
    if (i + 1 < size) entries.push_back({i, i + 1, above});
  }
  return sparse(size, entries);
}

Operator lowerBidiagonalInverse(const Vector& on, const Vector& below) {
  const int size = static_cast<int>(on.size());
  return {size,
          [=](Vector v) {
            for (int i = 0; i < size; ++i) {
              if (i > 0) v[i] -= below[i - 1] * v[i - 1];
              v[i] /= on[i];
            }
            return v;
          },
          [=](Vector v) {
            for (int i = size - 1; i >= 0; --i) {
              if (i + 1 < size) v[i] -= conjugate(below[i]) * v[i + 1];
              v[i] /= conjugate(on[i]);
            }
            return v;
          }};
}

Operator cyclicShift(int size, int step) {
  std::vector<Entry> entries(size);
  for (int i = 0; i < size; ++i) entries[i] = {(i + step) % size, i, 1};
  return sparse(size, entries);
}

Operator convectionDiffusion(int side, double wind, double shift) {
  std::vector<Entry> entries;
  for (int i = 0; i < side * side; ++i) {
    const int x = i % side;
    const int y = i / side;
    // A wind that varies keeps the eigenvalues apart.
    const Scalar across = wind * scalar(0.5 + (y + 0.5) / side, 0.1);
    const double along = wind * std::sin(3.0 * x / side);
    entries.push_back({i, i, scalar(4 + shift, 0.02 * x / side)});
    if (x > 0) entries.push_back({i, i - 1, -1.0 - across});
    if (x + 1 < side) entries.push_back({i, i + 1, -1.0 + across});
    if (y > 0) entries.push_back({i, i - side, -1 - along});
    if (y + 1 < side) entries.push_back({i, i + side, -1 + along});
  }
  return sparse(side * side, entries);
}

Operator randomUnitary(Random& random, int size) {
  struct Rotation {
    int i, j;
    double cosine;
    Scalar sine;
  };
  std::vector<Rotation> rotations;
  for (int count = 0; size > 1 && count < 3 * size; ++count) {
    const int i = count % size;
    const int j = (i + random.integer(1, size - 1)) % size;
    const Scalar sine = 0.7 * random.entry();
    rotations.push_back({i, j, std::sqrt(1 - std::norm(sine)), sine});
  }
  const auto rotate = [](Vector& v, const Rotation& r, double sign) {
    const Scalar first = v[r.i];
    v[r.i] = r.cosine * first + sign * r.sine * v[r.j];
    v[r.j] = r.cosine * v[r.j] - sign * conjugate(r.sine) * first;
  };
  return {size,
          [=](Vector v) {
            for (const Rotation& r : rotations) rotate(v, r, 1);
            return v;
          },
          [=](Vector v) {
            for (auto r = rotations.rbegin(); r != rotations.rend(); ++r) rotate(v, *r, -1);
            return v;
          }};
}

Operator nearIdentity(Random& random, int size, double spread) {
  const Operator weights = diagonal((spread / std::abs(scalar(1, 1))) * random.vector(size));
  return identity(size) + weights * randomUnitary(random, size);
}

Operator randomScaling(Random& random, int size, double spread) {
  Vector entries(size);
  for (Scalar& entry : entries) entry = random.logUniform(1 / spread, 1);
  return diagonal(entries);
}

std::vector<Vector> Diagonalized::rightVectors(int count) const {
  return leadingColumns(basis, count);
}

std::vector<Vector> Diagonalized::leftVectors(int count) const {
  return leadingColumns(adjointOf(inverseBasis), count);
}

Diagonalized withSpectrum(Random& random, const std::vector<Complex>& values, double skewness) {
  std::vector<Entry> blocks;
  int size = 0;
  for (const Complex value : values) {
    const int i = size++;
    blocks.push_back({i, i, value.real()});
    if (value.imag() == 0) continue;
    const int j = size++;
    blocks.insert(blocks.end(),
                  {{i, j, value.imag()}, {j, i, -value.imag()}, {j, j, value.real()}});
  }
  Vector stretch(size), shrink(size);
  for (int i = 0; i < size; ++i) {
    stretch[i] = random.logUniform(1, skewness);
    shrink[i] = 1.0 / stretch[i];
  }
  const Operator rotation = randomUnitary(random, size);
  const Operator basis = diagonal(stretch) * rotation;
  const Operator inverseBasis = adjointOf(rotation) * diagonal(shrink);
  return {basis * sparse(size, blocks) * inverseBasis, basis, inverseBasis};
}

std::vector<Complex> outliersAndBulk(std::vector<Complex> outliers, int count, double top) {
  const int bulk = count - static_cast<int>(outliers.size());
  for (int i = 0; i < bulk; ++i) outliers.emplace_back(1 + (top - 1) * i / (bulk - 1));
  return outliers;
}

}  // namespace RBiCG::Test
