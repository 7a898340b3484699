#include "kernels/Pack.hpp"
#include "surrogate/SolvableModel.hpp"

namespace RBiCG::Details {
namespace {

// E is the identity, and A has a block [a b; -b a] for each pair of poles a + i b and a - i b.
class ModalForm final : public SolvableModel {
 public:
  // With the eigenvectors X: s E - A = (rate E - A) X (rate - Lambda)^-1 (s - Lambda) X^-1.
  ModalForm(const ReducedModel& model, const Modes& modes, double rate) {
    const int count = model.A.rows();
    right = DenseMatrix(count, count);
    int j = 0;
    for (const Mode& mode : modes) {
      poles_.push_back(mode.pole);
      right.setBlock(0, j++, mode.right.real);
      if (mode.isComplex()) right.setBlock(0, j++, mode.right.imaginary);
    }
    const DenseMatrix inverse =
        LuFactors((rate * model.E - model.A) * right).solve(DenseMatrix::identity(count));
    const DenseMatrix test = rate * inverse - timesA(inverse);
    B = test * model.B;
    C = model.C * right;
    left = test.adjoint();
    balanceInputsAndOutputs();
  }

  void solve(std::complex<double> s, ComplexMatrix& primary, ComplexMatrix& dual) const override {
    const auto inverseOf = [](std::complex<double> z) { return std::conj(z) / std::norm(z); };
    int i = 0;
    for (const std::complex<double> pole : poles_) {
      const std::complex<double> inverse = inverseOf(s - pole);
      if (pole.imag() == 0) {
        for (ComplexMatrix* x : {&primary, &dual}) {
          for (int j = 0; j < x->real.cols(); ++j) set(*x, i, j, times(inverse, (*x)(i, j)));
        }
        ++i;
        continue;
      }
      const std::complex<double> both = times(inverse, inverseOf(s - std::conj(pole)));
      const std::complex<double> own = times(s - pole.real(), both);
      for (ComplexMatrix* x : {&primary, &dual}) {
        const std::complex<double> other = (x == &dual ? -pole.imag() : pole.imag()) * both;
        for (int j = 0; j < x->real.cols(); ++j) {
          const std::complex<double> first = (*x)(i, j), second = (*x)(i + 1, j);
          set(*x, i, j, times(own, first) + times(other, second));
          set(*x, i + 1, j, times(own, second) - times(other, first));
        }
      }
      i += 2;
    }
  }

  std::pair<DenseMatrix, DenseMatrix> imagesOf(const DenseMatrix& X) const override {
    return {X, timesA(X)};
  }

 private:
  static void set(ComplexMatrix& x, int i, int j, std::complex<double> value) {
    x.real(i, j) = value.real();
    x.imaginary(i, j) = value.imag();
  }

  DenseMatrix timesA(const DenseMatrix& X) const {
    DenseMatrix product(X.rows(), X.cols());
    for (int j = 0; j < X.cols(); ++j) {
      int i = 0;
      for (const std::complex<double> pole : poles_) {
        const int last = pole.imag() != 0 ? i + 1 : i;
        product(i, j) = pole.real() * X(i, j) + pole.imag() * X(last, j);
        product(last, j) = pole.real() * X(last, j) - pole.imag() * X(i, j);
        i = last + 1;
      }
    }
    return product;
  }

  // A state's size then tells how much it matters, which orthonormal bases of the v and w need.
  void balanceInputsAndOutputs() {
    std::vector<double> factors, inverses;
    for (const std::complex<double> pole : poles_) {
      const int first = static_cast<int>(factors.size()), count = pole.imag() != 0 ? 2 : 1;
      const double ratio = std::sqrt(B.rowRange(first, count).frobeniusNorm() /
                                     C.colRange(first, count).frobeniusNorm());
      factors.insert(factors.end(), count, Belos::Details::unitFor(ratio));
      inverses.insert(inverses.end(), count, 1 / factors.back());
    }
    B = withRowsScaled(inverses, B);
    left = withColumnsScaled(left, inverses);
    C = withColumnsScaled(C, factors);
    right = withColumnsScaled(right, factors);
  }

  Shifts poles_;  // The real ones, and the upper of each pair.
};

}  // namespace

std::unique_ptr<SolvableModel> modalFormOf(const ReducedModel& model, const Modes& modes,
                                           double rate) {
  return std::make_unique<ModalForm>(model, modes, rate);
}

}  // namespace RBiCG::Details
