#include "Contenders.hpp"

#include <RBiCG_Threads.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <map>
#include <sparse/Ordering.hpp>
#include <sstream>

#include "Peers.hpp"

namespace RBiCG::Bench {
namespace {

using Labels = std::vector<std::string>;

const Labels kSymmetricIterative{"petsc:cg:hypre:warm", "petsc:cg:hypre:lag:warm",
                                 "petsc:cg:gamg:lag:warm", "petsc:cg:ilu1:lag:warm",
                                 "belos:CG:MueLu:lag:warm"};
const Labels kSymmetricDirect{"petsc:cg:cholmod:lag:warm", "petsc:preonly:cholmod",
                              "petsc:cg:mumps:lag:warm"};
const Labels kGeneralIterative{"petsc:gmres:gamg:lag:warm", "petsc:bcgs:gamg:lag",
                               "petsc:gmres:hypre:lag:warm", "petsc:bcgs:ilu1:lag:warm",
                               "belos:BiCGStab:MueLu:lag:warm"};
const Labels kGeneralDirect{"petsc:gmres:umfpack:lag:warm", "petsc:gmres:mumps:lag",
                            "petsc:preonly:mumps"};
// Their fill is out of reach in 3D.
const Labels kForTwoDimensions{"petsc:gmres:ilu3:lag:warm", "belos:GCRODR:ILUT:lag:warm"};
const Labels kForThreeDimensions{"belos:GCRODR:ILU:lag:warm"};
// For long sequences.
const Labels kSymmetricWithGuesses{"petsc:cg:ilu0:warm", "petsc:cg:ilu0:lag:pod",
                                   "petsc:cg:hypre:lag:pod", "petsc:cg:gamg:lag:pod",
                                   "petsc:cg:cholmod:lag:pod"};
const Labels kGeneralWithGuesses{"petsc:gmres:gamg:lag:pod", "petsc:gmres:hypre:lag:pod"};
const Labels kPardiso{"mkl:preonly:pardiso"};
const Labels kForAnyScalar{"umfpack:preonly:METIS", "umfpack:preonly:AMD"};

const std::map<std::string, std::string> kLikelyBest{{"heat", "petsc:gmres:gamg:lag:warm"},
                                                     {"tomography", "petsc:preonly:cholmod"},
                                                     {"cavity3d", "petsc:gmres:mumps:lag"},
                                                     {"reservoir", "petsc:cg:hypre:warm"},
                                                     {"cavity", "petsc:preonly:mumps"},
                                                     {"euler", "petsc:gmres:ilu3:lag:warm"},
                                                     {"3D", "petsc:bcgs:gamg:lag"},
                                                     {"weld", "petsc:cg:ilu0:warm"},
                                                     {"long-heat", "petsc:gmres:gamg:lag:pod"},
                                                     {"long-eddy", "petsc:cg:cholmod:lag:pod"}};

Setting settingOf(const std::string& label) {
  Labels parts;
  std::istringstream text(label);
  for (std::string part; std::getline(text, part, ':');) parts.push_back(part);
  const auto flag = [&](const char* name) {
    return std::count(parts.begin(), parts.end(), name) > 0 ? "true" : "false";
  };
  return {label,
          {"Solver/Method=" + parts[1], "Solver/Preconditioner=" + parts[2],
           std::string("Solver/Lag=") + flag("lag"), std::string("Solver/Warm=") + flag("warm"),
           std::string("Solver/Pod=") + flag("pod")},
          parts[0] == "petsc"   ? createPetsc
          : parts[0] == "belos" ? createBelos
          : parts[0] == "mkl"   ? createPardiso
                                : createUmfpack};
}

// The separators of a mesh in 3D are far larger than the root of its size.
bool isThreeDimensional(const Workload& workload) {
  constexpr double kWidestIn2D = 4;
  const auto graph = workload.systems.front().A.real->getLocalMatrixHost().graph;
  const Details::Pattern pattern{
      {graph.row_map.data(), graph.row_map.data() + graph.row_map.size()},
      {graph.entries.data(), graph.entries.data() + graph.entries.size()}};
  return Details::typicalLevelWidth(pattern) > kWidestIn2D * std::sqrt(pattern.numRows());
}

Labels labelsFor(const Workload& workload) {
  const Labels pardiso = workload.isLong() ? kPardiso : Labels();
  if (numThreads() > 1) return pardiso;  // The others have no threads.
  if (workload.isModel() || workload.isComplex()) return pardiso + kForAnyScalar;
  const bool isSymmetric = workload.isSymmetric(), is3D = isThreeDimensional(workload);
  Labels labels;
  if (areDirectFactorsInReach(workload))
    labels = pardiso + (isSymmetric ? kSymmetricDirect : kGeneralDirect);
  if (workload.isLong())
    labels = labels + (isSymmetric ? kSymmetricWithGuesses : kGeneralWithGuesses);
  labels = labels + (isSymmetric ? kSymmetricIterative : kGeneralIterative) +
           (is3D ? kForThreeDimensions : kForTwoDimensions);
  if (const auto likely = kLikelyBest.find(workload.name); likely != kLikelyBest.end()) {
    labels.erase(std::remove(labels.begin(), labels.end(), likely->second), labels.end());
    labels.insert(labels.begin(), likely->second);
  }
  return labels;
}

}  // namespace

bool areDirectFactorsInReach(const Workload& workload) {
  constexpr std::size_t kMostUnknownsIn3D = 200000;
  return workload.isModel() || workload.unknowns() <= kMostUnknownsIn3D ||
         !isThreeDimensional(workload);
}

std::vector<Setting> peersFor(const Workload& workload) {
  std::vector<Setting> settings;
  for (const std::string& label : labelsFor(workload)) {
    const Setting setting = settingOf(label);
    const auto params =
        listOf(setting.assignments +
               Assignments{"Solver/Convergence Tolerance=1e-8", "Solver/Maximum Iterations=1"});
    if (setting.create(params, workload, workload.isComplex()) != nullptr)
      settings.push_back(setting);
  }
  return settings;
}

}  // namespace RBiCG::Bench
