#include "driver/html/HtmlReport.hpp"

#include "html/ReducePage.hpp"
#include "html/ReportContent.hpp"
#include "html/SolveCharts.hpp"
#include "html/SolvePage.hpp"

namespace RBiCG::Driver {

std::string renderHtmlReport(const nlohmann::ordered_json& report) {
  const Html::RunContent run = Html::readRun(report);
  if (run.command == "reduce") return Html::renderReducePage(run, Html::readReduction(report));
  return Html::renderSolvePage(run, Html::readSystems(report));
}

std::string renderConvergenceSvg(const nlohmann::ordered_json& report) {
  return Html::renderSvgDocument(Html::convergenceChart(
      Html::readSystems(report), Html::Side::Primary, Html::readRun(report).tolerance));
}

}  // namespace RBiCG::Driver
