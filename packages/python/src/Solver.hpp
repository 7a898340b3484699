/// \file
/// \brief The compiled part of rbicg.Solver.
#ifndef RBICG_SOLVER_HPP
#define RBICG_SOLVER_HPP

#include <pybind11/pybind11.h>

#include <string>

#include "OnWorker.hpp"

namespace RBiCG::Python {

/// \brief All members are called with the GIL. _core.pyi has their types.
class Solver {
 public:
  Solver(const pybind11::object& settings, int expectedSystems);

  /// \param request A `Request` of _request.py.
  /// \return x or None, y or None, and the statistics.
  pybind11::tuple solve(const pybind11::object& request);
  /// \brief Sets entries of the "Solver" list, and the sequence goes on.
  void changeSolverList(const std::string& json);
  std::string parameters() const;
  /// \return The dimension of the space.
  int saveSpace(const std::string& folder) const;
  void loadSpace(const std::string& folder);

 private:
  class State;
  OnWorker<State> state_;
};

}  // namespace RBiCG::Python

#endif  // RBICG_SOLVER_HPP
