/// \file
/// \brief The page of `rbicg solve`.
#ifndef RBICG_HTML_SOLVE_PAGE_HPP
#define RBICG_HTML_SOLVE_PAGE_HPP

#include <string>
#include <vector>

#include "html/ReportContent.hpp"

namespace RBiCG::Driver::Html {

std::string renderSolvePage(const RunContent& run, const std::vector<SystemContent>& systems);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_SOLVE_PAGE_HPP
