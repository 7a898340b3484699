/// \file
/// \brief The key below a chart.
#ifndef RBICG_HTML_LEGEND_HPP
#define RBICG_HTML_LEGEND_HPP

#include <cstddef>
#include <string>
#include <vector>

#include "html/Series.hpp"

namespace RBiCG::Driver::Html {

class Legend {
 public:
  void add(const Series& series) { entries_.push_back({series.mark, series.colour, series.name}); }

  /// Explains sequenceColour() for `count` members, numbered from `first`: by an entry each if
  /// they are few, else by a ramp.
  void addSequence(Mark mark, const std::string& noun, std::size_t first, std::size_t count);

  struct Drawn {
    std::string markup;
    double height;
  };

  /// Fills rows of `width` from the top left `corner`.
  Drawn draw(Point corner, double width) const;

 private:
  struct Entry {
    Mark mark;
    std::string colour;
    std::string label;
  };

  std::vector<Entry> entries_;
  /// The labels at the two ends of the ramp; empty without one.
  std::string rampStart_;
  std::string rampEnd_;
};

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_LEGEND_HPP
