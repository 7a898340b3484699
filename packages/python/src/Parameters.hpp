/// \file
/// \brief Parameter lists as JSON, which crosses between the threads as plain text.
#ifndef RBICG_PARAMETERS_HPP
#define RBICG_PARAMETERS_HPP

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <string>

#include "Arrays.hpp"

namespace RBiCG::Python {

/// \brief Borrows from a `Settings` of _parameters.py.
struct SettingsView {
  explicit SettingsView(const pybind11::handle& settings);
  Teuchos::ParameterList toList() const;

  std::string json;
  std::optional<DenseView> coordinates, nearNullSpace;
};

Teuchos::ParameterList listOfJson(const std::string& json);

/// \brief Leaves out what JSON cannot hold, such as streams and vectors.
std::string toJsonText(const Teuchos::ParameterList& list);

}  // namespace RBiCG::Python

#endif  // RBICG_PARAMETERS_HPP
