// The module rbicg._core, which the package's Python files give its public face.
#include <pybind11/complex.h>
#include <pybind11/stl.h>

#include <RBiCG_Irka.hpp>
#include <RBiCG_Solvers.hpp>
#include <RBiCG_Threads.hpp>
#include <cstring>

#include "Factors.hpp"
#include "Parameters.hpp"
#include "Reduction.hpp"
#include "Runtime.hpp"
#include "Solver.hpp"
#include "Worker.hpp"
#include "frontend/ParameterXml.hpp"

namespace RBiCG::Python {
namespace {

// A message may quote a path or a file that is not UTF-8.
void setError(PyObject* type, const std::exception& error) {
  const auto message = pybind11::reinterpret_steal<pybind11::object>(PyUnicode_DecodeUTF8(
      error.what(), static_cast<Py_ssize_t>(std::strlen(error.what())), "backslashreplace"));
  PyErr_SetObject(type, message.ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const MemoryError& error) {
    setError(PyExc_MemoryError, error);
  } catch (const InputError& error) {
    setError(PyExc_ValueError, error);
  } catch (const Belos::AdjointError& error) {
    setError(PyExc_ValueError, error);
  } catch (const Teuchos::Exceptions::InvalidParameter& error) {
    setError(PyExc_ValueError, error);
  } catch (const InnerSolveError& error) {
    setError(pybind11::module_::import("rbicg._errors").attr("ConvergenceError").ptr(), error);
  }
}

std::string readXml(const std::string& path) {
  std::string text;
  Worker::instance().run([&] { text = toJsonText(Driver::readParameterXml(path, *ownComm())); });
  return text;
}

// Kokkos knows its own only once it has started.
int threadsInUse() {
  int count = 0;
  Worker::instance().run([&] { count = numThreads(); });
  return count;
}

}  // namespace
}  // namespace RBiCG::Python

PYBIND11_MODULE(_core, module) {
  namespace Python = RBiCG::Python;
  using Python::Solver;
  pybind11::register_local_exception_translator(Python::translate);
  module.attr("version") = RBICG_VERSION;
  pybind11::class_<Python::Dense>(module, "Dense", pybind11::buffer_protocol())
      .def_buffer(&Python::Dense::buffer);
  pybind11::class_<Solver>(module, "Solver")
      .def(pybind11::init<const pybind11::object&, int>())
      .def("solve", &Solver::solve)
      .def("change_solver_list", &Solver::changeSolverList)
      .def("parameters", &Solver::parameters)
      .def("save_space", &Solver::saveSpace)
      .def("load_space", &Solver::loadSpace);
  pybind11::class_<Python::Factors>(module, "Factors")
      .def(pybind11::init<const pybind11::object&, double>())
      .def("solve", &Python::Factors::solve)
      .def("is_singular", &Python::Factors::isSingular);
  module.def("reduce", Python::reduce);
  module.def("transfer_function", Python::transferFunction);
  module.def("forget_sequence", [](const std::string& name) {
    Python::Worker::instance().run([&] { RBiCG::forgetSequence(name); });
  });
  module.def("read_xml", Python::readXml);
  module.def("set_num_threads", RBiCG::setNumThreads);
  module.def("get_num_threads", Python::threadsInUse);
  module.def("close", [] { Python::Worker::instance().close(); });
}
