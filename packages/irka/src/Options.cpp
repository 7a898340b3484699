#include "Options.hpp"

#include <RBiCG_Collective.hpp>
#include <parameters/BelosParameterSchema.hpp>

#include "Sentence.hpp"

namespace RBiCG::Details {
namespace {

void requireBand(const IrkaOptions& options) {
  if (options.bandLow > 0 && options.bandLow >= options.bandHigh)
    throw InputError(sentence("IRKA: the \"Band Low\" ", options.bandLow,
                              " must be below the \"Band High\" ", options.bandHigh));
  // Leaves room for a value of pi with few digits.
  constexpr double kRounding = 1.001;
  if (const double nyquist = TimeAxis{options.samplingTime}.nyquist();
      options.bandHigh > kRounding * nyquist || options.bandLow >= nyquist)
    throw InputError(sentence("IRKA: the band ends at ", options.bandHigh, ", beyond the ", nyquist,
                              " radians per unit of time that the samples can show"));
}

}  // namespace

IrkaOptions irkaOptionsIn(const Teuchos::ParameterList& params) {
  Teuchos::ParameterList list;
  Belos::Details::ParameterReader(params, "RBiCG").sublist("IRKA", list);
  auto options = Belos::Details::readOptions(IrkaOptions(), list, "IRKA");
  if (options.highestFrequency > 0 && options.lowestFrequency > options.highestFrequency)
    throw InputError("IRKA: the \"Lowest Frequency\" is above the \"Highest Frequency\"");
  requireBand(options);
  if ((needsTruncation(options) || options.matchesSteadyState) &&
      options.method == IrkaOptions::Method::Classic)
    throw InputError(
        "a band, \"One Sided\" and \"Match Steady State\" need the \"Method\" Surrogate");
  if (needsTruncation(options) && !parseShifts(options.initialShifts).empty())
    throw InputError(
        "a band and \"One Sided\" have no use for initial shifts; give an order instead");
  return options;
}

std::optional<double> usersInnerTolerance(const Teuchos::ParameterList& params) {
  constexpr const char* kName = "Convergence Tolerance";
  if (!params.isSublist("Solver") || !params.sublist("Solver").isParameter(kName))
    return std::nullopt;
  double tolerance = 0;
  Belos::Details::ParameterReader(params.sublist("Solver"), "Solver")
      .number(kName, tolerance, {0.0}, "");
  return tolerance;
}

int orderIn(const IrkaOptions& options, const Pencil& pencil) {
  const auto numGiven = static_cast<int>(parseShifts(options.initialShifts).size());
  const int order = options.order > 0 ? options.order : numGiven;
  if (options.targetError > 0) {
    if (order > 0)
      throw InputError(
          "a \"Target Error\" takes the place of the order and the initial shifts; give only one");
    if (options.method == IrkaOptions::Method::Classic)
      throw InputError(
          "a \"Target Error\" needs the \"Method\" Surrogate, which estimates the error");
    if (pencil.numStates() < 2) throw InputError("a model of one state cannot be reduced");
    return 0;
  }
  if (order == 0)
    throw InputError(
        "IRKA needs an \"Order\" of at least 1, a \"Target Error\", or initial shifts");
  if (order >= pencil.numStates()) {
    throw InputError("the order " + std::to_string(order) + " must be less than the model's " +
                     std::to_string(pencil.numStates()) + " states");
  }
  if (numGiven > 0 && numGiven != order) {
    throw InputError("the order is " + std::to_string(order) + ", but there are " +
                     std::to_string(numGiven) + " initial shifts");
  }
  return order;
}

Shifts initialShiftsIn(const IrkaOptions& options) {
  Shifts shifts;
  for (const auto shift : withConjugates(representatives(parseShifts(options.initialShifts))))
    shifts.push_back(TimeAxis{options.samplingTime}.inner(shift));
  return representatives(shifts);
}

}  // namespace RBiCG::Details
