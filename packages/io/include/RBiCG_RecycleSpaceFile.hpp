/// \file
/// \brief Keeps a recycle space from one job to the next.
#ifndef RBICG_RECYCLE_SPACE_FILE_HPP
#define RBICG_RECYCLE_SPACE_FILE_HPP

#include <string>

#include "RBiCG_Collective.hpp"
#include "RBiCG_Parts.hpp"
#include "RBiCG_Tpetra.hpp"

// All functions here are collective, and throw InputError on all ranks. The rows are stored by
// global index, so any number of ranks can read them. With SplitIlut, store what its
// toUserCoordinates() gives, as SequenceSolver::getRecycleSpace() does.
namespace RBiCG {

/// \brief The one file that a folder with a saved space holds.
std::string recycleSpacePath(const std::string& folder);

/// \brief Creates the folder if need be, and replaces the space in it atomically.
void saveSpaceParts(const std::string& folder, const SpaceParts& space, const Comm& comm);

/// \brief Refuses a file that is damaged, of another length, or complex where `isComplex` is not.
SpaceParts loadSpaceParts(const std::string& folder, const Teuchos::RCP<const Map>& map,
                          bool isComplex);

/// \brief The same before the matrix is known, with the rows spread evenly over the ranks.
SpaceParts loadSpaceParts(const std::string& folder, const Teuchos::RCP<const Comm>& comm);

/// \brief Refuses a space from that folder as loadSpaceParts() would have with the map at hand.
void requireSpaceFits(const std::string& folder, const SpaceParts& space, const Map& map,
                      bool isComplex);

/// \brief saveSpaceParts() for a solver's space.
template <class SC>
void saveRecycleSpace(const std::string& folder, const RecycleSpace<SC>& space, const Comm& comm) {
  saveSpaceParts(
      folder,
      {space.empty() ? VectorParts() : toParts(*space.basis()),
       space.isShared() ? VectorParts() : toParts(*space.dualBasis()), space.ritzValues()},
      comm);
}

/// \brief loadSpaceParts() for a solver's space.
template <class SC>
RecycleSpace<SC> loadRecycleSpace(const std::string& folder, const Teuchos::RCP<const Map>& map) {
  const SpaceParts parts = loadSpaceParts(folder, map, Teuchos::ScalarTraits<SC>::isComplex);
  const auto vectors = [](const VectorParts& basis) {
    return basis.count() > 0 ? fromParts<SC>(basis) : Teuchos::null;
  };
  return RecycleSpace<SC>(vectors(parts.basis), vectors(parts.dualBasis), parts.ritzValues);
}

}  // namespace RBiCG

#endif  // RBICG_RECYCLE_SPACE_FILE_HPP
