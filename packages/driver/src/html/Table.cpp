#include "html/Table.hpp"

#include <algorithm>

#include "html/Markup.hpp"

namespace RBiCG::Driver::Html {
namespace {

std::vector<std::size_t> usedColumns(const std::vector<Row>& rows) {
  std::vector<std::size_t> used;
  for (std::size_t column = 0; column < rows.front().cells.size(); ++column) {
    const auto isFilled = [&](const Row& row) { return !row.cells[column].text.empty(); };
    if (std::any_of(rows.begin(), rows.end(), isFilled)) used.push_back(column);
  }
  return used;
}

const char* styleClassOf(const Cell& cell) {
  if (cell.kind == CellKind::Number) return "";
  return cell.kind == CellKind::Words ? "words" : "path";
}

}  // namespace

std::string renderTable(const std::vector<Row>& rows) {
  if (rows.empty()) return {};
  const std::vector<std::size_t> used = usedColumns(rows);
  std::string headings;
  for (const std::size_t column : used) {
    const Cell& cell = rows.front().cells[column];
    headings += textElement("th", {{"class", styleClassOf(cell)}}, cell.heading);
  }
  std::string body;
  for (const Row& row : rows) {
    std::string cells;
    for (const std::size_t column : used) {
      const Cell& cell = row.cells[column];
      cells += textElement("td", {{"class", styleClassOf(cell)}}, cell.text);
    }
    body +=
        element("tr", {{"id", row.anchor}, {"class", row.failed ? "failure" : ""}}, cells) + "\n";
  }
  const std::string table = element(
      "table", {}, element("thead", {}, element("tr", {}, headings)) + element("tbody", {}, body));
  return element("div", {{"class", "table"}, {"tabindex", "0"}}, table);
}

}  // namespace RBiCG::Driver::Html
