#include "Contenders.hpp"

#include "Peers.hpp"

namespace RBiCG::Bench {
namespace {

// Beyond this, a direct solver's factors of a 3D problem outgrow UMFPACK's int indices.
constexpr std::size_t kMostDirectUnknowns = 500000;
// Up to this, trying to renew the preconditioner for every matrix costs the benchmark little.
constexpr std::size_t kSmall = 10000;

// Fill grows much faster there, so the useful settings are others.
bool isThreeDimensional(const Workload& workload) { return workload.name.rfind("3D", 0) == 0; }

std::vector<bool> reuseChoices(const Workload& workload) {
  return workload.unknowns() <= kSmall ? std::vector{true, false} : std::vector{true};
}

std::vector<Setting> stockSettings(const Workload& workload, const Assignments& solver) {
  const std::string fill = "Preconditioner/fact: ilut level-of-fill=10";
  const std::string ilut = "Preconditioner Type=Ifpack2 ILUT";
  const auto ilutWith = [&](const std::string& drop) {
    return Setting{"ILUT " + drop, {ilut, fill, "Preconditioner/fact: drop tolerance=" + drop}};
  };
  const Setting levels{"ILU(1)",
                       {"Preconditioner Type=RILUK", "Preconditioner/fact: iluk level-of-fill=1"}};
  const auto preconditioners = isThreeDimensional(workload)
                                   ? std::vector{levels, ilutWith("3e-3")}
                                   : std::vector{ilutWith("1e-3"), ilutWith("1e-4"), levels};
  std::vector<Setting> settings;
  for (const bool isKept : reuseChoices(workload)) {
    for (const Setting& preconditioner : preconditioners) {
      settings.push_back(
          {preconditioner.label + (isKept ? ", kept" : ", renewed"),
           solver + preconditioner.assignments +
               Assignments{isKept ? "Preconditioner/Reuse=Always" : "Preconditioner/Reuse=Never"}});
    }
  }
  return settings;
}

std::vector<Setting> petscSettings(const Workload& workload, const std::string& method) {
  std::vector<Setting> settings;
  for (const bool isKept : reuseChoices(workload)) {
    for (const int levels :
         isThreeDimensional(workload) ? std::vector{2, 1, 3} : std::vector{6, 10, 3}) {
      settings.push_back(
          {"ILU(" + std::to_string(levels) + "), RCM" + (isKept ? ", kept" : ", renewed"),
           {"Solver/Method=" + method, "Solver/Levels=" + std::to_string(levels),
            "Solver/Ordering=rcm", isKept ? "Solver/Reuse=true" : "Solver/Reuse=false"},
           createPetsc});
    }
  }
  return settings;
}

bool isBuilt(const Setting& setting) {
  return setting.create(listOf(setting.assignments)) != nullptr;
}

}  // namespace

std::vector<Contender> contendersFor(const Workload& workload, const Assignments& ours) {
  const bool hasDual = workload.isModel() || workload.systems.front().c.count() > 0;
  const std::string name = hasDual ? "RBiCG" : "RBiCGStab";
  const Assignments own = Assignments{"Solver Type=" + name} + ours;
  const Assignments plain = own + Assignments{"Solver/Num Recycled Blocks=0"};
  std::vector<Contender> all{{Family::Ours, name, {{"defaults", own}}},
                             {Family::OursPlain, "our " + name.substr(1), {{"defaults", plain}}}};
  if (workload.name == "add20") return all;

  const Assignments bicgstab{"Solver Type=BiCGStab"};
  const Assignments gcrodr{"Solver Type=GCRODR", "Solver/Num Blocks=40",
                           "Solver/Num Recycled Blocks=15"};
  const Assignments gmres{"Solver Type=GMRES", "Solver/Num Blocks=50",
                          "Solver/Maximum Restarts=100"};
  if (!workload.isModel()) {
    all.push_back({Family::Belos, "Belos BiCGStab", stockSettings(workload, bicgstab)});
    all.push_back({Family::Belos, "Belos GCRODR(40, 15)", stockSettings(workload, gcrodr)});
    if (hasDual) all.push_back({Family::Belos, "Belos GMRES(50)", stockSettings(workload, gmres)});
    all.push_back({Family::BelosOnOurIlut,
                   "Belos on our ILUT",
                   {{"BiCGStab", ours + bicgstab}, {"GCRODR(40, 15)", ours + gcrodr}}});
  }
  if (!hasDual) return all;
  for (const std::string method : {"BiCGStab", "BiCG"}) {
    const auto settings = petscSettings(workload, method);
    if (!workload.isModel() && isBuilt(settings[0]))
      all.push_back({Family::Petsc, "PETSc " + method, settings});
  }
  const std::vector<Setting> direct{{"METIS", {"Solver/Ordering=METIS"}, createUmfpack},
                                    {"AMD", {"Solver/Ordering=AMD"}, createUmfpack}};
  if (workload.unknowns() <= kMostDirectUnknowns && isBuilt(direct[0])) {
    all.push_back({Family::Umfpack, "UMFPACK", direct});
  }
  return all;
}

}  // namespace RBiCG::Bench
