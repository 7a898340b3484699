/// \file
/// \brief The charts of a model reduction. Steps and shifts are numbered from 1.
#ifndef RBICG_HTML_REDUCE_CHARTS_HPP
#define RBICG_HTML_REDUCE_CHARTS_HPP

#include <complex>
#include <vector>

#include "html/Chart.hpp"
#include "html/ReportContent.hpp"

namespace RBiCG::Driver::Html {

inline bool isUnstable(std::complex<double> pole, const ReductionContent& reduction) {
  return reduction.isDiscrete ? std::abs(pole) >= 1 : pole.real() >= 0;
}

Chart shiftsByStepChart(const std::vector<StepContent>& history);
Chart changeByStepChart(const std::vector<StepContent>& history, double tolerance);
Chart iterationsByStepChart(const std::vector<StepContent>& history);
Chart poleChart(const ReductionContent& reduction);
Chart magnitudeChart(const ResponseContent& response);
Chart responseErrorChart(const ResponseContent& response);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_REDUCE_CHARTS_HPP
