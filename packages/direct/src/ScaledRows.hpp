/// \file
/// \brief The matrix that the libraries get: matched and scaled.

#ifndef RBICG_SCALED_ROWS_HPP
#define RBICG_SCALED_ROWS_HPP

#include <vector>

#include "sparse/Pivoting.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

/// \brief S = R P A C, for one matrix after another. On rank 0.
template <class T>
class ScaledRows {
 public:
  struct Findings {
    bool isSymmetric = false;
    bool canDoWithoutPivoting = false;
    bool hasLastPattern = false;
  };

  /// \param matrix Sorted, and without duplicates.
  Findings assign(Rows<T> matrix);

  const Rows<T>& rows() const { return scaled_; }

  /// \brief The first columns are primary, and become R P b. The others become C c.
  void toScaled(const T* columns, int numPrimary, int numDual, T* scaled) const;

  /// \brief The solutions with S become x = C z and y = P^T R z.
  void fromScaled(const T* scaled, int numPrimary, int numDual, T* columns) const;

  /// \brief With the adjoint of A, in place.
  void multiplyByAdjoint(T* columns, int count) const;

 private:
  struct Sizes {
    std::vector<double> rows, columns, diagonal;
  };

  bool hasPatternOf(const Rows<T>& matrix) const;
  Sizes scale(const Rows<T>& matrix);
  bool follow(const Rows<T>& matrix);
  void balanceAnew(Rows<T> matrix);

  Pivoting pivoting_;
  Rows<T> scaled_;  // With the rows in the order of their unknowns.
  Sizes balanced_;  // Of its largest entries, when the scales were chosen.
  bool hasOneScale_ = false;
};

}  // namespace RBiCG::Details

#endif  // RBICG_SCALED_ROWS_HPP
