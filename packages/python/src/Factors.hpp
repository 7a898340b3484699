/// \file
/// \brief Direct factors without a solver around them, for Solver.inverse.
#ifndef RBICG_FACTORS_HPP
#define RBICG_FACTORS_HPP

#include <pybind11/pybind11.h>

#include "Arrays.hpp"
#include "OnWorker.hpp"

namespace RBiCG::Python {

/// \brief All members are called with the GIL. _core.pyi has their types.
class Factors {
 public:
  /// \param matrix A `Sparse` of _arrays.py.
  /// \param memoryLimit As in DirectOptions.
  Factors(const pybind11::object& matrix, double memoryLimit);

  /// \param columns Complex only if the matrix is.
  Dense solve(const pybind11::buffer& columns, bool isAdjoint) const;
  bool isSingular() const;

 private:
  class State;
  OnWorker<State> state_;
};

}  // namespace RBiCG::Python

#endif  // RBICG_FACTORS_HPP
