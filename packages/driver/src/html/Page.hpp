/// \file
/// \brief The parts that the pages of both verbs are made of. Arguments are plain text unless named
/// markup.
#ifndef RBICG_HTML_PAGE_HPP
#define RBICG_HTML_PAGE_HPP

#include <string>
#include <string_view>
#include <vector>

#include "html/Chart.hpp"
#include "html/ReportContent.hpp"

namespace RBiCG::Driver::Html {

enum class Verdict { Success, Warning, Failure };

std::string banner(Verdict verdict, std::string_view headline, std::string_view detailMarkup);

struct Fact {
  std::string label;
  std::string value;
};

std::string factList(const std::vector<Fact>& facts);

/// `facts` of the verb, then the solver, the times and the notes of the run.
std::string summary(const RunContent& run, std::vector<Fact> facts);

/// Empty if `markup` is.
std::string section(std::string_view heading, std::string_view markup);

std::string figure(const Chart& chart, std::string_view caption);

/// Side by side where the screen has room. Empty if `markup` is.
std::string columns(std::string_view markup);

/// The whole document.
std::string page(const RunContent& run, std::string_view bodyMarkup);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_PAGE_HPP
