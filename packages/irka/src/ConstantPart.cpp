#include "ConstantPart.hpp"

#include <RBiCG_HostColumns.hpp>
#include <RBiCG_TpetraKernels.hpp>

#include "InnerSolves.hpp"
#include "Sentence.hpp"
#include "SmallMatrices.hpp"

namespace RBiCG::Details {
namespace {

// The algebraic equations must hold to nearly all digits, or a trace of the constant would stay.
constexpr double kLimitTolerance = 1e-13;
// Between the rates at which G is compared.
constexpr double kRateStep = 100;

// A mass matrix with its diagonal scaled to 1 is so well conditioned that a few steps of the
// minimal residual method solve with it. No singular matrix lets them.
bool isPlainlyRegular(const CrsMatrix<double>& E) {
  constexpr int kMostSteps = 100;
  // A random vector has more than this in any one direction.
  const double small = 1e-2 / std::sqrt(static_cast<double>(E.getGlobalNumRows()));
  Tpetra::Vector<double> inverse(E.getRowMap()), r(E.getRowMap()), z(E.getRowMap()),
      image(E.getRowMap());
  E.getLocalDiagCopy(inverse);
  inverse.reciprocal(inverse);
  if (!std::isfinite(inverse.norm1())) return false;
  TpetraKernels<double>::randomize(r, 1);
  const double goal = small * r.norm2();
  for (int step = 0; step < kMostSteps; ++step) {
    E.apply(r, z);
    image.elementWiseMultiply(1, inverse, z, 0);
    const double square = image.dot(image);
    if (!(square > 0)) return false;
    r.update(-image.dot(r) / square, image, 1);
    if (r.norm2() < goal) return true;
  }
  return false;
}

struct Probe {
  double gain = 0;  // Of G in a mixed direction; 0 if that is rounding error.
  double sizeOfV = 0, sizeOfW = 0;
};

std::optional<Probe> probeAt(double rate, Pencil& pencil, SolverPool& pool) {
  // Over the product of the norms.
  constexpr double kRounding = 1e-11;
  InterpolationPoint point = pointsAt({rate}, pencil).front();
  const PartsSolver::System system = point.system(pencil);
  if (!trySolve(pencil, rate, system, pool, kLimitTolerance)) return std::nullopt;
  const double gain =
      std::abs(dot(system.c, system.x) + dot(system.y, residualOf(system.A, system.x, system.b)));
  const Probe probe{gain, normOf(point.v), normOf(point.w)};
  const bool isNoise = gain < kRounding * std::min(normOf(system.c) * probe.sizeOfV,
                                                   normOf(system.b) * probe.sizeOfW);
  return isNoise ? Probe{0, probe.sizeOfV, probe.sizeOfW} : probe;
}

// For all inputs, or all outputs. The term in 1 / s cancels between two rates.
Teuchos::RCP<Tall> limitOfStates(double rate, bool isDual, Pencil& pencil, SolverPool& pool) {
  const Tall& ports = isDual ? pencil.CTransposed() : pencil.B();
  const VectorParts sides = toParts(ports);
  const auto limit = Teuchos::rcp(new Tall(pencil.map(), ports.getNumVectors()));
  for (const auto& [factor, weight] : {std::pair{1.0, -1.0}, {2.0, 2.0}}) {
    const MatrixParts matrix = pencil.at(factor * rate);
    for (int j = 0; j < sides.count(); ++j) {
      const VectorParts x = VectorParts::zeros(pencil.map(), 1, false), y = x.copy(),
                        none = x.copy();
      if (!trySolve(
              pencil, factor * rate,
              {matrix, x, isDual ? none : sides.column(j), y, isDual ? sides.column(j) : none},
              pool, kLimitTolerance))
        throw InnerSolveError(sentence("G tends to a constant, but the solve for it at s = ",
                                       factor * rate, " does not converge"));
      limit->getVectorNonConst(j)->update(weight, *(isDual ? y : x).real, 1);
    }
  }
  return limit;
}

DenseMatrix takeOutAt(double rate, bool isDual, Pencil& pencil, SolverPool& pool) {
  const auto limit = limitOfStates(rate, isDual, pencil, pool);
  const DenseMatrix D =
      isDual ? transposeTimes(*limit, pencil.B()) : transposeTimes(pencil.CTransposed(), *limit);
  const auto ports = times(pencil.A(), *limit, isDual ? Teuchos::TRANS : Teuchos::NO_TRANS);
  ports->update(1, isDual ? pencil.CTransposed() : pencil.B(), 1);
  isDual ? pencil.setCTransposed(ports) : pencil.setB(ports);
  return D;
}

}  // namespace

DenseMatrix takeOutConstantPart(Pencil& pencil, SolverPool& pool) {
  // The rows' sums can miss fast poles that the algebraic equations make, so the rate rises until
  // G follows a power of s this closely.
  constexpr int kMostProbes = 6;
  constexpr double kSettledPower = 1e-5, kRoughPower = 0.1;
  if (isPlainlyRegular(pencil.E())) return {};
  double rate = kRateStep * kRateStep * pencil.fastestRate();
  std::optional<Probe> before = probeAt(rate, pencil, pool);
  for (int count = 1; before && before->gain > 0 && count < kMostProbes; ++count) {
    const std::optional<Probe> probe = probeAt(rate *= kRateStep, pencil, pool);
    if (!probe || probe->gain == 0) break;
    const auto powerOf = [](double after, double first) {
      return std::log(after / first) / std::log(kRateStep);
    };
    const double power = powerOf(probe->gain, before->gain);
    if (power < kRoughPower - 1) break;
    if (power > 1 - kRoughPower && std::abs(power - std::round(power)) < kRoughPower) {
      throw InputError(sentence("the transfer function is improper: G grows with s, like ",
                                probe->gain / std::pow(rate, std::round(power)),
                                power > 1 + kRoughPower ? sentence(" s^", std::round(power)) : " s",
                                ", as it does at a port with an inductor in series or a capacitor "
                                "across it. It has no H2 norm, and "
                                "IRKA cannot reduce it. Take that element out of the model, or "
                                "exchange the inputs and the outputs"));
    }
    if (std::abs(power) < kSettledPower) {
      const bool doesVGrow = powerOf(probe->sizeOfV, before->sizeOfV) > kRoughPower;
      if (!doesVGrow || powerOf(probe->sizeOfW, before->sizeOfW) < kRoughPower)
        return takeOutAt(rate, doesVGrow, pencil, pool);
      throw InputError(
          "G tends to a constant that cannot be split off, since the states grow with s from the "
          "inputs and from the outputs. Lower the index of the model");
    }
    before = probe;
  }
  return {};
}

}  // namespace RBiCG::Details
