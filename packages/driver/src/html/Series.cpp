#include "html/Series.hpp"

#include <algorithm>
#include <set>

namespace RBiCG::Driver::Html {

std::vector<Point> numbered(const std::vector<double>& values, double firstX) {
  std::vector<Point> points;
  points.reserve(values.size());
  for (const double value : values) {
    points.push_back({firstX + static_cast<double>(points.size()), value});
  }
  return points;
}

std::vector<Point> thin(const std::vector<Point>& curve, std::size_t stretches) {
  if (curve.size() <= 2 * stretches + 2) return curve;
  const auto isFinite = [](const Point& point) { return point.isFinite(); };
  std::set<std::vector<Point>::const_iterator> kept{curve.begin(), curve.end() - 1};
  for (std::size_t i = 0; i < stretches; ++i) {
    const auto begin = curve.begin() + i * curve.size() / stretches;
    const auto end = curve.begin() + (i + 1) * curve.size() / stretches;
    if (const auto gap = std::find_if_not(begin, end, isFinite); gap != end) kept.insert(gap);
    auto lowest = std::find_if(begin, end, isFinite);
    if (lowest == end) continue;
    auto highest = lowest;
    for (auto point = lowest; point != end; ++point) {
      if (!point->isFinite()) continue;
      if (point->y < lowest->y) lowest = point;
      if (point->y > highest->y) highest = point;
    }
    kept.insert({lowest, highest});
  }
  std::vector<Point> result;
  result.reserve(kept.size());
  for (const auto point : kept) result.push_back(*point);
  return result;
}

}  // namespace RBiCG::Driver::Html
