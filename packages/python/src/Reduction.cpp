#include "Reduction.hpp"

#include <pybind11/stl.h>

#include <RBiCG_Irka.hpp>
#include <RBiCG_Stopwatch.hpp>

#include "ImportedMatrix.hpp"
#include "Parameters.hpp"
#include "Runtime.hpp"
#include "Worker.hpp"
#include "frontend/Report.hpp"

namespace RBiCG::Python {
namespace {

// For a second-order model, A is K, and E is the damping.
struct ModelView {
  explicit ModelView(const pybind11::object& model)
      : A(model.attr("A")),
        E(viewIfGiven<SparseView>(model.attr("E"))),
        M(viewIfGiven<SparseView>(model.attr("M"))),
        B(model.attr("B")),
        CTransposed(model.attr("C_transposed")),
        CvTransposed(viewIfGiven<DenseView>(model.attr("Cv_transposed"))),
        D(model.attr("D")) {}

  LinearModel toModel(const Teuchos::ParameterList& params) const {
    const auto map = mapOfLength(A.size);
    const auto imported = [&](const std::optional<SparseView>& matrix) {
      return matrix ? ImportedMatrix().assign(*matrix, map).real : Teuchos::null;
    };
    const LinearModel model{imported(E), imported(A), B.toParts(map).real,
                            CTransposed.toParts(map).real, D.toSmallMatrix()};
    if (!M) return model;
    return firstOrderForm({imported(M), model.E, model.A, model.B, model.CTransposed, model.D,
                           CvTransposed ? CvTransposed->toParts(map).real : Teuchos::null},
                          params);
  }

  SparseView A;
  std::optional<SparseView> E, M;
  DenseView B, CTransposed;
  std::optional<DenseView> CvTransposed;
  DenseView D;
};

IrkaHooks hooksFor(pybind11::handle callback, Worker& worker) {
  IrkaHooks hooks;
  hooks.onStep = [callback, &worker, step = 0](const IrkaStep& /*step*/) mutable {
    worker.stopIfInterrupted();
    if (!callback.is_none())
      worker.callPython([&] { callFunction(callback, pybind11::make_tuple(++step)); });
  };
  hooks.createSolver = [&worker](const Teuchos::ParameterList& params, bool isComplex) {
    auto solver = PartsSolver::create(params, isComplex);
    solver->setIterationCallback([&worker](int /*iteration*/) { worker.stopIfInterrupted(); });
    return solver;
  };
  return hooks;
}

}  // namespace

pybind11::tuple reduce(const pybind11::object& model, const pybind11::object& settings,
                       const pybind11::object& callback, bool wantsBases) {
  const ModelView modelView(model);
  const SettingsView settingsView(settings);
  Worker& worker = Worker::instance();
  ReducedModel small;
  std::optional<Dense> V, W;
  std::string report;
  worker.run([&] {
    const Teuchos::ParameterList params = settingsView.toList();
    const LinearModel full = modelView.toModel(params);
    const Stopwatch clock;
    const IrkaResult result = reduceModel(full, params, hooksFor(callback, worker));
    small = result.model;
    if (wantsBases) {
      V.emplace(toParts(*result.V));
      W.emplace(toParts(*result.W));
    }
    report = Driver::reportOf(result, full, clock.seconds() - result.setupSeconds).dump();
  });
  return pybind11::make_tuple(Dense(small.E), Dense(small.A), Dense(small.B), Dense(small.C),
                              Dense(small.D), std::move(V), std::move(W), report);
}

Dense transferFunction(const std::vector<pybind11::buffer>& model,
                       const std::vector<std::complex<double>>& points) {
  const auto part = [&](int i) { return DenseView(model.at(i)).toSmallMatrix(); };
  const ReducedModel small{part(0), part(1), part(2), part(3), part(4)};
  Dense values;
  values.rows = small.D.size();
  values.columns = static_cast<int>(points.size());
  values.isComplex = true;
  Worker& worker = Worker::instance();
  worker.run([&] {
    for (const std::complex<double> s : points) {
      worker.stopIfInterrupted();
      const ComplexMatrix G = small.transferFunction(s);
      for (std::size_t i = 0; i < values.rows; ++i)
        values.numbers.insert(values.numbers.end(), {G.real.data()[i], G.imaginary.data()[i]});
    }
  });
  return values;
}

}  // namespace RBiCG::Python
