/// \file
/// \brief A rank's rows of the user's matrix, in a form that has no surprises.
#ifndef RBICG_OWN_ROWS_HPP
#define RBICG_OWN_ROWS_HPP

#include <string>
#include <vector>

#include "sparse/DistributedRows.hpp"

namespace RBiCG::Details {

/// \brief Sorted, finite and without duplicates.
template <class SC>
struct OwnRows : DistributedRows<SC> {
  /// \brief Collective. The row map must be the domain map.
  /// \param owner Starts the message.
  /// \throws InputError on all ranks, for an entry that is not finite.
  OwnRows(const CrsMatrix<SC>& matrix, const std::string& owner);
};

/// \brief A local row, as messages name it.
std::string rowName(const Map& map, int row);

template <class T>
Rows<double> magnitudesOf(const Rows<T>& rows) {
  Rows<double> result{rows, {}};
  reserveLarge(result.values, rows.values.size());
  for (const T value : rows.values) result.values.push_back(std::abs(value));
  return result;
}

}  // namespace RBiCG::Details

#endif  // RBICG_OWN_ROWS_HPP
