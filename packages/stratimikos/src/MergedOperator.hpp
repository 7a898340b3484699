/// \file
/// \brief A Thyra operator that is made of matrices, as one Tpetra matrix; and its vectors.
#ifndef RBICG_MERGED_OPERATOR_HPP
#define RBICG_MERGED_OPERATOR_HPP

#include <functional>
#include <memory>
#include <tuple>
#include <vector>

#include "ThyraTpetra.hpp"

namespace RBiCG::Details {

/// \brief On each rank, the rows of the first block come first, then those of the second.
class MergedOperator {
 public:
  MergedOperator();
  ~MergedOperator();

  /// \brief Whether it is Tpetra's or Epetra's matrix, or has only such blocks. Each may be scaled
  /// or transposed.
  static bool hasEntries(const Teuchos::RCP<const ThyraOperator>& op) {
    return !identityOf(op).empty();
  }

  /// \brief The place, scale, transposition and address of each matrix in an operator.
  using Identity = std::vector<std::tuple<int, int, double, bool, const void*>>;
  /// \brief Empty for an operator without entries.
  static Identity identityOf(const Teuchos::RCP<const ThyraOperator>& op);

  /// \brief For a square operator with entries. A plain Tpetra matrix is not copied. Collective.
  Teuchos::RCP<const CrsMatrix<double>> matrixOf(const Teuchos::RCP<const ThyraOperator>& op);

 private:
  struct Copies;
  std::unique_ptr<Copies> copies_;
};

/// \brief The matrix times a factor, with values of its own. Collective.
Teuchos::RCP<const CrsMatrix<double>> scaledCopyOf(const CrsMatrix<double>& matrix, double scale);

/// \brief Calls work(in, out) with Tpetra's vectors on the map of such a matrix: those inside
/// Thyra's if they have that map, and otherwise merged copies. Collective.
void withTpetraVectors(const ThyraVectors& in, ThyraVectors& out,
                       const Teuchos::RCP<const Map>& map,
                       const std::function<void(const Teuchos::RCP<const MultiVector<double>>&,
                                                const Teuchos::RCP<MultiVector<double>>&)>& work);

/// \brief Any square operator, for merged vectors.
Teuchos::RCP<const Operator<double>> onMergedVectors(const Teuchos::RCP<const ThyraOperator>& op,
                                                     const Teuchos::RCP<const Map>& map);

}  // namespace RBiCG::Details

#endif  // RBICG_MERGED_OPERATOR_HPP
