/// \file
/// \brief Vectors and operators that share no code with the solvers, to judge them by.
#ifndef RBICG_TEST_BELOS_ALGEBRA_HPP
#define RBICG_TEST_BELOS_ALGEBRA_HPP

#include <complex>
#include <cstdint>
#include <functional>
#include <type_traits>
#include <vector>

namespace RBiCG::Test {

using Complex = std::complex<double>;
using Scalar = RBICG_TEST_SCALAR;
using Vector = std::vector<Scalar>;
inline constexpr bool kIsComplex = std::is_same_v<Scalar, Complex>;

inline double conjugate(double value) { return value; }
inline Complex conjugate(Complex value) { return std::conj(value); }
/// \brief The imaginary part is dropped in real arithmetic.
Scalar scalar(double real, double imaginary);

/// \brief u^H v
Scalar dot(const Vector& u, const Vector& v);
/// \brief Neither overflows nor underflows.
double norm(const Vector& v);
bool isFinite(const Vector& v);
Vector unitVector(int size, int index);
Vector operator+(Vector u, const Vector& v);
Vector operator-(Vector u, const Vector& v);
Vector operator*(Scalar factor, Vector v);

/// \brief The largest sine of a principal angle: 0 if the span of `space` holds all of `vectors`.
double largestSine(const std::vector<Vector>& vectors, const std::vector<Vector>& space);

/// \brief A square matrix, known by its products.
struct Operator {
  int size = 0;
  std::function<Vector(const Vector&)> forward;
  std::function<Vector(const Vector&)> adjoint;  ///< If empty, asking for it throws.
};

Operator operator*(const Operator& left, const Operator& right);
Operator operator*(Scalar factor, const Operator& op);
Operator operator+(const Operator& left, const Operator& right);
Operator adjointOf(const Operator& op);

/// \brief The same numbers with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  double uniform(double least, double most);
  double logUniform(double least, double most);
  int integer(int least, int most);
  bool chance(double probability) { return uniform(0, 1) < probability; }
  Scalar entry();
  Vector vector(int size);

 private:
  std::uint64_t state_;
};

}  // namespace RBiCG::Test

#endif  // RBICG_TEST_BELOS_ALGEBRA_HPP
