#include "Solver.hpp"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include <RBiCG_PartsSolver.hpp>
#include <RBiCG_RecycleSpaceFile.hpp>
#include <map>
#include <utility>

#include "ImportedMatrix.hpp"
#include "Parameters.hpp"
#include "Runtime.hpp"
#include "Worker.hpp"

namespace RBiCG::Python {
namespace {

namespace py = pybind11;

struct Side {
  std::optional<DenseView> rhs, guess;
};

// As `Request` of _request.py.
struct Request {
  std::optional<SparseView> matrix, preconditionerMatrix;
  PartsOperator matrixFree, preconditioner;
  Side primary, dual;
  bool isForLastMatrices = false;
  bool isComplex = false;
  bool hasAdjoints = true;
  ProgressCallback callback;
  std::string ownSettings;  // Entries of the "Solver" list for this solve alone, as JSON.
};

struct Solution {
  std::optional<Dense> x, y;
  SystemResult result;
};

// The handle is borrowed, since the worker cannot count references.
PartsOperator operatorCalling(py::handle function, Worker& worker) {
  if (function.is_none()) return {};
  return [function, &worker](const VectorParts& in, const VectorParts& out, bool isAdjoint) {
    Dense given(in);
    std::optional<DenseView> image;
    std::vector<double> numbers;
    worker.callPython([&] {
      const py::buffer array = callFunction(function, py::make_tuple(std::move(given), isAdjoint));
      image.emplace(array);
      numbers.assign(image->numbers,
                     image->numbers + image->rows * image->columns * (image->isComplex ? 2 : 1));
    });
    image->numbers = numbers.data();
    image->copyTo(out);
  };
}

Request requestOf(const py::object& given, Worker& worker) {
  const auto dense = [&](const char* name) { return viewIfGiven<DenseView>(given.attr(name)); };
  const py::handle callback = given.attr("callback");
  return {viewIfGiven<SparseView>(given.attr("matrix")),
          viewIfGiven<SparseView>(given.attr("preconditioner_matrix")),
          operatorCalling(given.attr("operator"), worker),
          operatorCalling(given.attr("preconditioner"), worker),
          {dense("b"), dense("x0")},
          {dense("c"), dense("y0")},
          given.attr("is_for_last_matrices").cast<bool>(),
          given.attr("is_complex").cast<bool>(),
          given.attr("has_adjoints").cast<bool>(),
          [callback, &worker](const Belos::SolveProgress& progress) {
            worker.stopIfInterrupted();
            if (callback.is_none()) return;
            worker.callPython([&] {
              callFunction(callback, py::make_tuple(progress.iterations, progress.residuals[0],
                                                    progress.residuals[1]));
            });
          },
          given.attr("own_settings").cast<std::string>()};
}

void importOrForget(const std::optional<SparseView>& given, const Teuchos::RCP<const Map>& map,
                    ImportedMatrix& copy) {
  if (given) {
    copy.assign(*given, map);
  } else {
    copy = {};
  }
}

py::dict statisticsOf(const SystemResult& result) {
  using namespace pybind11::literals;
  py::list columns;
  for (const SystemResult& column : result.columns) columns.append(statisticsOf(column));
  return py::dict(
      "status"_a = Belos::toString(result.status), "iterations"_a = result.iterations,
      "residual"_a = result.residual, "dual_residual"_a = result.dualResidual,
      "estimated_error"_a = result.estimatedError, "recycle_dimension"_a = result.recycleDimension,
      "recycled_solutions"_a = result.recycledSolutions, "space_dropped"_a = result.spaceDropped,
      "restarts"_a = result.restarts, "preconditioner"_a = result.preconditioner,
      "preconditioner_renewed"_a = result.preconditionerRenewed,
      "setup_seconds"_a = result.setupSeconds, "solve_seconds"_a = result.solveSeconds,
      "note"_a = result.note, "cause"_a = toString(result.cause), "diagnosis"_a = result.diagnosis,
      "bilinear_form"_a = result.bilinearForm, "residual_history"_a = result.residualHistory,
      "dual_residual_history"_a = result.dualResidualHistory, "ritz_values"_a = result.ritzValues,
      "columns"_a = columns);
}

}  // namespace

class Solver::State {
 public:
  State(const Teuchos::ParameterList& params, int expectedSystems)
      : params_(params), expectedSystems_(expectedSystems) {
    select(false, true);
  }

  Solution solve(const Request& request) {
    requireIdle();
    const std::size_t length =
        (request.primary.rhs ? request.primary : request.dual).rhs.value().rows;
    const auto map =
        !map_.is_null() && map_->getGlobalNumElements() == length ? map_ : mapOfLength(length);
    PartsSolver::System system;
    if (!request.isForLastMatrices) {
      importOrForget(request.matrix, map, matrix_);
      importOrForget(request.preconditionerMatrix, map, preconditionerMatrix_);
    }
    map_ = map;
    system.A = matrix_.parts();
    if (!request.preconditioner) system.preconditionerMatrix = preconditionerMatrix_.parts();
    system.matrixFree = request.matrixFree;
    system.preconditioner = request.preconditioner;
    std::tie(system.x, system.b) = vectorsOf(request.primary, request.isComplex);
    std::tie(system.y, system.c) = vectorsOf(request.dual, request.isComplex);

    restoreSettings();
    select(request.isComplex, request.hasAdjoints);
    passOnLoadedSpace(request.isComplex);
    solver_->setProgressCallback(request.callback);
    applySettings(request.ownSettings);
    isSolving_ = true;
    const std::unique_ptr<bool, void (*)(bool*)> untilReturn(&isSolving_,
                                                             [](bool* flag) { *flag = false; });
    Solution solution{{}, {}, solver_->solve(system)};
    if (request.primary.rhs) solution.x.emplace(system.x);
    if (request.dual.rhs) solution.y.emplace(system.y);
    return solution;
  }

  Teuchos::ParameterList parameters() const {
    Teuchos::ParameterList params = solver_->parameters();
    params.sublist("Solver").setParameters(displaced_);
    return params;
  }

  void changeSolverList(const Teuchos::ParameterList& changes) {
    requireIdle();
    Teuchos::ParameterList params = params_;
    params.sublist("Solver").setParameters(changes);
    PartsSolver::create(params, false);  // Throws before anything has changed.
    params_ = params;
    restoreSettings();
    for (const auto& [kind, solver] : solvers_) {
      if (solver) solver->setSolverParameters(changes);
    }
  }

  int saveSpace(const std::string& folder) const {
    requireSpace();
    const SpaceParts space = loaded_ ? *loaded_ : solver_->getRecycleSpace();
    saveSpaceParts(folder, space, *ownComm());
    return space.basis.count();
  }

  void loadSpace(const std::string& folder) {
    requireSpace();
    loaded_ = loadSpaceParts(folder, ownComm());
    loadedFrom_ = folder;
  }

 private:
  void requireIdle() const {
    if (isSolving_) throw std::runtime_error("a solver cannot be used from within its own solve");
  }

  void requireSpace() const {
    requireIdle();
    if (!solver_->isRecyclingSolver())
      throw InputError("only RBiCG and RBiCGStab have a recycle space");
  }

  // Real and complex systems may take turns, and each kind keeps what it has learnt.
  void select(bool isComplex, bool hasAdjoints) {
    const bool needsRBiCGStab = !hasAdjoints && !params_.isParameter("Solver Type");
    std::unique_ptr<PartsSolver>& solver = solvers_[{isComplex, needsRBiCGStab}];
    if (!solver) {
      Teuchos::ParameterList params = params_;
      if (needsRBiCGStab) params.set("Solver Type", "RBiCGStab");
      solver = PartsSolver::create(params, isComplex);
      solver->expectSystems(expectedSystems_);
    }
    solver_ = solver.get();
  }

  // They hold until the next restoreSettings(), however the solve ends.
  void applySettings(const std::string& json) {
    if (json.empty()) return;
    const Teuchos::ParameterList settings = listOfJson(json);
    Teuchos::ParameterList usual = solver_->parameters().sublist("Solver");
    // Belos's own solvers list it only if it is set.
    usual.get("Absolute Tolerance", 0.0);
    for (auto item = settings.begin(); item != settings.end(); ++item) {
      const std::string& name = settings.name(item);
      if (usual.isParameter(name)) displaced_.setEntry(name, usual.getEntry(name));
    }
    solver_->setSolverParameters(settings);
  }

  void restoreSettings() {
    if (displaced_.numParams() > 0) solver_->setSolverParameters(std::exchange(displaced_, {}));
  }

  void passOnLoadedSpace(bool isComplex) {
    const std::optional<SpaceParts> space = std::exchange(loaded_, std::nullopt);
    if (!space) return;
    requireSpaceFits(loadedFrom_, *space, *map_, isComplex);
    solver_->setRecycleSpace(*space);
  }

  std::pair<VectorParts, VectorParts> vectorsOf(const Side& side, bool isComplex) const {
    if (!side.rhs) return {};
    return {side.guess ? side.guess->toParts(map_, isComplex)
                       : VectorParts::zeros(map_, side.rhs->columns, isComplex),
            side.rhs->toParts(map_)};
  }

  Teuchos::ParameterList params_;
  Teuchos::ParameterList displaced_;  // What the last solve's own settings have replaced.
  int expectedSystems_;
  std::map<std::pair<bool, bool>, std::unique_ptr<PartsSolver>> solvers_;
  PartsSolver* solver_ = nullptr;  // The last one in use.
  Teuchos::RCP<const Map> map_;
  ImportedMatrix matrix_, preconditionerMatrix_;
  std::optional<SpaceParts> loaded_;  // Waits for a matrix.
  std::string loadedFrom_;
  bool isSolving_ = false;
};

Solver::Solver(const py::object& settings, int expectedSystems) {
  const SettingsView view(settings);
  Worker::instance().run([&] { state_.emplace(view.toList(), expectedSystems); });
}

py::tuple Solver::solve(const py::object& request) {
  Worker& worker = Worker::instance();
  const Request view = requestOf(request, worker);
  Solution solution;
  worker.run([&] { solution = state_->solve(view); });
  return py::make_tuple(std::move(solution.x), std::move(solution.y),
                        statisticsOf(solution.result));
}

void Solver::changeSolverList(const std::string& json) {
  Worker::instance().run([&] { state_->changeSolverList(listOfJson(json)); });
}

std::string Solver::parameters() const {
  std::string text;
  Worker::instance().run([&] { text = toJsonText(state_->parameters()); });
  return text;
}

int Solver::saveSpace(const std::string& folder) const {
  int dimension = 0;
  Worker::instance().run([&] { dimension = state_->saveSpace(folder); });
  return dimension;
}

void Solver::loadSpace(const std::string& folder) {
  Worker::instance().run([&] { state_->loadSpace(folder); });
}

}  // namespace RBiCG::Python
