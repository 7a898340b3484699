#include "Results.hpp"

#include <driver/Console.hpp>
#include <iostream>

namespace RBiCG::Bench {

void Results::startTable(const std::string& title, const std::vector<std::string>& columns) {
  title_ = title;
  columns_ = columns;
  json_[title] = Json::array();
  if (!isSilent_) std::cout << '\n' << title << "\n\n";
  print(columns);
  std::vector<std::string> rules = columns;
  for (std::string& rule : rules) rule.assign(rule.size(), '-');
  print(rules);
}

void Results::addRow(const std::vector<Json>& cells, int digits) {
  Json row;
  std::vector<std::string> texts;
  for (std::size_t j = 0; j < cells.size(); ++j) {
    const Json& cell = cells[j];
    row[columns_.at(j).substr(0, columns_[j].find_last_not_of(' ') + 1)] = cell;
    texts.push_back(cell.is_number_float() ? Driver::formatted("%.*g", digits, cell.get<double>())
                    : cell.is_string()     ? cell.get<std::string>()
                    : cell.is_null()       ? ""
                                           : cell.dump());
  }
  json_[title_].push_back(row);
  print(texts);
}

void Results::remark(const std::string& text) {
  json_["remarks"].push_back(text);
  if (!isSilent_) std::cout << text << std::endl;
}

void Results::print(const std::vector<std::string>& cells) const {
  if (isSilent_) return;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    std::string text = j < cells.size() ? cells[j] : "";
    text.resize(std::max(text.size(), columns_[j].size()), ' ');
    std::cout << "| " << text << ' ';
  }
  std::cout << '|' << std::endl;
}

}  // namespace RBiCG::Bench
