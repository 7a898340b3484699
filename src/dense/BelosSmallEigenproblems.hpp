/// \file
/// \brief The eigenvectors of a small problem that belong to the eigenvalues nearest the origin.
#ifndef BELOS_SMALL_EIGENPROBLEMS_HPP
#define BELOS_SMALL_EIGENPROBLEMS_HPP

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "dense/BelosSmallFactorizations.hpp"
#include "dense/BelosUnits.hpp"

namespace Belos::Details {

/// \brief Eigenvalues by ascending magnitude, with right and (if computed) left eigenvectors.
///
/// In real arithmetic a conjugate pair takes two columns: its real and its imaginary part.
template <class SC>
struct Eigenpairs {
  std::vector<std::complex<double>> values;
  SmallMatrix<SC> right;
  SmallMatrix<SC> left;

  int count() const { return static_cast<int>(values.size()); }
};

/// \brief At most `wanted` of the finite eigenvalues in LAPACK's output. No pair is cut in two.
template <class SC>
Eigenpairs<SC> selectNearestOrigin(const Eigenpairs<SC>& all, int wanted) {
  const auto widthAt = [&](int i) {
    return !Teuchos::ScalarTraits<SC>::isComplex && all.values[i].imag() != 0 ? 2 : 1;
  };
  std::vector<int> starts;
  for (int i = 0; i < all.count(); i += widthAt(i)) {
    if (std::isfinite(std::abs(all.values[i])) && i + widthAt(i) <= all.count())
      starts.push_back(i);
  }
  std::stable_sort(starts.begin(), starts.end(),
                   [&](int i, int j) { return std::abs(all.values[i]) < std::abs(all.values[j]); });

  Eigenpairs<SC> chosen{{}, all.right.colRange(0, 0), all.left.colRange(0, 0)};
  for (const int start : starts) {
    const int width = widthAt(start);
    if (chosen.count() + width > wanted) break;
    chosen.values.insert(chosen.values.end(), all.values.begin() + start,
                         all.values.begin() + start + width);
    chosen.right = sideBySide({chosen.right, all.right.colRange(start, width)});
    if (all.left.cols() > 0)
      chosen.left = sideBySide({chosen.left, all.left.colRange(start, width)});
  }
  return chosen;
}

/// \brief Right eigenvectors of w = lambda G w.
template <class SC>
Eigenpairs<SC> nearestOriginOfInverse(SmallMatrix<SC> g, int wanted) {
  const int size = g.rows();
  Eigenpairs<SC> all{{}, SmallMatrix<SC>(size, size), {}};
  if (size == 0 || !g.isFinite()) return selectNearestOrigin(all, 0);

  std::vector<Magnitude<SC>> real(size), imaginary(size), realWork(2 * size);
  std::vector<SC> work(lapackWorkSize(size));
  int info = 0;
  Teuchos::LAPACK<int, SC>().GEEV('N', 'V', size, g.data(), size, real.data(), imaginary.data(),
                                  nullptr, 1, all.right.data(), size, work.data(),
                                  static_cast<int>(work.size()), realWork.data(), &info);
  for (int i = 0; i < size && info == 0; ++i) {
    const std::complex<double> inverse(real[i], imaginary[i]);
    all.values.push_back(inverse == 0.0 ? HUGE_VAL : 1.0 / inverse);
  }
  return selectNearestOrigin(all, wanted);
}

/// \brief Divides by the power of two below the largest entry, which is exact, and returns it.
template <class SC>
Magnitude<SC> divideByUnit(SmallMatrix<SC>& matrix) {
  Magnitude<SC> largest = 0;
  for (int i = 0; i < matrix.size(); ++i) largest = std::max(largest, std::abs(matrix.data()[i]));
  const Magnitude<SC> unit = unitFor(largest);
  matrix = SC(1 / unit) * matrix;
  return unit;
}

/// \brief Right and left eigenvectors of F w = lambda G w.
template <class SC>
Eigenpairs<SC> nearestOrigin(SmallMatrix<SC> f, SmallMatrix<SC> g, int wanted) {
  const int size = f.rows();
  Eigenpairs<SC> all{{}, SmallMatrix<SC>(size, size), SmallMatrix<SC>(size, size)};
  if (size == 0 || !f.isFinite() || !g.isFinite()) return selectNearestOrigin(all, 0);
  // LAPACK rounds differently on a scaled pencil, and the iteration counts would follow.
  const double unit = static_cast<double>(divideByUnit(f)) / divideByUnit(g);

  std::vector<SC> beta(size), work(lapackWorkSize(size));
  std::vector<Magnitude<SC>> alphaReal(size), alphaImaginary(size), realWork(8 * size);
  // GGEVX has one signature for all scalars, and Teuchos 13 declares a complex GGEV but lacks it.
  std::vector<Magnitude<SC>> unusedScales(2 * size), unusedConditions(2 * size);
  std::vector<int> integerWork(size + 6), logicalWork(size);
  Magnitude<SC> fNorm = 0, gNorm = 0;
  int low = 0, high = 0, info = 0;
  Teuchos::LAPACK<int, SC>().GGEVX('P', 'V', 'V', 'N', size, f.data(), size, g.data(), size,
                                   alphaReal.data(), alphaImaginary.data(), beta.data(),
                                   all.left.data(), size, all.right.data(), size, &low, &high,
                                   unusedScales.data(), unusedScales.data() + size, &fNorm, &gNorm,
                                   unusedConditions.data(), unusedConditions.data() + size,
                                   work.data(), static_cast<int>(work.size()), realWork.data(),
                                   integerWork.data(), logicalWork.data(), &info);
  for (int i = 0; i < size && info == 0; ++i) {
    const std::complex<double> numerator(alphaReal[i], alphaImaginary[i]);
    const std::complex<double> infinite(HUGE_VAL, alphaImaginary[i]);
    all.values.push_back(beta[i] == SC(0) ? infinite
                                          : unit * numerator / std::complex<double>(beta[i]));
  }
  return selectNearestOrigin(all, wanted);
}

}  // namespace Belos::Details

#endif  // BELOS_SMALL_EIGENPROBLEMS_HPP
