#include "Algebra.hpp"

#include <algorithm>
#include <cmath>

namespace RBiCG::Test {
namespace {

template <class T>
T narrowed(Complex value) {
  if constexpr (std::is_same_v<T, Complex>) {
    return value;
  } else {
    return value.real();
  }
}

Vector withoutPartIn(const std::vector<Vector>& orthonormal, Vector v) {
  for (int sweep = 0; sweep < 2; ++sweep) {
    for (const Vector& q : orthonormal) v = v - dot(q, v) * q;
  }
  return v;
}

std::vector<Vector> orthonormalized(const std::vector<Vector>& vectors) {
  std::vector<Vector> result;
  for (const Vector& v : vectors) {
    const Vector rest = withoutPartIn(result, v);
    result.push_back((1 / norm(rest)) * rest);
  }
  return result;
}

}  // namespace

Scalar scalar(double real, double imaginary) { return narrowed<Scalar>({real, imaginary}); }

Scalar dot(const Vector& u, const Vector& v) {
  Scalar sum = 0;
  for (std::size_t i = 0; i < u.size(); ++i) sum += conjugate(u[i]) * v.at(i);
  return sum;
}

double norm(const Vector& v) {
  double result = 0;
  for (const Scalar entry : v) result = std::hypot(result, std::abs(entry));
  return result;
}

bool isFinite(const Vector& v) { return std::isfinite(norm(v)); }

Vector unitVector(int size, int index) {
  Vector result(size);
  result.at(index) = 1;
  return result;
}

Vector operator+(Vector u, const Vector& v) {
  for (std::size_t i = 0; i < u.size(); ++i) u[i] += v.at(i);
  return u;
}

Vector operator-(Vector u, const Vector& v) {
  for (std::size_t i = 0; i < u.size(); ++i) u[i] -= v.at(i);
  return u;
}

Vector operator*(Scalar factor, Vector v) {
  for (Scalar& entry : v) entry *= factor;
  return v;
}

double largestSine(const std::vector<Vector>& vectors, const std::vector<Vector>& space) {
  const std::vector<Vector> basis = orthonormalized(space);
  std::vector<Vector> rests = orthonormalized(vectors);
  for (Vector& rest : rests) rest = withoutPartIn(basis, rest);
  // The largest singular value of the rests, by the power method.
  Vector v = Random(1).vector(static_cast<int>(rests.front().size()));
  double square = 1;
  for (int step = 0; step < 100 && square > 0; ++step) {
    Vector image(v.size());
    for (const Vector& rest : rests) image = image + (dot(rest, v) / norm(v)) * rest;
    v = image;
    square = norm(v);
  }
  return std::sqrt(square);
}

Operator operator*(const Operator& left, const Operator& right) {
  return {left.size, [=](const Vector& v) { return left.forward(right.forward(v)); },
          [=](const Vector& v) { return right.adjoint(left.adjoint(v)); }};
}

Operator operator*(Scalar factor, const Operator& op) {
  return {op.size, [=](const Vector& v) { return factor * op.forward(v); },
          [=](const Vector& v) { return conjugate(factor) * op.adjoint(v); }};
}

Operator operator+(const Operator& left, const Operator& right) {
  return {left.size, [=](const Vector& v) { return left.forward(v) + right.forward(v); },
          [=](const Vector& v) { return left.adjoint(v) + right.adjoint(v); }};
}

Operator adjointOf(const Operator& op) { return {op.size, op.adjoint, op.forward}; }

// SplitMix64
double Random::uniform(double least, double most) {
  std::uint64_t bits = state_ += 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  bits ^= bits >> 31U;
  return least + (most - least) * std::ldexp(static_cast<double>(bits >> 11U), -53);
}

double Random::logUniform(double least, double most) {
  return std::exp(uniform(std::log(least), std::log(most)));
}

int Random::integer(int least, int most) {
  return static_cast<int>(std::floor(uniform(least, most + 1)));
}

Scalar Random::entry() {
  const double real = uniform(-1, 1);
  return scalar(real, uniform(-1, 1));
}

Vector Random::vector(int size) {
  Vector result(size);
  for (Scalar& value : result) value = entry();
  return result;
}

}  // namespace RBiCG::Test
