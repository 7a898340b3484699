#include "models/SchurForm.hpp"

// Teuchos does not wrap it. The last two are the lengths of Fortran's strings.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" void dtrsyl_(const char* trana, const char* tranb, const int* sign, const int* m,
                        const int* n, const double* a, const int* lda, const double* b,
                        const int* ldb, double* c, const int* ldc, double* scale, int* info,
                        std::size_t, std::size_t);

namespace RBiCG::Details {

SchurForm::SchurForm(const ReducedModel& model, double rate)
    : shifted_(rate * model.E - model.A),
      triangle_(shifted_.solve(model.E)),
      vectors_(model.A.rows(), model.A.rows()) {
  if (!triangle_.isFinite()) return;
  const int size = triangle_.rows();
  std::vector<double> real(size), imaginary(size), work(Belos::Details::lapackWorkSize(size));
  int numSorted = 0, info = 0;
  Teuchos::LAPACK<int, double>().GEES('V', size, triangle_.data(), size, &numSorted, real.data(),
                                      imaginary.data(), vectors_.data(), size, work.data(),
                                      static_cast<int>(work.size()), nullptr, nullptr, &info);
  for (int j = 0; j < size && info == 0; ++j)
    poles_.push_back(rate - 1.0 / std::complex(real[j], std::abs(imaginary[j])));
}

// With those poles first in the triangle T, and T11 R - R T22 = T12, the rows of [I R] span the
// left subspace.
std::pair<DenseMatrix, DenseMatrix> SchurForm::subspacesNear(std::complex<double> pole,
                                                             int count) const {
  const int size = triangle_.rows(), minusOne = -1;
  const DenseMatrix failed(size, count, NAN);
  if (poles_.empty()) return {failed, failed};
  std::vector<std::pair<double, int>> distances(size);
  for (int j = 0; j < size; ++j) distances[j] = {std::abs(poles_[j] - pole), j};
  std::sort(distances.begin(), distances.end());
  std::vector<int> isChosen(size);
  for (int j = 0; j < count; ++j) isChosen[distances[j].second] = 1;

  DenseMatrix T = triangle_, Q = vectors_;
  std::vector<double> real(size), imaginary(size), work(size);
  double unused = 0, scale = 1;
  int unusedWork = 0, info = 0;
  Teuchos::LAPACK<int, double>().TRSEN('N', 'V', isChosen.data(), size, T.data(), size, Q.data(),
                                       size, real.data(), imaginary.data(), &count, &unused,
                                       &unused, work.data(), size, &unusedWork, 1, &info);
  if (info != 0) return {failed, failed};
  const int rest = size - count;
  DenseMatrix R = T.block(0, count, count, rest);
  if (rest > 0)
    dtrsyl_("N", "N", &minusOne, &count, &rest, T.data(), &size, &T(count, count), &size, R.data(),
            &count, &scale, &info, 1, 1);
  const DenseMatrix left = scale * Q.colRange(0, count) + Q.colRange(count, rest) * R.adjoint();
  return {Q.colRange(0, count), orthogonalFactorOf(shifted_.solve(orthogonalFactorOf(left), true))};
}

}  // namespace RBiCG::Details
