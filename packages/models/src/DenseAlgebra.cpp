#include "models/DenseAlgebra.hpp"

// Teuchos does not wrap these. The last arguments are the lengths of Fortran's strings.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dgesdd_(const char* jobz, const int* m, const int* n, double* a, const int* lda, double* s,
             double* u, const int* ldu, double* vt, const int* ldvt, double* work, const int* lwork,
             int* iwork, int* info, std::size_t);
void dsygvd_(const int* itype, const char* jobz, const char* uplo, const int* n, double* a,
             const int* lda, double* b, const int* ldb, double* w, double* work, const int* lwork,
             int* iwork, const int* liwork, int* info, std::size_t, std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace RBiCG::Details {
namespace {

using Belos::Details::lapackWorkSize;
using Lapack = Teuchos::LAPACK<int, double>;

// Overwrites the matrix with R and the reflectors, and returns their factors.
std::vector<double> reflect(DenseMatrix& matrix) {
  std::vector<double> factors(matrix.cols()), work(lapackWorkSize(matrix.cols()));
  int info = 0;
  if (matrix.size() > 0)
    Lapack().GEQRF(matrix.rows(), matrix.cols(), matrix.data(), matrix.rows(), factors.data(),
                   work.data(), static_cast<int>(work.size()), &info);
  return factors;
}

}  // namespace

LuFactors::LuFactors(DenseMatrix matrix) : factors_(std::move(matrix)), pivots_(factors_.rows()) {
  const int size = factors_.rows();
  if (size > 0) Lapack().GETRF(size, size, factors_.data(), size, pivots_.data(), &info_);
}

DenseMatrix LuFactors::solve(DenseMatrix columns, bool isTransposed) const {
  if (info_ != 0) return {columns.rows(), columns.cols(), NAN};
  const int size = factors_.rows();
  int info = 0;
  if (columns.size() > 0)
    Lapack().GETRS(isTransposed ? 'T' : 'N', size, columns.cols(), factors_.data(), size,
                   pivots_.data(), columns.data(), size, &info);
  return columns;
}

DenseMatrix orthogonalFactorOf(DenseMatrix matrix) {
  const std::vector<double> factors = reflect(matrix);
  std::vector<double> work(lapackWorkSize(matrix.cols()));
  int info = 0;
  if (matrix.size() > 0)
    Lapack().ORGQR(matrix.rows(), matrix.cols(), matrix.cols(), matrix.data(), matrix.rows(),
                   factors.data(), work.data(), static_cast<int>(work.size()), &info);
  return matrix;
}

DenseMatrix triangularFactorOf(DenseMatrix matrix) {
  reflect(matrix);
  DenseMatrix r(std::min(matrix.rows(), matrix.cols()), matrix.cols());
  for (int j = 0; j < r.cols(); ++j) {
    for (int i = 0; i < std::min(j + 1, r.rows()); ++i) r(i, j) = matrix(i, j);
  }
  return r;
}

Belos::Details::Svd<double> svdOf(DenseMatrix matrix) {
  const int rows = matrix.rows(), cols = matrix.cols(), rank = std::min(rows, cols);
  if (rank == 0 || !matrix.isFinite()) return Belos::Details::singularValueDecomposition(matrix);
  const DenseMatrix given = matrix;
  DenseMatrix left(rows, rank), rightTransposed(rank, cols);
  std::vector<double> values(rank), work(4 * rank * rank + lapackWorkSize(rows + cols));
  std::vector<int> integerWork(8 * static_cast<std::size_t>(rank));
  const auto workSize = static_cast<int>(work.size());
  int info = 0;
  dgesdd_("S", &rows, &cols, matrix.data(), &rows, values.data(), left.data(), &rows,
          rightTransposed.data(), &rank, work.data(), &workSize, integerWork.data(), &info, 1);
  if (info != 0) return Belos::Details::singularValueDecomposition(given);
  return {left, values, rightTransposed.adjoint()};
}

DenseMatrix pseudoInverseOf(const DenseMatrix& matrix) {
  // Unit columns, for the solutions at different shifts differ by orders of magnitude.
  const DenseMatrix unit = Belos::Details::columnNormalizer(matrix.adjoint() * matrix);
  return unit * svdOf(matrix * unit).truncated(Belos::Details::kEpsilon<double>).pseudoInverse();
}

Eigenpairs eigenpairsOf(DenseMatrix matrix) {
  const int size = matrix.rows();
  if (size == 0 || !matrix.isFinite()) return {};
  Eigenpairs pairs{{}, DenseMatrix(size, size), DenseMatrix(size, size)};
  std::vector<double> real(size), imaginary(size), work(2 * std::size_t(lapackWorkSize(size)));
  int info = 0;
  Lapack().GEEV('V', 'V', size, matrix.data(), size, real.data(), imaginary.data(),
                pairs.left.data(), size, pairs.right.data(), size, work.data(),
                static_cast<int>(work.size()), &info);
  if (info != 0) return {};
  for (int j = 0; j < size; ++j) pairs.values.emplace_back(real[j], imaginary[j]);
  return pairs;
}

Eigenpairs symmetricEigenpairsOf(DenseMatrix F, DenseMatrix G) {
  const int size = F.rows(), kind = 1;
  std::vector<double> values(size), work(2 * size * size + lapackWorkSize(size));
  std::vector<int> integerWork(5 * size + 3);
  const auto workSize = static_cast<int>(work.size());
  const auto integerWorkSize = static_cast<int>(integerWork.size());
  int info = 0;
  dsygvd_(&kind, "V", "L", &size, F.data(), &size, G.data(), &size, values.data(), work.data(),
          &workSize, integerWork.data(), &integerWorkSize, &info, 1, 1);
  return info == 0 ? Eigenpairs{{values.begin(), values.end()}, F, F} : Eigenpairs();
}

double leastEigenvalueOf(DenseMatrix matrix, double ceiling) {
  const int size = matrix.rows();
  DenseMatrix lowered = matrix - ceiling * DenseMatrix::identity(size);
  int info = 0;
  Lapack().POTRF('L', size, lowered.data(), size, &info);
  if (info == 0) return ceiling;
  std::vector<double> values(size), work(lapackWorkSize(size));
  Lapack().SYEV('N', 'L', size, matrix.data(), size, values.data(), work.data(),
                static_cast<int>(work.size()), &info);
  return std::min(values.front(), ceiling);
}

}  // namespace RBiCG::Details
