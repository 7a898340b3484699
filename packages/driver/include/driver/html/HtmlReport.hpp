/// \file
/// \brief Turns the content of report.json into a page or a picture.
///
/// Any number may be null or not finite, any array empty, and any text arbitrary bytes. The
/// result is valid UTF-8 and does not depend on the locale.
#ifndef RBICG_HTML_HTML_REPORT_HPP
#define RBICG_HTML_HTML_REPORT_HPP

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace RBiCG::Driver {

/// One self-contained page for a `solve` or a `reduce`, without scripts or outside references.
std::string renderHtmlReport(const nlohmann::ordered_json& report);

/// An SVG document, on white, of the convergence curves of a `solve`'s primary systems.
std::string renderConvergenceSvg(const nlohmann::ordered_json& report);

}  // namespace RBiCG::Driver

#endif  // RBICG_HTML_HTML_REPORT_HPP
