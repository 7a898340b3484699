#include "RBiCG_PartsSolver.hpp"

#include <optional>
#include <type_traits>
#include <utility>

#include "preconditioner/FunctionOperator.hpp"
#include "sparse/parts/Representations.hpp"

namespace RBiCG {
namespace {

enum class Arithmetic { Auto, Native, RealForm };

constexpr const char* kArithmetic = "Complex Arithmetic";

template <class Visitor>
void visitArithmetic(Visitor& v, Arithmetic& arithmetic) {
  v.choice(kArithmetic, arithmetic, {"Auto", "Native", "Real Form"},
           "How complex systems are solved. Auto is Native where Trilinos has complex scalars.");
}

template <class Representation>
class RepresentedSolver : public PartsSolver {
 public:
  using SC = typename Representation::Scalar;

  RepresentedSolver(const Teuchos::ParameterList& params, Arithmetic arithmetic)
      : solver_(params), arithmetic_(arithmetic) {}

  SystemResult solve(const System& system) override {
    const bool hasDual = system.c.count() > 0;
    const bool hasPrimary = system.b.count() > 0;
    if ((hasPrimary && system.x.isComplex() == kIsReal) ||
        (hasDual && system.y.isComplex() == kIsReal) ||
        (kIsReal &&
         (!system.A.imaginary.is_null() || !system.preconditionerMatrix.imaginary.is_null() ||
          system.b.isComplex() || system.c.isComplex()))) {
      throw InputError(
          "complex data needs a solver and solutions that are complex, and real data real ones");
    }
    const auto represented = represent(system);
    if (const auto space = std::exchange(pendingSpace_, std::nullopt)) {
      solver_.setRecycleSpace(
          RecycleSpace<SC>(vectors(space->basis), vectors(space->dualBasis), space->ritzValues));
    }
    SystemResult result = solver_.solve(represented);
    if (kIsReal) return result;

    if (hasPrimary) assign(system.x, representation_.parts(*represented.x));
    if (hasDual) assign(system.y, representation_.parts(*represented.y));
    if (!hasPrimary || !hasDual || Teuchos::ScalarTraits<SC>::isComplex) return result;
    // A solver that has not recognized the real form gives the real part alone.
    if (result.bilinearForm.imag() != 0) return result;
    const VectorParts residuals = residualsOf(system);
    for (int j = 0; j < residuals.count(); ++j) {
      result.bilinearForm = dot(system.c.column(j), system.x.column(j)) +
                            dot(system.y.column(j), residuals.column(j));
      if (!result.columns.empty()) result.columns[j].bilinearForm = result.bilinearForm;
    }
    return result;
  }

  void setSolverParameters(const Teuchos::ParameterList& params) override {
    solver_.setSolverParameters(params);
  }

  Teuchos::ParameterList parameters() const override {
    Teuchos::ParameterList result = solver_.parameters();
    Belos::Details::ParameterWriter writer(result);
    Arithmetic arithmetic = arithmetic_;
    visitArithmetic(writer, arithmetic);
    return result;
  }

  void setIterationCallback(const IterationCallback& callback) override {
    solver_.setIterationCallback(callback);
  }

  void setProgressCallback(const ProgressCallback& callback) override {
    solver_.setProgressCallback(callback);
  }

  void expectSystems(int count) override { solver_.expectSystems(count); }

  bool isRecyclingSolver() const override { return solver_.isRecyclingSolver(); }

  SpaceParts getRecycleSpace() const override {
    if (pendingSpace_) return *pendingSpace_;
    const auto space = solver_.getRecycleSpace();
    if (space.empty()) return {};
    return {representation_.parts(*space.basis()),
            space.isShared() ? VectorParts() : representation_.parts(*space.dualBasis()),
            space.ritzValues()};
  }

  void setRecycleSpace(const SpaceParts& space) override {
    solver_.setRecycleSpace({});  // Refuses at once if the solver takes none.
    pendingSpace_ = space;
  }

 private:
  static constexpr bool kIsReal = std::is_same_v<Representation, Details::RealRepresentation>;

  Teuchos::RCP<MultiVector<SC>> vectors(const VectorParts& parts) const {
    return parts.count() > 0 ? representation_.vectors(parts) : Teuchos::null;
  }

  typename SequenceSolver<SC>::System represent(const System& system) {
    const bool hasMatrix = !system.A.real.is_null();
    const VectorParts& rhs = system.b.count() > 0 ? system.b : system.c;
    if (!hasMatrix && rhs.count() == 0) return {};
    if (!hasMatrix) representation_.useMap(rhs.real->getMap());
    typename SequenceSolver<SC>::System result{
        hasMatrix ? representation_.matrix(system.A) : Teuchos::null, vectors(system.x),
        vectors(system.b), vectors(system.y), vectors(system.c)};
    if (rhs.count() == 0) return result;
    const auto map = (result.b.is_null() ? result.c : result.b)->getMap();
    result.matrixFree = operatorOf(system.matrixFree, map);
    result.preconditioner = operatorOf(system.preconditioner, map);
    if (!system.preconditionerMatrix.real.is_null())
      result.preconditionerMatrix = secondRepresentation_.matrix(system.preconditionerMatrix);
    return result;
  }

  Teuchos::RCP<const Operator<SC>> operatorOf(const PartsOperator& function,
                                              const Teuchos::RCP<const Map>& map) const {
    if (!function) return Teuchos::null;
    return Teuchos::rcp(new Details::FunctionOperator<SC>(
        map, [this, function](const MultiVector<SC>& in, MultiVector<SC>& out, bool isAdjoint) {
          const VectorParts given = representation_.parts(in);
          const VectorParts image =
              VectorParts::zeros(given.real->getMap(), given.count(), given.isComplex());
          function(given, image, isAdjoint);
          out.assign(*vectors(image));
        }));
  }

  static VectorParts residualsOf(const System& system) {
    if (!system.matrixFree) return residualOf(system.A, system.x, system.b);
    VectorParts residuals = system.x.copy();
    system.matrixFree(system.x, residuals, false);
    const VectorParts b = system.b.copy(true);
    residuals.real->update(1, *b.real, -1);
    residuals.imaginary->update(1, *b.imaginary, -1);
    return residuals;
  }

  static void assign(const VectorParts& target, const VectorParts& source) {
    target.real->assign(*source.real);
    target.imaginary->assign(*source.imaginary);
  }

  Representation representation_;
  Representation secondRepresentation_;  // Of the preconditioner's matrix.
  SequenceSolver<SC> solver_;
  Arithmetic arithmetic_;
  std::optional<SpaceParts> pendingSpace_;  // Waits for the representation's maps.
};

// A template, so that the native branch is not compiled without complex scalars.
template <bool HasComplex>
std::unique_ptr<PartsSolver> createComplex(const Teuchos::ParameterList& params,
                                           Arithmetic arithmetic) {
  if constexpr (HasComplex) {
    using Native =
        Details::NativeRepresentation<std::conditional_t<HasComplex, std::complex<double>, double>>;
    if (arithmetic != Arithmetic::RealForm) {
      return std::make_unique<RepresentedSolver<Native>>(params, arithmetic);
    }
  }
  return std::make_unique<RepresentedSolver<Details::RealFormRepresentation>>(params, arithmetic);
}

}  // namespace

std::unique_ptr<PartsSolver> PartsSolver::create(const Teuchos::ParameterList& params,
                                                 bool isComplex) {
  Arithmetic arithmetic = Arithmetic::Auto;
  Belos::Details::ParameterReader reader(params, "RBiCG");
  visitArithmetic(reader, arithmetic);
  if (arithmetic == Arithmetic::Native && !kHasComplex) {
    reader.refuse(kArithmetic, "Auto or Real Form, as this Trilinos has no complex scalars");
  }
  Teuchos::ParameterList rest = params;
  rest.remove(kArithmetic, false);
  if (isComplex) return createComplex<kHasComplex>(rest, arithmetic);
  return std::make_unique<RepresentedSolver<Details::RealRepresentation>>(rest, arithmetic);
}

}  // namespace RBiCG
