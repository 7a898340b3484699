#include "DenseChecks.hpp"

#include <dense/BelosSmallEigenproblems.hpp>

#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

// G(s) is the sum of c b / (s - pole).
struct Mode {
  Complex pole;
  ComplexMatrix c;  // A column.
  ComplexMatrix b;  // A row.
};

std::vector<Mode> modesOf(const ReducedModel& model) {
  const auto pairs = Belos::Details::nearestOrigin(model.A, model.E, model.A.rows());
  const auto promoted = [](const DenseMatrix& real) { return ComplexMatrix{real, 0.0 * real}; };
  std::vector<Mode> modes;
  for (int first = 0; first < pairs.count(); first = static_cast<int>(modes.size())) {
    const bool isPair = pairs.values[first].imag() != 0;
    for (const double sign : isPair ? std::vector{1.0, -1.0} : std::vector{0.0}) {
      const int second = isPair ? first + 1 : first;
      const ComplexMatrix x{pairs.right.colRange(first), sign * pairs.right.colRange(second)};
      const ComplexMatrix yAdjoint{pairs.left.colRange(first).adjoint(),
                                   -sign * pairs.left.colRange(second).adjoint()};
      const Complex factor = 1.0 / (yAdjoint * (promoted(model.E) * x))(0);
      const ComplexMatrix scale{DenseMatrix(1, 1, factor.real()), DenseMatrix(1, 1, factor.imag())};
      modes.push_back({{pairs.values[first].real(), sign * pairs.values[first].imag()},
                       promoted(model.C) * x * scale,
                       yAdjoint * promoted(model.B)});
    }
  }
  return modes;
}

ComplexMatrix plainTranspose(const ComplexMatrix& m) {
  return {m.real.adjoint(), m.imaginary.adjoint()};
}

Complex responseOf(const std::vector<Mode>& modes, Complex s, int output, int input) {
  Complex sum = 0;
  for (const Mode& mode : modes) sum += mode.c(output) * mode.b(0, input) / (s - mode.pole);
  return sum;
}

}  // namespace

DenseMatrix gathered(const MultiVector<double>& vectors) {
  const Map& map = *vectors.getMap();
  DenseMatrix own(static_cast<int>(vectors.getGlobalLength()),
                  static_cast<int>(vectors.getNumVectors()));
  for (int j = 0; j < own.cols(); ++j) {
    const auto column = vectors.getData(j);
    for (int i = 0; i < localSize(map); ++i)
      own(static_cast<int>(map.getGlobalElement(i)), j) = column[i];
  }
  DenseMatrix all = own;
  Teuchos::reduceAll(*map.getComm(), Teuchos::REDUCE_SUM, own.size(), own.data(), all.data());
  return all;
}

ReducedModel densified(const LinearModel& model) {
  const auto map = model.A->getRowMap();
  MultiVector<double> identity(map, map->getGlobalNumElements());
  for (int i = 0; i < localSize(*map); ++i)
    identity.replaceLocalValue(i, map->getGlobalElement(i), 1);
  const auto dense = [&](const Teuchos::RCP<const CrsMatrix<double>>& matrix) {
    MultiVector<double> columns(identity, Teuchos::Copy);
    if (!matrix.is_null()) matrix->apply(identity, columns);
    return gathered(columns);
  };
  return {dense(model.E), dense(model.A), gathered(*model.B),
          gathered(*model.CTransposed).adjoint()};
}

LinearModel distributed(const ReducedModel& model) {
  const auto map = blockMap(model.A.rows());
  const auto sparse = [&](const DenseMatrix& matrix) {
    return matrixOf(map, false,
                    [&](int i) {
                      Row row;
                      for (int j = 0; j < matrix.cols(); ++j) {
                        if (matrix(i, j) != 0) row.emplace_back(j, matrix(i, j));
                      }
                      return row;
                    })
        .real;
  };
  const auto tall = [&](const DenseMatrix& matrix) {
    const auto vectors = VectorParts::zeros(map, matrix.cols(), false).real;
    for (int j = 0; j < matrix.cols(); ++j) {
      for (int i = 0; i < localSize(*map); ++i)
        vectors->replaceLocalValue(i, j, matrix(static_cast<int>(map->getGlobalElement(i)), j));
    }
    return vectors;
  };
  return {sparse(model.E), sparse(model.A), tall(model.B), tall(model.C.adjoint()), model.D};
}

double optimalityDefect(const ReducedModel& full, const ReducedModel& reduced) {
  double worst = 0;
  const auto compare = [&](const ComplexMatrix& approximate, const ComplexMatrix& exact) {
    const double error = (approximate - exact).norm() / exact.norm();
    worst = std::isnan(error) ? HUGE_VAL : std::max(worst, error);
  };
  const std::vector<Mode> modes = modesOf(reduced);
  for (const Mode& mode : modes) {
    if (mode.pole.imag() > 0) continue;
    const ComplexMatrix b = plainTranspose(mode.b);
    const ComplexMatrix c = plainTranspose(mode.c);
    const ComplexMatrix g = full.transferFunction(-mode.pole);
    compare(reduced.transferFunction(-mode.pole) * b, g * b);
    compare(c * reduced.transferFunction(-mode.pole), c * g);
    compare(c * reduced.derivative(-mode.pole) * b, c * full.derivative(-mode.pole) * b);
  }
  return static_cast<int>(modes.size()) == reduced.A.rows() ? worst : HUGE_VAL;
}

double relativeH2Error(const ReducedModel& full, const ReducedModel& reduced, double low,
                       double high) {
  const std::vector<Mode> g = modesOf(full);
  const std::vector<Mode> r = modesOf(reduced);
  double error = 0;
  double whole = 0;
  // The steps in log w resolve a damping of half a percent.
  for (double frequency = std::max(low, 5e-5); frequency < high; frequency *= 1.002) {
    for (int entry = 0; entry < full.C.rows() * full.B.cols(); ++entry) {
      const int output = entry % full.C.rows(), input = entry / full.C.rows();
      const Complex exact = responseOf(g, {0, frequency}, output, input);
      error += frequency * std::norm(exact - responseOf(r, {0, frequency}, output, input));
      whole += frequency * std::norm(exact);
    }
  }
  return std::sqrt(error / whole);
}

}  // namespace RBiCG::Testing
