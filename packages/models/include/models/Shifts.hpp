/// \file
/// \brief Sets of shifts: checking, ordering, and following them from step to step.

#ifndef RBICG_SHIFTS_HPP
#define RBICG_SHIFTS_HPP

#include <complex>
#include <string>
#include <vector>

namespace RBiCG::Details {

using Shifts = std::vector<std::complex<double>>;

/// \brief Such as "2+3i".
std::string describe(std::complex<double> shift);

/// \brief The real shifts and the upper one of each pair, by ascending magnitude.
/// \throws InputError if shifts repeat or lack their conjugates.
Shifts representatives(const Shifts& shifts);

/// \brief The inverse of representatives().
Shifts withConjugates(const Shifts& representatives);

/// \brief Real shifts, evenly spread on a logarithmic scale over at least a decade. The last stays
/// one step short, as shifts beyond the fast poles give nearly parallel vectors.
Shifts spreadBetween(double low, double high, int count);

/// \brief The geometric mean of the least and the largest magnitude above 0, or 0 if there is none.
double middleOf(const Shifts& shifts);

/// \brief |log(a / b)|: shifts range over many orders of magnitude.
double distance(std::complex<double> a, std::complex<double> b);

/// \brief For each new shift, the old one that it continues, or -1 if none is left for it.
std::vector<int> match(const Shifts& before, const Shifts& after);

/// \brief The largest relative change between two matched sets of the same size.
double largestChange(const Shifts& before, const Shifts& after);

}  // namespace RBiCG::Details

#endif  // RBICG_SHIFTS_HPP
