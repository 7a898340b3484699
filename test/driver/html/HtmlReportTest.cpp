#include <gmock/gmock.h>

#include <cmath>
#include <limits>
#include <locale>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "driver/html/HtmlReport.hpp"

namespace RBiCG::Driver {
namespace {

using Json = nlohmann::ordered_json;
using testing::HasSubstr;
using testing::Not;

Json runReport(const char* command) {
  Json report = Json::parse(R"({"format": 1, "version": "0.1.0", "trilinos": "13.2", "ranks": 2,
    "threads": 1, "solver": "RBiCG", "preconditioner": "ILUT", "status": "converged",
    "tolerance": 1e-8, "seconds": {"read": 0.1, "setup": 0.2, "solve": 0.3}, "notes": ["Note."]})");
  report["command"] = command;
  return report;
}

Json solveReport(std::size_t systems, int iterations) {
  Json system = Json::parse(R"({"status": "converged", "residual": 4e-9, "dual_residual": 5e-9,
    "recycle_dimension": 2, "unknowns": 3969, "matrix": "A.mtx", "rhs": "b.mtx",
    "dual_rhs": "c.mtx", "seconds": {"setup": 0.01, "solve": 0.02}, "restarts": 0,
    "space_dropped": false, "preconditioner_renewed": true, "bilinear_form": [1.25, -2],
    "ritz_values": [[0.1, 0.2], [0.1, -0.2]]})");
  system["iterations"] = iterations;
  for (int i = 0; i <= iterations; ++i) {
    system["residual_history"].push_back(std::pow(10, std::sin(i) - 8.0 * i / iterations));
  }
  system["dual_residual_history"] = Json(system["residual_history"]);
  Json report = runReport("solve");
  report["systems"] = Json(systems, system);
  return report;
}

Json reduceReport() {
  Json report = runReport("reduce");
  report.update(Json::parse(R"({"model": "rail", "unknowns": 79841, "inputs": 1, "outputs": 1,
    "order": 3, "steps": 2, "shifts": [[1e-5, 0], [2, 30], [2, -30]],
    "poles": [[-1e-5, 0], [-2, 30], [-2, -30]], "unstable_poles": 0, "cycle_length": 0,
    "iterations": 120, "iterations_by_shift": [70, 50, 0], "backward_error": 1.1e-9,
    "petrov_galerkin_defect": 2.2e-9,
    "interpolation_error": {"value": 3.3e-9, "derivative": 4.4e-9},
    "history": [{"shifts": [[1e-4, 0], [1, 0], [10, 0]], "change": 0.9,
                 "iterations": [40, 30, 0], "inner_tolerance": 1e-4},
                {"shifts": [[1e-5, 0], [2, 30], [2, -30]], "change": 1e-9,
                 "iterations": [30, 20, 0], "inner_tolerance": 1e-8}],
    "frequency_response": {"frequencies": [0.1, 1, 10], "full": [3, 2, 1], "reduced": [3, 2, 0.9],
                           "error": [0, 1e-3, 0.1]}})"));
  return report;
}

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

/// Empty if `start` is absent.
std::string between(const std::string& text, const std::string& start, const std::string& end) {
  const std::size_t at = text.find(start);
  return at == std::string::npos ? "" : text.substr(at, text.find(end, at) - at);
}

std::string figure(const std::string& page, const std::string& title) {
  return between(page, "<h3>" + title + "</h3>", "</figure>");
}

/// A copy for each value in the report, at any depth, with that one value replaced.
void addVariants(const Json& report, const Json::json_pointer& at, const Json& replacement,
                 std::vector<Json>& variants) {
  variants.push_back(report);
  variants.back()[at] = replacement;
  if (!report[at].is_structured()) return;
  for (const auto& item : report[at].items())
    addVariants(report, at / item.key(), replacement, variants);
}

std::vector<Json> variantsWith(const Json& replacement) {
  std::vector<Json> variants;
  addVariants(solveReport(2, 2), Json::json_pointer(), replacement, variants);
  addVariants(reduceReport(), Json::json_pointer(), replacement, variants);
  return variants;
}

Json withEveryNumber(Json value, const Json& replacement) {
  if (value.is_number()) return replacement;
  if (value.is_structured()) {
    for (Json& child : value) child = withEveryNumber(child, replacement);
  }
  return value;
}

void expectOnlyFiniteNumbers(const Json& report) {
  const std::string output = renderHtmlReport(report) + renderConvergenceSvg(report);
  for (const char* word : {"nan", "inf", "=\"not finite"})
    EXPECT_EQ(occurrences(output, word), 0U) << report;
  for (auto at = output.find(" d=\""); at != std::string::npos; at = output.find(" d=\"", at + 1)) {
    ASSERT_EQ(output[output.find_first_not_of("0123456789.- MLHVmlhvaz", at + 4)], '"') << report;
  }
}

TEST(HtmlReport, DrawsOneCurveASystemOnEachSide) {
  const std::string page = renderHtmlReport(solveReport(3, 20));
  EXPECT_THAT(page, HasSubstr("All 3 systems converged"));
  EXPECT_THAT(page, Not(HasSubstr("banner failure")));
  for (const char* title : {"Primary systems", "Dual systems", "Ritz values"}) {
    EXPECT_EQ(occurrences(figure(page, title), "<title>system "), 3U) << title;
    EXPECT_THAT(figure(page, title), HasSubstr(">system 2</text>")) << title;
  }
  EXPECT_EQ(occurrences(page, "<tr id="), 3U);
  EXPECT_THAT(page, HasSubstr("<td>1.25 - 2i</td>"));
}

TEST(HtmlReport, LeavesOutWhatTheRunDidNotHave) {
  Json report = solveReport(1, 20);
  report["systems"][0].update(Json::parse(R"({"dual_rhs": null, "dual_residual": 0,
    "residual_history": [], "ritz_values": [], "bilinear_form": null})"));
  const std::string page = renderHtmlReport(report);
  for (const char* part : {"Primary systems", "Dual", ">dual<", "Ritz", "Bilinear"}) {
    EXPECT_EQ(occurrences(page, part), 0U) << part;
  }
  EXPECT_THAT(page, HasSubstr("no residual history"));
}

TEST(HtmlReport, LeadsWithFailuresAndMarksTheSideThatFailed) {
  Json report = solveReport(3, 20);
  report["systems"][1]["status"] = "breakdown";
  report["systems"][1]["residual"] = nullptr;
  const std::string page = renderHtmlReport(report);
  const std::string banner = between(page, "banner failure", "</div>");
  EXPECT_THAT(banner, HasSubstr("1 of 3 systems did not converge"));
  EXPECT_THAT(banner, HasSubstr(R"(breakdown: system <a href="#system-1">)"));
  EXPECT_THAT(page, HasSubstr(R"(<tr id="system-1" class="failure">)"));
  EXPECT_THAT(page, HasSubstr("Largest true residual</dt><dd>not finite"));
  EXPECT_THAT(figure(page, "Primary systems"), HasSubstr("crosses"));
  EXPECT_THAT(figure(page, "Dual systems"), Not(HasSubstr("crosses")));
}

TEST(HtmlReport, StaysSmallWithHundredsOfLongHistories) {
  const std::string page = renderHtmlReport(solveReport(300, 1000));
  EXPECT_LT(page.size(), 750'000U);
  const std::string primary = figure(page, "Primary systems");
  EXPECT_EQ(occurrences(primary, "<title>system "), 300U);
  const std::string legend = between(primary, "class=\"legend\"", "</g>");
  EXPECT_EQ(occurrences(legend, "<text"), 3U) << "the ends of the ramp, and the tolerance";
  EXPECT_THAT(legend, HasSubstr(">299</text>"));
}

TEST(HtmlReport, MarksEachRenewalAlongALongSequence) {
  const auto marksWith = [](int renewals, const std::string& title) {
    Json report = solveReport(300, 2);
    for (int i = 0; i < 300; ++i)
      report["systems"][i]["preconditioner_renewed"] = i % 50 == 0 && i / 50 < renewals;
    const std::string chart = figure(renderHtmlReport(report), title);
    EXPECT_THAT(chart, HasSubstr("new preconditioner"));
    return occurrences(chart, "m-5 0a5");  // A ring.
  };
  for (const std::string title : {"Iterations per system", "Time along the sequence"})
    EXPECT_EQ(marksWith(6, title), marksWith(1, title) + 5) << title;
}

TEST(HtmlReport, ShowsAReduction) {
  Json report = reduceReport();
  const std::string page = renderHtmlReport(report);
  EXPECT_THAT(page, HasSubstr("IRKA converged in 2 steps"));
  EXPECT_EQ(occurrences(figure(page, "Shifts by step"), "<title>shift "), 3U);
  EXPECT_EQ(occurrences(figure(page, "Iterations by step"), "<title>shift "), 3U);
  EXPECT_EQ(occurrences(figure(page, "Bode magnitude"), "<title>"), 2U);
  for (const char* part : {"<td>2 + 30i</td><td>50</td>", "1.1e-9", "2.2e-9", "3.3e-9", "4.4e-9"}) {
    EXPECT_EQ(occurrences(page, part), 1U) << part;
  }
  EXPECT_EQ(occurrences(page, "unstable"), 0U);
  report.erase("frequency_response");
  EXPECT_EQ(occurrences(renderHtmlReport(report), "Frequency response"), 0U);
}

TEST(HtmlReport, WarnsOfACycleAndOfUnstablePoles) {
  Json report = reduceReport();
  report["status"] = "cycle";
  report["cycle_length"] = 2;
  report["unstable_poles"] = 1;
  report["poles"][0][0] = 0.5;
  const std::string page = renderHtmlReport(report);
  EXPECT_THAT(between(page, "banner failure", "</div>"), HasSubstr("repeat every 2 steps"));
  EXPECT_THAT(between(page, "banner warning", "</div>"), HasSubstr("1 unstable pole<"));
  EXPECT_THAT(figure(page, "Poles"), HasSubstr("<title>unstable pole</title>"));
}

TEST(HtmlReport, TextStaysTextWhereverItIs) {
  std::size_t shown = 0;
  for (const Json& report : variantsWith("\"><script>&\x01\xff")) {
    const std::string page = renderHtmlReport(report);
    EXPECT_EQ(occurrences(page, "<script"), 0U);
    EXPECT_EQ(page.find_first_of("\x01\xff"), std::string::npos);
    if (occurrences(page, R"(&quot;&gt;&lt;script&gt;&amp;\x01\xff)") > 0) ++shown;
  }
  // Seven texts of each run, four of each system, and the model.
  EXPECT_EQ(shown, 2 * 7 + 2 * 4 + 1U);
}

TEST(HtmlReport, RefersToNothingOutside) {
  for (const Json& report : {solveReport(8, 20), reduceReport()}) {
    const std::string page = renderHtmlReport(report);
    for (const char* part : {"//", "src=", "url(", "@import", "<link", "<script"}) {
      EXPECT_EQ(occurrences(page, part), 0U) << part;
    }
    EXPECT_EQ(occurrences(page, "href="), occurrences(page, "href=\"#"));
  }
}

TEST(HtmlReport, DegenerateValuesNeverReachTheDrawing) {
  using Limits = std::numeric_limits<double>;
  for (const Json& value : {Json(), Json::array(), Json(0), Json(-1), Json(Limits::infinity()),
                            Json(Limits::max()), Json(Limits::denorm_min())}) {
    for (const Json& report : variantsWith(value)) expectOnlyFiniteNumbers(report);
    expectOnlyFiniteNumbers(withEveryNumber(solveReport(2, 2), value));
    expectOnlyFiniteNumbers(withEveryNumber(reduceReport(), value));
  }
}

TEST(HtmlReport, IgnoresTheLocale) {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const Json report = solveReport(2, 20);
  const std::string expected = renderHtmlReport(report);
  const std::locale previous = std::locale::global({std::locale::classic(), new DecimalComma});
  const std::string page = renderHtmlReport(report);
  std::locale::global(previous);
  EXPECT_EQ(page, expected);
}

TEST(HtmlReport, ConvergencePictureStandsAlone) {
  const std::string svg = renderConvergenceSvg(solveReport(4, 20));
  EXPECT_THAT(svg, testing::StartsWith("<?xml"));
  EXPECT_THAT(svg, HasSubstr(R"(<svg xmlns="http://www.w3.org/2000/svg")"));
  EXPECT_THAT(between(svg, "<style>", "</style>"), HasSubstr(".line"));
  EXPECT_THAT(between(svg, "<rect", ">"), HasSubstr(R"(fill="#fff")"));
  EXPECT_EQ(occurrences(svg, "<title>system "), 4U);
  EXPECT_THAT(svg, HasSubstr(">system 3</text>"));
}

}  // namespace
}  // namespace RBiCG::Driver
