/// \file
/// \brief A table that scrolls within the page.
#ifndef RBICG_HTML_TABLE_HPP
#define RBICG_HTML_TABLE_HPP

#include <string>
#include <vector>

namespace RBiCG::Driver::Html {

enum class CellKind {
  Number,
  Words,
  Path,  ///< May be one long word, so it wraps anywhere.
};

struct Cell {
  std::string heading;
  std::string text;
  CellKind kind = CellKind::Number;
};

struct Row {
  std::vector<Cell> cells;
  bool failed = false;
  std::string anchor = {};
};

/// All rows have the same headings. A column whose cells are all empty is left out, and so is a
/// table without rows.
std::string renderTable(const std::vector<Row>& rows);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_TABLE_HPP
