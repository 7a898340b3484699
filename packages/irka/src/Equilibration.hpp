/// \file
/// \brief Scales for the equations and the states, from the magnitudes of the entries alone.
#ifndef RBICG_EQUILIBRATION_HPP
#define RBICG_EQUILIBRATION_HPP

#include <RBiCG_HostColumns.hpp>

#include "Pencil.hpp"

namespace RBiCG::Details {

/// \brief target = combine(target, other), entry by entry.
template <class Combine>
void combineEntries(MultiVector<double>& target, const MultiVector<double>& other,
                    const Combine& combine) {
  const HostColumns<double> to(target);
  const HostColumns<const double> from(other);
  for (int i = 0; i < to.length(); ++i) to[0][i] = combine(to[0][i], from[0][i]);
}

/// \brief Factors for the rows and the columns. All members are collective.
struct Equilibration {
  /// \brief All factors are 1.
  explicit Equilibration(const Pencil& pencil);

  /// \brief Gives E a diagonal of ones, and then each row of A the sum of its column.
  void balanceRowsWithColumns(Pencil& pencil);
  /// \brief Scales each row and its column alike, until those of |A| + rate |E| have like sums.
  void evenOutStates(Pencil& pencil);

  /// \brief Whether the factors differ so little that the pencil is as good without them.
  bool isNeedless() const;
  /// \brief Gives the rows the factors of the columns, which keeps all symmetry.
  void makeSymmetric();

  Tpetra::Vector<double> rows, columns;
  double rate = 1;  ///< That of the median row, so that no unit of time enters.

 private:
  double measure(Pencil& pencil);

  Tpetra::Vector<double> rowSums_,
      columnSums_;  // Of the scaled |A| + rate |E|, without E's diagonal.
  Tpetra::Vector<double> diagonalOfA_, diagonalOfE_;  // Unscaled.
};

/// \brief Whether the entries of A are of a like size, and those of E. Collective.
bool hasEvenEntries(const Pencil& pencil);

}  // namespace RBiCG::Details

#endif  // RBICG_EQUILIBRATION_HPP
