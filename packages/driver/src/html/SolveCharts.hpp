/// \file
/// \brief The charts of a sequence of systems, numbered from 0 like the solution files.
#ifndef RBICG_HTML_SOLVE_CHARTS_HPP
#define RBICG_HTML_SOLVE_CHARTS_HPP

#include <vector>

#include "html/Chart.hpp"
#include "html/ReportContent.hpp"

namespace RBiCG::Driver::Html {

enum class Side { Primary, Dual };

/// One curve for each system that has a history on that side.
Chart convergenceChart(const std::vector<SystemContent>& systems, Side side, double tolerance);

Chart trueResidualChart(const std::vector<SystemContent>& systems, double tolerance);
Chart iterationsChart(const std::vector<SystemContent>& systems);
Chart timeChart(const std::vector<SystemContent>& systems);
/// The time from the start up to the end of each system.
Chart totalTimeChart(const std::vector<SystemContent>& systems);
Chart ritzChart(const std::vector<SystemContent>& systems);
Chart ritzMagnitudeChart(const std::vector<SystemContent>& systems);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_SOLVE_CHARTS_HPP
