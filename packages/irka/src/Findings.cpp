#include "Findings.hpp"

#include <RBiCG_Collective.hpp>

#include "Sentence.hpp"

namespace RBiCG::Details {
namespace {

bool isTriangular(const CrsMatrix<double>& matrix) {
  const auto local = matrix.getLocalMatrixHost();
  std::array<bool, 2> hasEntries{};  // Below the diagonal, and above it.
  for (int i = 0; i < localSize(*matrix.getRowMap()); ++i) {
    const GlobalIndex row = matrix.getRowMap()->getGlobalElement(i);
    for (auto at = local.graph.row_map(i); at < local.graph.row_map(i + 1); ++at) {
      const GlobalIndex column = matrix.getColMap()->getGlobalElement(local.graph.entries(at));
      if (column != row && local.values(at) != 0) hasEntries[column > row ? 1 : 0] = true;
    }
  }
  const Comm& comm = *matrix.getComm();
  const bool hasLower = onAnyRank(comm, hasEntries[0]);
  return hasLower != onAnyRank(comm, hasEntries[1]);
}

// A model in discrete time, given as one in continuous time, has only such poles.
std::string hintOnTime(const SurrogatePlanner& planner, const Pencil& pencil) {
  constexpr double kNearOne = 0.5;
  double largest = 0;
  for (const auto pole : keptPolesOf(planner, pencil)) largest = std::max(largest, std::abs(pole));
  for (const Mode* mode : planner.unstable.visibleModes())
    largest = std::max(largest, std::abs(mode->pole));
  return !pencil.time().isDiscrete() && largest > kNearOne && largest < 1 + kNoDamping
             ? " All poles lie within the unit circle; if the model is in discrete time, give its "
               "sampling time."
             : "";
}

bool areEqual(const Tall& first, const Tall& second) {
  constexpr double kRounding = 1e-12;
  if (first.getNumVectors() != second.getNumVectors()) return false;
  Tall difference(first, Teuchos::Copy);
  difference.update(-1, second, 1);
  return frobeniusNormOf(difference) <= kRounding * frobeniusNormOf(first);
}

}  // namespace

std::vector<std::string> notesOnTriangles(std::initializer_list<NamedMatrix> matrices) {
  std::vector<std::string> names;
  for (const auto& [name, matrix] : matrices) {
    if (!matrix.is_null() && isTriangular(*matrix)) names.push_back(name);
  }
  if (names.empty()) return {};
  std::string list = names.front();
  for (std::size_t j = 1; j < names.size(); ++j)
    list += (j + 1 < names.size() ? ", " : " and ") + names[j];
  return {sentence("The entries of ", list,
                   " lie in one triangle. If only half of a symmetric matrix was exported, "
                   "this is not the model that you mean; declare the file symmetric, or add the "
                   "other triangle.")};
}

Shifts keptPolesOf(const SurrogatePlanner& planner, const Pencil& pencil) {
  Shifts poles = polesOf(agreedModesOf(planner.unstable.part(), pencil.B()));
  for (auto& pole : poles) pole = pencil.time().outer(pole);
  return poles;
}

std::string noteOnKeptPoles(const SurrogatePlanner& planner, const Pencil& pencil) {
  std::string list;
  for (const auto pole : keptPolesOf(planner, pencil))
    list += (list.empty() ? "" : ", ") + describe(pole);
  return "The full model is not stable. The reduced one keeps its unstable poles and integrators "
         "(" +
         list + "), and the error is that of the rest." + hintOnTime(planner, pencil);
}

void requireRoomIn(int order, SurrogatePlanner& planner, const Pencil& pencil) {
  const bool isAllKept = planner.seesNoStablePart();
  if (planner.numKept() == 0) {
    if (!isAllKept) return;
    throw InputError(
        "no input reaches any output through the states, so there is nothing to reduce");
  }
  const bool isAllUnstable = planner.seesNoStablePole() && !isAllKept;
  if (planner.numKept() < order && !isAllKept && !isAllUnstable && !planner.seesNoDamping()) return;
  const std::string example = describe(keptPolesOf(planner, pencil).back());
  std::string cause = sentence("the model has ", planner.numKept(),
                               " or more poles that are not stable, such as ", example, ". ");
  if (planner.unstable.numUndamped() > 0) {
    cause += "It seems to have no damping, and so no H2 norm; add some.";
  } else if (isAllKept || isAllUnstable) {
    cause = sentence("no pole of the model is stable; one is at ", example, ".");
    if (!pencil.time().isDiscrete() && keptPolesOf(planner, pencil).back() != 0.0)
      cause +=
          " A may have the wrong sign: the model must read E x' = A x + B u, and damping must be "
          "positive.";
  } else {
    cause += sentence("They must be kept, and the order ", order,
                      " leaves no room for others. Raise the order.");
  }
  cause += hintOnTime(planner, pencil);
  cause.pop_back();
  throw InputError(cause);
}

void noteWhatIsPoor(const IrkaOptions& options, IrkaResult& result) {
  // A part is poor if it is far worse than the whole or than the target, and that would be seen.
  constexpr double kFarWorse = 10, kVisible = 0.01;
  const double whole = options.targetError > 0 ? options.targetError : result.estimatedError;
  const auto isPoor = [&](double error) {
    return error > (options.targetError > 0 ? std::min(kPoorError, kFarWorse * whole)
                    : std::isnan(whole)     ? kPoorError
                                            : std::clamp(kFarWorse * whole, kVisible, kPoorError));
  };
  const bool isWholePoor = result.estimatedError > std::max(kPoorError, options.targetError);
  if (isWholePoor)
    result.notes.push_back(sentence("The model is poor: its estimated relative error is ",
                                    result.estimatedError, ". Raise the order",
                                    options.bandHigh > 0
                                        ? ", or narrow the band."
                                        : ", or name the band of frequencies that matters."));
  const std::vector<double>& errors = result.errorsByOutput;
  const auto worst = std::max_element(errors.begin(), errors.end());
  if (!isWholePoor && errors.size() > 1 && isPoor(*worst) && *worst > 2 * whole)
    result.notes.push_back(sentence("Output ", worst - errors.begin() + 1,
                                    " is poor: its own relative error is ", *worst,
                                    ". Scale it up, or reduce the model for it alone."));
  if (options.bandLow == 0 && isPoor(result.steadyStateError))
    result.notes.push_back(
        sentence("The steady state is poor: its relative error is ", result.steadyStateError,
                 ". \"Match Steady State\" (--match-steady-state) makes it exact."));
}

std::vector<std::string> notesOnPassivity(const LinearModel& given, const ReducedModel& reduced,
                                          const DenseMatrix& D, Surrogate& surrogate,
                                          const Pencil& pencil) {
  // Of the largest gain.
  constexpr double kRounding = 1e-6;
  if (pencil.time().isDiscrete() || !areEqual(*given.B, *given.CTransposed)) return {};
  const PortUnits& units = pencil.portUnits();
  const auto leastPartOf = [&](const ComplexMatrix& G, double ceiling) {
    const DenseMatrix form =
        realFormOf({units.appliedTo(G.real) + D, units.appliedTo(G.imaginary)});
    return leastEigenvalueOf(0.5 * (form + form.adjoint()), ceiling);
  };
  const ResponseTable& table = surrogate.response();
  double peak = 0;
  for (const ComplexMatrix& G : table.values())
    peak = std::max(peak, lengthOf({units.appliedTo(G.real), units.appliedTo(G.imaginary)}));
  double least = -kRounding * peak, where = 0;
  const auto form = hessenbergFormOf(reduced);
  for (const double frequency : gridFor(modesOf(reduced), {pencil.fastestRate()})) {
    if (const double part = leastPartOf(form->transferFunction({0, frequency}), least);
        part < least)
      std::tie(least, where) = std::pair(part, frequency);
  }
  // The surrogate errs too, but by less.
  const bool isLost = where > 0 && std::none_of(table.values().begin(), table.values().end(),
                                                [&](const ComplexMatrix& G) {
                                                  return leastPartOf(G, least / 2) < least / 2;
                                                });
  if (surrogate.agreed(isLost ? 1 : 0) == 0) return {};
  return {
      sentence("The full model seems to be passive, but the reduced one is not: the Hermitian part "
               "of its G reaches ",
               surrogate.agreed(least), " at the frequency ", surrogate.agreed(where),
               ". \"One Sided\" (--one-sided) keeps a model passive.")};
}

}  // namespace RBiCG::Details
