/// \file
/// \brief Tables that are printed as they fill, and kept for the JSON file.

#ifndef RBICG_RESULTS_HPP
#define RBICG_RESULTS_HPP

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace RBiCG::Bench {

class Results {
 public:
  using Json = nlohmann::ordered_json;

  explicit Results(bool isSilent) : isSilent_(isSilent) {}

  /// \brief Trailing blanks in a column's name widen the column.
  void startTable(const std::string& title, const std::vector<std::string>& columns);
  /// \brief Numbers are printed with `digits` significant digits, and stored whole.
  void addRow(const std::vector<Json>& cells, int digits = 3);
  void remark(const std::string& text);

  const Json& json() const { return json_; }

 private:
  void print(const std::vector<std::string>& cells) const;

  bool isSilent_;
  std::string title_;
  std::vector<std::string> columns_;
  Json json_ = Json::object();
};

}  // namespace RBiCG::Bench

#endif  // RBICG_RESULTS_HPP
