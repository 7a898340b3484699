/// \file
/// \brief The interior nodes of a uniform grid, numbered with x running fastest.
#ifndef RBICG_GRID_HPP
#define RBICG_GRID_HPP

#include <array>
#include <cmath>
#include <string>

#include "RBiCG_Collective.hpp"
#include "RBiCG_HostColumns.hpp"
#include "RBiCG_Parts.hpp"

namespace RBiCG::Gallery {

class Grid {
 public:
  using Node = std::array<int, 3>;  ///< From 1 to cells - 1; 0 and cells are on the boundary.

  Grid(int dimensions, int cells, const Teuchos::RCP<const Comm>& comm)
      : dimensions_(dimensions), cells_(cells) {
    const double size = std::pow(cells - 1.0, dimensions);
    if (cells < 2 || size > 2147483647.0) {
      throw InputError(
          "the number of cells must be at least 2 and give at most 2^31 - 1 "
          "unknowns, not " +
          std::to_string(cells));
    }
    map_ = Teuchos::rcp(new Map(std::llround(size), 0, comm));
  }

  double spacing() const { return 1.0 / cells_; }

  bool isInterior(const Node& node) const {
    for (int d = 0; d < dimensions_; ++d) {
      if (node[d] < 1 || node[d] >= cells_) return false;
    }
    return true;
  }

  /// \brief Calls addRow(node, add) for each local row, where add(node, value) makes an entry.
  /// Entries for boundary nodes are left out.
  template <class AddRow>
  Teuchos::RCP<CrsMatrix<double>> matrix(const AddRow& addRow) const {
    MatrixRows rows;
    const auto add = [&](const Node& node, double value) {
      if (isInterior(node)) rows.add(indexOf(node), value);
    };
    for (int row = 0; row < localSize(*map_); ++row) {
      addRow(nodeOf(row), add);
      rows.endRow();
    }
    return assemble(map_, rows).real;
  }

  /// \brief Vector j has the entries valueAt(node, j).
  template <class ValueAt>
  Teuchos::RCP<MultiVector<double>> vectors(int count, const ValueAt& valueAt) const {
    auto result = Teuchos::rcp(new MultiVector<double>(map_, count));
    const HostColumns<double> columns(*result);
    for (int j = 0; j < count; ++j) {
      for (int row = 0; row < columns.length(); ++row) columns[j][row] = valueAt(nodeOf(row), j);
    }
    return result;
  }

 private:
  GlobalIndex indexOf(const Node& node) const {
    GlobalIndex index = 0;
    for (int d = dimensions_ - 1; d >= 0; --d) index = index * (cells_ - 1) + node[d] - 1;
    return index;
  }

  Node nodeOf(int localRow) const {
    GlobalIndex index = map_->getGlobalElement(localRow);
    Node node{};
    for (int d = 0; d < dimensions_; ++d, index /= cells_ - 1) {
      node[d] = static_cast<int>(index % (cells_ - 1)) + 1;
    }
    return node;
  }

  int dimensions_;
  int cells_;
  Teuchos::RCP<const Map> map_;
};

}  // namespace RBiCG::Gallery

#endif  // RBICG_GRID_HPP
