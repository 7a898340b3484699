/// \file
/// \brief The page of `rbicg reduce`.
#ifndef RBICG_HTML_REDUCE_PAGE_HPP
#define RBICG_HTML_REDUCE_PAGE_HPP

#include <string>

#include "html/ReportContent.hpp"

namespace RBiCG::Driver::Html {

std::string renderReducePage(const RunContent& run, const ReductionContent& reduction);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_REDUCE_PAGE_HPP
