/// \file
/// \brief Numbers as text, whatever the locale.
#ifndef RBICG_HTML_NUMBER_TEXT_HPP
#define RBICG_HTML_NUMBER_TEXT_HPP

#include <complex>
#include <string>
#include <string_view>

namespace RBiCG::Driver::Html {

/// At most `digits` significant digits: "0.25", "1.5e-8", or "not finite".
std::string formatNumber(double value, int digits = 3);

/// "1,234,567".
std::string formatCount(double count);

/// "1 system", "2 systems".
std::string counted(double count, std::string_view noun);

/// "1.5 - 2i", or "1.5" for a real number.
std::string formatComplex(std::complex<double> value, int digits);

/// "12.3 ms", "4.56 s".
std::string formatSeconds(double seconds);

/// A position in a drawing, to a tenth of a unit.
std::string formatCoordinate(double value);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_NUMBER_TEXT_HPP
