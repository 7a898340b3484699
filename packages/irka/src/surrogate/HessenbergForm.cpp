#include "kernels/Pack.hpp"
#include "models/SmallBalancing.hpp"
#include "surrogate/SolvableModel.hpp"

// Teuchos does not wrap it. The last two are the lengths of Fortran's strings.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" void dgghd3_(const char* compq, const char* compz, const int* n, const int* ilo,
                        const int* ihi, double* a, const int* lda, double* b, const int* ldb,
                        double* q, const int* ldq, double* z, const int* ldz, double* work,
                        const int* lwork, int* info, std::size_t, std::size_t);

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

  // solve() or solveTransposed() for each column. At a real shift they must be real.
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

// A is upper Hessenberg and E triangular, by transformations that are orthogonal after a scaling.
class HessenbergForm final : public SolvableModel {
 public:
  explicit HessenbergForm(const ReducedModel& given) {
    const SmallBalancing balanced(given);
    const ReducedModel& model = balanced.model;
    const int count = model.A.rows(), first = 1;
    left = orthogonalFactorOf(model.E);
    right = DenseMatrix::identity(count);
    e_ = left.adjoint() * model.E;
    a_ = left.adjoint() * model.A;
    constexpr int kBlocksOfWork = 6;
    const int workSize = kBlocksOfWork * Belos::Details::lapackWorkSize(count);
    std::vector<double> work(workSize);
    int info = 0;
    if (count > 0)
      dgghd3_("V", "V", &count, &first, &count, a_.data(), &count, e_.data(), &count, left.data(),
              &count, right.data(), &count, work.data(), &workSize, &info, 1, 1);
    B = left.adjoint() * model.B;
    C = model.C * right;
    left = withRowsScaled(balanced.rows, left);
    right = withRowsScaled(balanced.columns, right);
    rowsOfE_ = e_.adjoint();
    rowsOfA_ = a_.adjoint();
  }

  void solve(std::complex<double> s, ComplexMatrix& primary, ComplexMatrix& dual) const override {
    const auto solveWith = [&](auto shift) {
      HessenbergFactors<decltype(shift)> factors(rowsOfE_, rowsOfA_, shift);
      primary = factors.solved(primary, false);
      dual = factors.solved(dual, true);
    };
    s.imag() != 0 ? solveWith(s) : solveWith(s.real());
  }

  std::pair<DenseMatrix, DenseMatrix> imagesOf(const DenseMatrix& X) const override {
    return {e_ * X, a_ * X};
  }

 private:
  DenseMatrix e_, a_;
  DenseMatrix rowsOfE_, rowsOfA_;  // Transposed, since the elimination goes by rows.
};

}  // namespace

std::unique_ptr<SolvableModel> hessenbergFormOf(const ReducedModel& model) {
  return std::make_unique<HessenbergForm>(model);
}

}  // namespace RBiCG::Details
