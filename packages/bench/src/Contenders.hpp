/// \file
/// \brief The solvers that are compared, each with the settings that it may choose from.

#ifndef RBICG_CONTENDERS_HPP
#define RBICG_CONTENDERS_HPP

#include "Measurement.hpp"

namespace RBiCG::Bench {

enum class Family { Ours, OursPlain, Belos, BelosOnOurIlut, Petsc, Umfpack };

struct Contender {
  Family family;
  std::string name;
  std::vector<Setting> settings;
};

/// \brief Ours comes first. Without dual systems, that is RBiCGStab.
/// \param ours Changes to the defaults of our own solvers.
std::vector<Contender> contendersFor(const Workload& workload, const Assignments& ours);

}  // namespace RBiCG::Bench

#endif  // RBICG_CONTENDERS_HPP
