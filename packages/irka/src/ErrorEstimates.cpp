#include "ErrorEstimates.hpp"

#include <RBiCG_Collective.hpp>

#include "InnerSolves.hpp"
#include "models/SmallMatrices.hpp"

namespace RBiCG::Details {
namespace {

double relativeError(const ComplexMatrix& approximate, const ComplexMatrix& exact) {
  const double error = (approximate - exact).norm();
  return error == 0 ? 0 : error / exact.norm();
}

// Unlike std::max, it keeps a NaN.
void raise(double& largest, double value) {
  if (!(value <= largest) && !std::isnan(largest)) largest = value;
}

// The rates are the inner shifts or poles, by ascending magnitude.
std::vector<double> frequenciesFor(const IrkaOptions& options, const Shifts& rates, TimeAxis time) {
  double low = options.lowestFrequency > 0 ? options.lowestFrequency : options.bandLow;
  double high = options.highestFrequency > 0 ? options.highestFrequency : options.bandHigh;
  const double largest = std::abs(rates.back()) > 0 ? std::abs(rates.back()) : 1;
  if (high == 0) high = time.outerFrequency(10 * std::max(largest, time.innerFrequency(low)));
  if (low == 0)
    low = std::clamp(time.outerFrequency(std::abs(rates.front())), 1e-12 * high, high) / 10;
  std::vector<double> frequencies(options.frequencyPoints);
  const int intervals = std::max(options.frequencyPoints - 1, 1);
  for (int j = 0; j < options.frequencyPoints; ++j) {
    frequencies[j] = low * std::pow(high / low, static_cast<double>(j) / intervals);
  }
  return frequencies;
}

}  // namespace

// With the solutions V = Qv Tv and W = Qw Tw, and M = Qw^T Qv, F is the product of two tall
// matrices: [Rb Tv^-1 M^-1, Qv] [Qw, Rc Tw^-1 M^-T]^T. Its norm is that of their triangular
// factors.
void estimateBackwardError(Pencil& pencil, InterpolationPoints& points,
                           const Projection& projection, IrkaResult& result) {
  const auto& [qv, qw] = std::pair(projection.v.q, projection.w.q);
  std::vector<VectorParts> primary, dual;
  for (InterpolationPoint& point : points) {
    const auto system = point.system(pencil);
    primary.push_back(residualOf(system.A, system.x, system.b));
    dual.push_back(residualOf(system.A, system.y, system.c, true));
    raise(result.petrovGalerkinDefect,
          transposeTimes(*qw, primary.back()).norm() / normOf(system.b));
    raise(result.petrovGalerkinDefect, transposeTimes(*qv, dual.back()).norm() / normOf(system.c));
  }
  const DenseMatrix inverse = pseudoInverseOf(transposeTimes(*qw, *qv));
  const auto rb = times(*realColumns(primary), pseudoInverseOf(projection.v.r) * inverse);
  const auto rc = times(*realColumns(dual), pseudoInverseOf(projection.w.r) * inverse.adjoint());
  const DenseMatrix small = orthonormalize(realColumns({{rb}, {qv}})).r *
                            orthonormalize(realColumns({{qw}, {rc}})).r.adjoint();
  result.backwardError = ComplexMatrix{small, 0.0 * small}.norm();
}

void estimateInterpolationErrors(Pencil& pencil, InterpolationPoints& points, SolverPool& pool,
                                 double tolerance, IrkaResult& result) {
  for (std::size_t j = 0; j < points.size(); ++j) {
    InterpolationPoint& point = points[j];
    // A solve that falls short leaves vectors that are no worse than those it was given.
    const auto system = point.system(pencil);
    pool.solve(static_cast<int>(j), point.shift, system,
               std::max(tolerance, attainableFor(pencil, point.shift, system)));
    const ComplexMatrix g = result.model.transferFunction(point.shift);
    const ComplexMatrix bw = transposeTimes(pencil.B(), point.w);
    raise(result.valueError,
          relativeError(g * point.b, transposeTimes(pencil.CTransposed(), point.v)));
    raise(result.valueError,
          relativeError(transposeOf(g) * point.c, {bw.real, -1.0 * bw.imaginary}));

    const std::complex<double> exact = -dot(point.w, times(pencil.E(), point.v));
    const auto reduced = transposeOf(point.c) * result.model.derivative(point.shift) * point.b;
    raise(result.derivativeError, std::abs(reduced(0) - exact) / std::abs(exact));
  }
}

void compareResponses(Pencil& pencil, const DenseMatrix& D, const IrkaOptions& options,
                      const Shifts& rates, PartsSolver& solver, IrkaResult& result) {
  FrequencyResponse& response = result.response;
  response.frequencies = frequenciesFor(options, rates, pencil.time());
  const VectorParts inputs = toParts(pencil.B());
  const VectorParts states = VectorParts::zeros(pencil.map(), pencil.numInputs(), true);
  int numFailed = 0;
  for (const double frequency : response.frequencies) {
    const std::complex<double> s(0, pencil.time().innerFrequency(frequency));
    const MatrixParts matrix = pencil.at(s);
    bool isSolved = true;
    for (int j = 0; j < pencil.numInputs() && isSolved; ++j) {
      try {
        const SystemResult solve = solver.solve({matrix, states.column(j), inputs.column(j)});
        result.setupSeconds += solve.setupSeconds;
        isSolved =
            solve.status == Belos::SolveStatus::Converged || solve.cause == FailureCause::Rounding;
      } catch (const InputError&) {
        isSolved = false;  // A pole on the imaginary axis gives a zero pivot.
      }
    }
    ComplexMatrix full = pencil.time().gainAt(s) * transposeTimes(pencil.CTransposed(), states);
    if (D.size() > 0) full.real = full.real + D;
    const ComplexMatrix reduced = result.model.transferFunction(pencil.time().outer(s));
    response.full.push_back(isSolved ? full.norm() : NAN);
    response.reduced.push_back(reduced.norm());
    response.error.push_back(isSolved ? (full - reduced).norm() : NAN);
    numFailed += isSolved ? 0 : 1;
  }
  if (numFailed == 0) return;
  result.notes.push_back("The full model's response is missing at " + std::to_string(numFailed) +
                         " frequencies, where its solves did not converge.");
}

}  // namespace RBiCG::Details
