#include "DenseChecks.hpp"

#include <dense/BelosSmallEigenproblems.hpp>

namespace RBiCG::Testing {
namespace {

// G(s) is the sum of c b / (s - pole).
struct Mode {
  Complex pole;
  ComplexMatrix c;                // A column.
  ComplexMatrix b;                // A row.
  Complex residue = c(0) * b(0);  // From the first input to the first output.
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

Complex responseOf(const std::vector<Mode>& modes, Complex s) {
  Complex sum = 0;
  for (const Mode& mode : modes) sum += mode.residue / (s - mode.pole);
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

double relativeH2Error(const ReducedModel& full, const ReducedModel& reduced) {
  const std::vector<Mode> g = modesOf(full);
  const std::vector<Mode> r = modesOf(reduced);
  double error = 0;
  double whole = 0;
  // The steps in log w resolve a damping of half a percent.
  for (int step = -5000; step < 8000; ++step) {
    const Complex s(0, std::exp(0.002 * step));
    const Complex exact = responseOf(g, s);
    error += s.imag() * std::norm(exact - responseOf(r, s));
    whole += s.imag() * std::norm(exact);
  }
  return std::sqrt(error / whole);
}

}  // namespace RBiCG::Testing
