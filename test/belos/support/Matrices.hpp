/// \file
/// \brief Test matrices. In complex arithmetic, those with random or convective parts are complex.
#ifndef RBICG_TEST_BELOS_MATRICES_HPP
#define RBICG_TEST_BELOS_MATRICES_HPP

#include <vector>

#include "Algebra.hpp"

namespace RBiCG::Test {

struct Entry {
  int row;
  int col;
  Scalar value;
};

Operator sparse(int size, const std::vector<Entry>& entries);
Operator dense(const std::vector<Vector>& rows);
Operator diagonal(const Vector& entries);
Operator identity(int size);
Operator tridiagonal(int size, Scalar below, Scalar on, Scalar above);
/// \brief The inverse of the matrix with `on` on its diagonal and `below` under it.
Operator lowerBidiagonalInverse(const Vector& on, const Vector& below);
/// \brief e_i goes to e_(i + step), and around.
Operator cyclicShift(int size, int step = 1);
/// \brief Five points on a side x side grid; `wind` is half the cell Peclet number.
Operator convectionDiffusion(int side, double wind, double shift = 0);
Operator randomUnitary(Random& random, int size);
/// \brief I + N with ||N|| <= spread, neither normal nor sparse.
Operator nearIdentity(Random& random, int size, double spread);
/// \brief Diagonal, with entries from 1 / spread to 1.
Operator randomScaling(Random& random, int size, double spread);

/// \brief A = S D S^-1, with D block diagonal.
struct Diagonalized {
  Operator A;
  Operator basis;
  Operator inverseBasis;

  /// \brief The first `count` columns of S.
  std::vector<Vector> rightVectors(int count) const;
  /// \brief The first `count` columns of S^-H.
  std::vector<Vector> leftVectors(int count) const;
};

/// \param values One that is not real stands for a conjugate pair, and takes two rows.
/// \param skewness The condition number of S.
Diagonalized withSpectrum(Random& random, const std::vector<Complex>& values, double skewness);

/// \brief `outliers`, followed by real values spread evenly over [1, top], `count` in all.
std::vector<Complex> outliersAndBulk(std::vector<Complex> outliers, int count, double top);

}  // namespace RBiCG::Test

#endif  // RBICG_TEST_BELOS_MATRICES_HPP
