/// \file
/// \brief A Thyra operator that is made of matrices, as one Tpetra matrix; and its vectors.
#ifndef RBICG_MERGED_OPERATOR_HPP
#define RBICG_MERGED_OPERATOR_HPP

#include <memory>

#include "ThyraTpetra.hpp"

namespace RBiCG::Details {

/// \brief On each rank, the rows of the first block come first, then those of the second.
class MergedOperator {
 public:
  MergedOperator();
  ~MergedOperator();

  /// \brief Whether it is Tpetra's or Epetra's matrix, or has only such blocks. Each may be scaled
  /// or transposed.
  static bool hasEntries(const Teuchos::RCP<const ThyraOperator>& op);

  /// \brief For a square operator with entries. A plain Tpetra matrix is not copied. Collective.
  Teuchos::RCP<const CrsMatrix<double>> matrixOf(const Teuchos::RCP<const ThyraOperator>& op);

 private:
  struct Copies;
  std::unique_ptr<Copies> copies_;
};

/// \brief A copy, on the map of such a matrix.
Teuchos::RCP<MultiVector<double>> mergedVectors(const ThyraVectors& vectors,
                                                const Teuchos::RCP<const Map>& map);
/// \brief The way back.
void splitVectors(const MultiVector<double>& merged, ThyraVectors& vectors);

/// \brief Any square operator, for merged vectors.
Teuchos::RCP<const Operator<double>> onMergedVectors(const Teuchos::RCP<const ThyraOperator>& op,
                                                     const Teuchos::RCP<const Map>& map);

}  // namespace RBiCG::Details

#endif  // RBICG_MERGED_OPERATOR_HPP
