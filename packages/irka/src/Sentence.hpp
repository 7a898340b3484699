/// \file
/// \brief Notes and messages with numbers in them.
#ifndef RBICG_SENTENCE_HPP
#define RBICG_SENTENCE_HPP

#include <sstream>
#include <string>

namespace RBiCG::Details {

/// \brief The parts in a row, with two digits of each number.
template <class... Parts>
std::string sentence(const Parts&... parts) {
  std::ostringstream text;
  text.precision(2);
  (text << ... << parts);
  return text.str();
}

}  // namespace RBiCG::Details

#endif  // RBICG_SENTENCE_HPP
