/// \file
/// \brief Keeps a Tpetra matrix equal to one that is stored in another form.
#ifndef RBICG_MATRIX_COPY_HPP
#define RBICG_MATRIX_COPY_HPP

#include <vector>

#include "sparse/parts/MergedEntries.hpp"

namespace RBiCG::Details {

/// \brief While the pattern stays, it copies only the values, into the same matrix.
class MatrixCopy {
 public:
  /// \brief The global indices that go with this rank's local ones.
  struct Indices {
    std::vector<GlobalIndex> rows, columns, domain, range;
  };

  /// \brief Collective.
  /// \param starts,columns Compressed rows, in local indices.
  Teuchos::RCP<const CrsMatrix<double>> of(const Teuchos::RCP<const Comm>& comm, Indices indices,
                                           const int* starts, const int* columns,
                                           const double* values);

 private:
  Teuchos::RCP<const Comm> comm_;
  Indices indices_;
  std::vector<int> starts_, columns_;
  MergedEntries entries_;
  Teuchos::RCP<CrsMatrix<double>> matrix_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_MATRIX_COPY_HPP
