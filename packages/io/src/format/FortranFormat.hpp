/// \file
/// \brief Fortran format specifications, such as (16I5) and (1P,4(1X,D19.12)).
#ifndef RBICG_FORMAT_FORTRAN_FORMAT_HPP
#define RBICG_FORMAT_FORTRAN_FORMAT_HPP

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace RBiCG::Format {

/// Where one number stands on a line, and how it is to be read.
struct FortranField {
  int offset = 0;
  int width = 0;
  int decimals = 0;
  int scale = 0;
  bool isInteger = false;
};

struct FortranFormat {
  std::string text;
  std::vector<FortranField> fields;  ///< Those of one line; never empty.
};

/// Understands repeats, groups and the descriptors I, F, E, ES, EN, D, G, P and X.
std::optional<FortranFormat> parseFortranFormat(std::string_view text);

}  // namespace RBiCG::Format

#endif  // RBICG_FORMAT_FORTRAN_FORMAT_HPP
