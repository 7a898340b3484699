#include "ConstantPart.hpp"

#include <RBiCG_HostColumns.hpp>
#include <RBiCG_TpetraKernels.hpp>
#include <map>

#include "InnerSolves.hpp"
#include "Sentence.hpp"
#include "models/SmallMatrices.hpp"

namespace RBiCG::Details {
namespace {

// The algebraic equations must hold to nearly all digits, or a trace of the constant would stay.
constexpr double kLimitTolerance = 1e-13;
// Between the rates at which G is compared.
constexpr double kRateStep = 100;

struct Probe {
  double gain = 0;  // Of G in a mixed direction; 0 if that is rounding error.
  double sizeOfV = 0, sizeOfW = 0;
};

std::optional<Probe> probeAt(double rate, Pencil& pencil, SolverPool& pool) {
  // Over the product of the norms.
  constexpr double kRounding = 1e-11;
  InterpolationPoint point = pointsAt({rate}, pencil).front();
  const PartsSolver::System system = point.system(pencil);
  if (!trySolveHard(pencil, rate, system, pool, kLimitTolerance)) return std::nullopt;
  const double gain =
      std::abs(dot(system.c, system.x) + dot(system.y, residualOf(system.A, system.x, system.b)));
  const Probe probe{gain, normOf(point.v), normOf(point.w)};
  const bool isNoise = gain < kRounding * std::min(normOf(system.c) * probe.sizeOfV,
                                                   normOf(system.b) * probe.sizeOfW);
  return isNoise ? Probe{0, probe.sizeOfV, probe.sizeOfW} : probe;
}

// For all inputs, or all outputs. The terms in 1 / s and 1 / s^2 cancel between three rates.
Teuchos::RCP<Tall> limitOfStates(double rate, bool isDual, Pencil& pencil, SolverPool& pool) {
  const Tall& ports = isDual ? pencil.CTransposed() : pencil.B();
  const VectorParts sides = toParts(ports);
  const auto limit = Teuchos::rcp(new Tall(pencil.map(), ports.getNumVectors()));
  for (const auto& [factor, weight] : {std::pair{1.0, 1.0 / 3}, {2.0, -2.0}, {4.0, 8.0 / 3}}) {
    const MatrixParts matrix = pencil.at(factor * rate);
    for (int j = 0; j < sides.count(); ++j) {
      const VectorParts x = VectorParts::zeros(pencil.map(), 1, false), y = x.copy(),
                        none = x.copy();
      if (!trySolveHard(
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
  return pencil.portUnits().appliedTo(D);
}

// Of the strongest input and output.
double inUsersUnits(double gain, const Pencil& pencil) {
  const auto& [inputs, outputs] = pencil.portUnits();
  return gain * *std::max_element(inputs.begin(), inputs.end()) *
         *std::max_element(outputs.begin(), outputs.end());
}

}  // namespace

// A mass matrix with its diagonal scaled to 1 is so well conditioned that conjugate gradients soon
// solve with it. No singular matrix lets them.
bool isPlainlyRegular(const CrsMatrix<double>& E) {
  constexpr int kMostSteps = 200;
  // The square of a share that a random vector has more than in any one direction.
  const double small = 1e-6 / static_cast<double>(E.getGlobalNumRows());
  using Vector = Tpetra::Vector<double>;
  Vector scales(E.getRowMap()), r(E.getRowMap()), scaled(E.getRowMap()), product(E.getRowMap());
  E.getLocalDiagCopy(scales);
  {
    const HostColumns<double> entries(scales);
    for (int i = 0; i < entries.length(); ++i)
      entries[0][i] = 1 / std::sqrt(std::abs(entries[0][i]));
  }
  if (!std::isfinite(scales.norm1())) return false;
  TpetraKernels<double>::randomize(r, 1);
  Vector p(r, Teuchos::Copy);
  const double first = r.dot(r);
  double square = first;
  for (int step = 0; step < kMostSteps && square > small * first; ++step) {
    scaled.elementWiseMultiply(1, scales, p, 0);
    E.apply(scaled, product);
    r.elementWiseMultiply(-square / scaled.dot(product), scales, product, 1);
    const double before = std::exchange(square, r.dot(r));
    p.update(1, r, square / before);
  }
  return square <= small * first;
}

DenseMatrix takeOutConstantPart(Pencil& pencil, SolverPool& pool, std::vector<std::string>& notes) {
  // The rows' sums can miss fast poles that the algebraic equations make, so the rate rises until
  // G follows a power of s this closely.
  constexpr int kMostProbes = 6, kLowestLevel = -2;
  constexpr double kSettledPower = 1e-5, kRoughPower = 0.1;
  double rate = kRateStep * kRateStep * pencil.fastestRate();
  std::map<int, std::optional<Probe>> probes;
  int level = 0;
  const auto probeAbove = [&](int steps) {
    if (probes.count(level + steps) == 0)
      probes[level + steps] = probeAt(rate * std::pow(kRateStep, steps), pencil, pool);
    return probes[level + steps];
  };
  // Where the states grow with s, rounding can bar the solves at such rates.
  for (; level > kLowestLevel && !(probeAbove(0) && (probeAbove(0)->gain == 0 || probeAbove(1)));
       --level)
    rate /= kRateStep;
  std::optional<Probe> before = probeAbove(0);
  for (int count = 1; before && before->gain > 0 && count < kMostProbes; ++count) {
    const std::optional<Probe> probe = probeAbove(1);
    ++level;
    rate *= kRateStep;
    if (!probe) break;
    if (probe->gain == 0) return {};
    const auto powerOf = [](double after, double first) {
      return std::log(after / first) / std::log(kRateStep);
    };
    const double power = powerOf(probe->gain, before->gain);
    if (power < kRoughPower - 1) {
      // G follows 1 / s from about ten times its fastest pole on.
      if (count > 1) pencil.includeRate(rate / (10 * kRateStep));
      return {};
    }
    if (power > 1 - kRoughPower && std::abs(power - std::round(power)) < kRoughPower) {
      throw InputError(
          sentence("the transfer function is improper: G grows with s, like ",
                   inUsersUnits(probe->gain, pencil) / std::pow(rate, std::round(power)),
                   power > 1 + kRoughPower ? sentence(" s^", std::round(power)) : " s",
                   ", as it does at a port with an inductor in series or a capacitor "
                   "across it. It has no H2 norm, and "
                   "IRKA cannot reduce it. Take that element out of the model, or "
                   "exchange the inputs and the outputs"));
    }
    if (std::abs(power) < kSettledPower) {
      const bool doesVGrow = powerOf(probe->sizeOfV, before->sizeOfV) > kRoughPower;
      // Rounding errors grow with the rate, so it is the lowest at which G has settled.
      const double share = count > 1 ? std::max(std::abs(power) / kSettledPower, 1 / kRateStep) : 1;
      if (!doesVGrow || powerOf(probe->sizeOfW, before->sizeOfW) < kRoughPower)
        return takeOutAt(share * rate / kRateStep, doesVGrow, pencil, pool);
      throw InputError(
          "G tends to a constant that cannot be split off, since the states grow with s from the "
          "inputs and from the outputs. Lower the index of the model");
    }
    before = probe;
  }
  if (!before || before->gain > 0) {
    notes.push_back(sentence("E may be singular, and solves up to s = ", rate,
                             " did not show what G tends to. If that is not zero, the reduced "
                             "model is wrong at high frequencies."));
  }
  return {};
}

}  // namespace RBiCG::Details
