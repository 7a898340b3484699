/// \file
/// \brief Real or complex data, held as real and imaginary parts.
#ifndef RBICG_PARTS_HPP
#define RBICG_PARTS_HPP

#include <complex>
#include <cstddef>
#include <vector>

#include "RBiCG_Types.hpp"

// In this form, code that reads files or reduces models is the same on a Trilinos with and without
// complex scalars.
namespace RBiCG {

/// \brief One or more vectors.
struct VectorParts {
  Teuchos::RCP<MultiVector<double>> real;         ///< Null if there are no vectors.
  Teuchos::RCP<MultiVector<double>> imaginary{};  ///< Null for real vectors.

  /// \brief `count` zero vectors.
  static VectorParts zeros(const Teuchos::RCP<const Map>& map, int count, bool isComplex);

  /// \brief The number of vectors.
  int count() const { return real.is_null() ? 0 : static_cast<int>(real->getNumVectors()); }
  /// \brief Whether there is an imaginary part.
  bool isComplex() const { return !imaginary.is_null(); }
  /// \brief A view of vector j.
  VectorParts column(int j) const;
  /// \brief A copy, which is complex if these vectors are or if `makeComplex` says so.
  VectorParts copy(bool makeComplex = false) const;
};

/// \brief A sparse matrix. Both parts have the same graph.
struct MatrixParts {
  Teuchos::RCP<CrsMatrix<double>> real;         ///< Fill complete.
  Teuchos::RCP<CrsMatrix<double>> imaginary{};  ///< Null for a real matrix.
};

/// \brief A recycle space.
struct SpaceParts {
  VectorParts basis;                             ///< Empty for the empty space.
  VectorParts dualBasis;                         ///< Empty for a shared space.
  std::vector<std::complex<double>> ritzValues;  ///< For information.
};

/// \brief A rank's rows of a square matrix, in any order within a row. Duplicates are summed.
struct MatrixRows {
  std::vector<std::size_t> starts{0};  ///< Of each row, and one past the last.
  std::vector<GlobalIndex> columns;    ///< Of each entry.
  std::vector<double> real;            ///< Of each entry.
  std::vector<double> imaginary;       ///< Of each entry, if isComplex.
  bool isComplex = false;              ///< The same on all ranks.

  /// \brief Appends an entry to the open row.
  void add(GlobalIndex column, std::complex<double> value) {
    columns.push_back(column);
    real.push_back(value.real());
    if (isComplex) imaginary.push_back(value.imag());
  }
  /// \brief Closes the open row.
  void endRow() { starts.push_back(columns.size()); }
};

/// \brief The matrix with these rows, and `map` as its row, domain and range map. Collective.
MatrixParts assemble(const Teuchos::RCP<const Map>& map, const MatrixRows& rows);

/// \brief u^H v for the first vector of each. Collective.
std::complex<double> dot(const VectorParts& u, const VectorParts& v);

/// \brief b - A x, or with the adjoint of A. Collective.
VectorParts residualOf(const MatrixParts& A, const VectorParts& x, const VectorParts& b,
                       bool isAdjoint = false);

/// \brief The norm of residualOf() over that of b, and 0 for no residual at all. Collective.
double relativeResidualOf(const MatrixParts& A, const VectorParts& x, const VectorParts& b,
                          bool isAdjoint = false);

/// \brief A copy of the vectors, in parts.
template <class SC>
VectorParts toParts(const MultiVector<SC>& vectors);

/// \brief A copy of the parts, as vectors. For a real SC, there must be no imaginary part.
template <class SC>
Teuchos::RCP<MultiVector<SC>> fromParts(const VectorParts& parts);

}  // namespace RBiCG

#endif  // RBICG_PARTS_HPP
