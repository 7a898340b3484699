#include "surrogate/HessenbergModel.hpp"

#include "kernels/Pack.hpp"

#include "Balancing.hpp"

// Teuchos does not wrap it. The last two are the lengths of Fortran's strings.
extern "C" void dgghrd_(const char* compq, const char* compz, const int* n,
                        const int* ilo,  // NOLINT(readability-identifier-naming)
                        const int* ihi, double* a, const int* lda, double* b, const int* ldb,
                        double* q, const int* ldq, double* z, const int* ldz, int* info,
                        std::size_t, std::size_t);

namespace RBiCG::Details {
namespace {

// The LU factors of s E - A, with neighbouring rows swapped for stability.
template <class T>
class HessenbergFactors {
 public:
  HessenbergFactors(const DenseMatrix& rowsOfE, const DenseMatrix& rowsOfA, T s)
      : size_(rowsOfA.rows()),
        upper_(static_cast<std::size_t>(size_) * size_),
        multipliers_(size_),
        isSwapped_(size_) {
    const auto load = [&](int i) {
      for (int j = std::max(i - 1, 0); j < size_; ++j)
        row(i)[j] = s * rowsOfE(j, i) - rowsOfA(j, i);
    };
    if (size_ > 0) load(0);
    for (int i = 0; i + 1 < size_; ++i) {
      load(i + 1);
      T* pivot = row(i);
      T* next = row(i + 1);
      isSwapped_[i] = std::abs(next[i]) > std::abs(pivot[i]);
      if (isSwapped_[i]) std::swap_ranges(pivot + i, pivot + size_, next + i);
      const T factor = multipliers_[i] = next[i] == T(0) ? T(0) : next[i] / pivot[i];
      for (int j = i + 1; j < size_; ++j) next[j] -= times(factor, pivot[j]);
    }
  }

  void solve(std::vector<T>& x) {
    for (int i = 0; i + 1 < size_; ++i) {
      if (isSwapped_[i]) std::swap(x[i], x[i + 1]);
      x[i + 1] -= multipliers_[i] * x[i];
    }
    for (int i = size_ - 1; i >= 0; --i) {
      const T* entries = row(i);
      T sum = x[i];
      for (int j = i + 1; j < size_; ++j) sum -= times(entries[j], x[j]);
      x[i] = sum / entries[i];
    }
  }

  // Without conjugation.
  void solveTransposed(std::vector<T>& x) {
    for (int i = 0; i < size_; ++i) {
      const T* entries = row(i);
      const T known = x[i] /= entries[i];
      for (int j = i + 1; j < size_; ++j) x[j] -= times(entries[j], known);
    }
    for (int i = size_ - 2; i >= 0; --i) {
      x[i] -= multipliers_[i] * x[i + 1];
      if (isSwapped_[i]) std::swap(x[i], x[i + 1]);
    }
  }

  // solve() or solveTransposed() for each column.
  ComplexMatrix solved(ComplexMatrix columns, bool isTransposed) {
    std::vector<T> x(size_);
    for (int j = 0; j < columns.real.cols(); ++j) {
      for (int i = 0; i < size_; ++i) {
        if constexpr (std::is_same_v<T, double>) {
          x[i] = columns.real(i, j);
        } else {
          x[i] = columns(i, j);
        }
      }
      isTransposed ? solveTransposed(x) : solve(x);
      for (int i = 0; i < size_; ++i) {
        columns.real(i, j) = std::real(x[i]);
        columns.imaginary(i, j) = std::imag(x[i]);
      }
    }
    return columns;
  }

 private:
  T* row(int i) { return upper_.data() + static_cast<std::size_t>(i) * size_; }

  int size_;
  std::vector<T> upper_, multipliers_;
  std::vector<bool> isSwapped_;
};

}  // namespace

HessenbergModel::HessenbergModel(const ReducedModel& given) {
  const Balancing balanced(given);
  const ReducedModel& model = balanced.model;
  u_ = orthogonalFactorOf(model.E);
  z_ = DenseMatrix::identity(model.A.rows());
  const int size = model.A.rows();
  const int first = 1;
  DenseMatrix E = u_.adjoint() * model.E, A = u_.adjoint() * model.A;
  int info = 0;
  dgghrd_("V", "V", &size, &first, &size, A.data(), &size, E.data(), &size, u_.data(), &size,
          z_.data(), &size, &info, 1, 1);
  model_ = {E, A, u_.adjoint() * model.B, model.C * z_};
  u_ = withRowsScaled(balanced.rows, u_);
  z_ = withRowsScaled(balanced.columns, z_);
  rowsOfE_ = E.adjoint();
  rowsOfA_ = A.adjoint();
}

std::pair<ComplexMatrix, ComplexMatrix> HessenbergModel::solveAt(
    const InterpolationPoint& point) const {
  const auto solveWith = [&](auto shift) {
    HessenbergFactors<decltype(shift)> factors(rowsOfE_, rowsOfA_, shift);
    return std::pair(factors.solved(model_.B * point.b, false),
                     conjugateOf(factors.solved(model_.C.adjoint() * point.c, true)));
  };
  return point.isComplex() ? solveWith(point.shift) : solveWith(point.shift.real());
}

ComplexMatrix HessenbergModel::transferFunction(std::complex<double> s) const {
  return model_.C * HessenbergFactors<std::complex<double>>(rowsOfE_, rowsOfA_, s)
                        .solved(asComplex(model_.B), false);
}

}  // namespace RBiCG::Details
