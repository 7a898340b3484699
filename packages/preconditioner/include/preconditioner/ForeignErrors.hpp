/// \file
/// \brief Makes the exceptions of stock Belos and Ifpack2 classes fit to be quoted.
#ifndef RBICG_FOREIGN_ERRORS_HPP
#define RBICG_FOREIGN_ERRORS_HPP

#include <exception>
#include <string>

namespace RBiCG::Details {

/// \brief Without the file, the line and the failed test, which Teuchos puts before the last
/// paragraph.
inline std::string reasonIn(const std::exception& error) {
  std::string message = error.what();
  message.erase(message.find_last_not_of('\n') + 1);
  const auto paragraph = message.rfind("\n\n");
  return paragraph == std::string::npos ? message : message.substr(paragraph + 2);
}

}  // namespace RBiCG::Details

#endif  // RBICG_FOREIGN_ERRORS_HPP
