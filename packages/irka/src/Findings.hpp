/// \file
/// \brief What a user should be told about the full model and the reduced one. All is collective.
#ifndef RBICG_FINDINGS_HPP
#define RBICG_FINDINGS_HPP

#include "surrogate/SurrogatePlanner.hpp"

namespace RBiCG::Details {

/// \brief One note if any of the matrices is triangular and not diagonal.
std::vector<std::string> notesOnTriangles(std::initializer_list<NamedMatrix> matrices);

/// \brief The kept poles, as the user counts them.
Shifts keptPolesOf(const SurrogatePlanner& planner, const Pencil& pencil);
std::string noteOnKeptPoles(const SurrogatePlanner& planner, const Pencil& pencil);

/// \throws InputError with the likely cause, if the poles that must be kept fill this order, or
/// nothing else is there to reduce.
void requireRoomIn(int order, SurrogatePlanner& planner, const Pencil& pencil);

/// \brief Notes on the whole model, on its outputs and on its steady state, where they are poor.
void noteWhatIsPoor(const IrkaOptions& options, IrkaResult& result);

/// \brief A note if C is B^T, and the surrogate is passive but the reduced model is not.
/// \param reduced In the pencil's units.
/// \param D In the user's units.
std::vector<std::string> notesOnPassivity(const LinearModel& given, const ReducedModel& reduced,
                                          const DenseMatrix& D, Surrogate& surrogate,
                                          const Pencil& pencil);

}  // namespace RBiCG::Details

#endif  // RBICG_FINDINGS_HPP
