/// \file
/// \brief The pattern of supernodal factors, and how threads share it.
#ifndef RBICG_PANEL_PATTERN_HPP
#define RBICG_PANEL_PATTERN_HPP

#include <algorithm>
#include <cstddef>
#include <vector>

#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief The pattern of a lower triangle, whose neighbouring columns share their lists of rows.
///
/// A panel is stored by columns. Its rows start with those of its own diagonal block.
struct PanelPattern {
  /// The kernels read this far beyond the last value, where there must be zeros.
  static constexpr int kPadding = 8;

  Pattern rows;  ///< One list for each panel.
  std::vector<int> firstColumns{0};
  std::vector<std::size_t> firstValues{0};
  int tallest = 0;

  int numPanels() const { return rows.numRows(); }
  int widthOf(int panel) const { return firstColumns[panel + 1] - firstColumns[panel]; }
  int heightOf(int panel) const { return rows.starts[panel + 1] - rows.starts[panel]; }
  const int* rowsOf(int panel) const { return rows.columns.data() + rows.starts[panel]; }

  /// \brief After its rows have been added.
  void endPanel(int width) {
    rows.endRow();
    tallest = std::max(tallest, heightOf(numPanels() - 1));
    firstColumns.push_back(firstColumns.back() + width);
    firstValues.push_back(firstValues.back() +
                          static_cast<std::size_t>(width) * heightOf(numPanels() - 1));
  }
};

/// \brief Whole subtrees of the elimination tree for each task, and the top that they all lead to.
struct PanelSchedule {
  PanelSchedule() = default;
  PanelSchedule(const PanelPattern& pattern, int numTasks);

  int numTasks() const { return static_cast<int>(ofTask.size()); }

  std::vector<std::vector<int>> ofTask;  ///< Ascending panels. No lists if threads gain nothing.
  std::vector<int> top;
  /// For each panel, how many of its rows no other task adds to. The others are in the top.
  std::vector<int> numOwnRows;
  std::vector<int> topRows, placeInTop;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PANEL_PATTERN_HPP
