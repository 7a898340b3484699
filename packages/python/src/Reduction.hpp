/// \file
/// \brief The compiled part of rbicg.reduce. _core.pyi has the types.
#ifndef RBICG_REDUCTION_HPP
#define RBICG_REDUCTION_HPP

#include <pybind11/pybind11.h>

#include <complex>
#include <vector>

#include "Arrays.hpp"

namespace RBiCG::Python {

/// \param model A `FullModel` of _reduction.py.
/// \return E, A, B, C, D, the bases or None for each, and the report as JSON.
pybind11::tuple reduce(const pybind11::object& model, const pybind11::object& settings,
                       const pybind11::object& callback, bool wantsBases);

/// \param model E, A, B, C and D.
/// \return For each point, a column with the entries of G.
Dense transferFunction(const std::vector<pybind11::buffer>& model,
                       const std::vector<std::complex<double>>& points);

}  // namespace RBiCG::Python

#endif  // RBICG_REDUCTION_HPP
