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

/// \brief With these factors, all rows and columns of |A| + rate |E| have about the sum 1. The
/// rate is that of the median pole, so no unit of time enters. Collective.
struct Equilibration {
  explicit Equilibration(Pencil& pencil);

  /// \brief Whether the factors differ so little that the pencil is as good without them.
  bool isNeedless() const;
  /// \brief Gives the rows the factors of the columns, which keeps all symmetry.
  void makeSymmetric();

  Tpetra::Vector<double> rows, columns;
  double rate = 1;
};

/// \brief Whether the entries within each of A, E, B and C are of a like size. Collective.
bool hasEvenEntries(const Pencil& pencil);

}  // namespace RBiCG::Details

#endif  // RBICG_EQUILIBRATION_HPP
