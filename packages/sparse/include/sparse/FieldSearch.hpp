/// \file
/// \brief Finds the fields of a matrix from its entries.
#ifndef RBICG_FIELD_SEARCH_HPP
#define RBICG_FIELD_SEARCH_HPP

#include "BelosPreconditionedPair.hpp"
#include "RBiCG_Types.hpp"

namespace RBiCG::Details {

/// \brief An entry links two unknowns if it is about as large as both of their diagonal entries,
/// and a field is a large connected part of that graph. Collective.
///
/// A sample of the rows tells whether the earlier fields still hold, as they mostly do.
/// \param matrix Its row map must be the domain map.
template <class SC>
void updateFieldsOf(const CrsMatrix<SC>& matrix, Belos::Fields& fields);

}  // namespace RBiCG::Details

#endif  // RBICG_FIELD_SEARCH_HPP
