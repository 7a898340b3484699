/// \file
/// \brief A Tpetra copy of one of SciPy's matrices after another.
#ifndef RBICG_IMPORTED_MATRIX_HPP
#define RBICG_IMPORTED_MATRIX_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <string>

#include "Arrays.hpp"
#include "sparse/parts/MergedEntries.hpp"

namespace RBiCG::Python {

/// \brief While the index arrays stay the same, only the values are copied. Duplicates are summed.
class ImportedMatrix {
 public:
  /// \throws InputError if the indices are not valid. The last matrix then stays.
  const MatrixParts& assign(const SparseView& matrix, const Teuchos::RCP<const Map>& map);
  const MatrixParts& parts() const { return parts_; }

 private:
  bool hasPatternOf(const SparseView& matrix) const;
  void takePatternOf(const SparseView& matrix, const Teuchos::RCP<const Map>& map);

  std::string kind_, outer_, inner_;  // What the pattern was made from.
  Details::MergedEntries entries_;
  MatrixParts parts_;
};

}  // namespace RBiCG::Python

#endif  // RBICG_IMPORTED_MATRIX_HPP
