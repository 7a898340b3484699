/// \file
/// \brief The interior nodes of a uniform grid, numbered with x running fastest.
#ifndef RBICG_GRID_HPP
#define RBICG_GRID_HPP

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

#include "Assembly.hpp"

namespace RBiCG::Gallery {

class Grid {
 public:
  using Node = std::array<int, 3>;  ///< From 1 to cells - 1; 0 and cells are on the boundary.

  Grid(int dimensions, int cells, const Teuchos::RCP<const Comm>& comm)
      : dimensions_(dimensions),
        cells_(cells),
        map_(mapFor(cells, std::pow(cells - 1.0, dimensions), comm)) {}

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
  MatrixParts matrixParts(bool isComplex, const AddRow& addRow) const {
    return matrixOn(map_, isComplex, [&](GlobalIndex row, MatrixRows& rows) {
      addRow(nodeOf(row), [&](const Node& node, std::complex<double> value) {
        if (isInterior(node)) rows.add(indexOf(node), value);
      });
    });
  }

  template <class AddRow>
  Teuchos::RCP<CrsMatrix<double>> matrix(const AddRow& addRow) const {
    return matrixParts(false, addRow).real;
  }

  /// \brief Vector j has the entries valueAt(node, j).
  template <class ValueAt>
  Teuchos::RCP<MultiVector<double>> vectors(int count, const ValueAt& valueAt) const {
    return vectorsOn(map_, count, [&](GlobalIndex row, int j) { return valueAt(nodeOf(row), j); });
  }

  /// \brief 1 at the node that is nearest to the point.
  Teuchos::RCP<MultiVector<double>> pointSource(const std::array<double, 3>& point) const {
    Node node{};
    for (int d = 0; d < dimensions_; ++d)
      node[d] = std::clamp(static_cast<int>(std::lround(point[d] * cells_)), 1, cells_ - 1);
    return unitVector(map_, indexOf(node));
  }

 private:
  GlobalIndex indexOf(const Node& node) const {
    GlobalIndex index = 0;
    for (int d = dimensions_ - 1; d >= 0; --d) index = index * (cells_ - 1) + node[d] - 1;
    return index;
  }

  Node nodeOf(GlobalIndex index) const {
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
