#include <map>

#include "Contenders.hpp"
#include "Session.hpp"

namespace RBiCG::Bench {
namespace {

using FamilyTimes = std::map<Family, double>;

struct Target {
  Family against;
  const char* workload;
  double ratio;
};

constexpr Target kTargets[] = {{Family::Belos, "rail", 5},
                               {Family::Belos, "2D", 3},
                               {Family::Belos, "3D", 3},
                               {Family::Belos, "fracture", 2},
                               {Family::Petsc, "rail", 3},
                               {Family::Petsc, "2D", 2},
                               {Family::Petsc, "3D", 2},
                               {Family::Umfpack, "rail", 1},
                               {Family::Umfpack, "2D", 1},
                               {Family::Umfpack, "IRKA-20209", 1},
                               {Family::Umfpack, "IRKA-79841", 1},
                               {Family::OursPlain, "rail", 1.6},
                               {Family::OursPlain, "IRKA-79841", 1.6},
                               {Family::OursPlain, "add20", 1 / 1.15},
                               {Family::Belos, "rail, x only", 2},
                               {Family::Belos, "2D, x only", 2},
                               {Family::Belos, "3D, x only", 2}};

const std::map<Family, std::string> kFamilyNames{{Family::OursPlain, "ours without recycling"},
                                                 {Family::Belos, "the best Belos solver"},
                                                 {Family::Petsc, "the best PETSc solver"},
                                                 {Family::Umfpack, "UMFPACK"}};

// A setting is given up once it is behind the contender's best, or far behind its family's.
FamilyTimes runContenders(Session& session, const Workload& workload) {
  FamilyTimes times;
  for (const Contender& contender : contendersFor(workload, session.ours)) {
    if (!session.hasPeers && contender.family > Family::OursPlain) continue;
    double& familyBest = times.emplace(contender.family, HUGE_VAL).first->second;
    const double limit = std::max(1.25 * familyBest, session.budget);
    Measurement best;
    const Setting* chosen = &contender.settings.front();
    for (const Setting& setting : contender.settings) {
      const Measurement trial = measureOnce(workload, setting, std::min(best.seconds, limit));
      if (trial.seconds >= best.seconds) continue;
      best = trial;
      chosen = &setting;
    }
    if (!best.isFinished()) {
      session.results.addRow({workload.name, contender.name,
                              std::isfinite(limit)
                                  ? "failed, or over " + std::to_string(std::lround(limit)) + " s"
                                  : "failed"});
      continue;
    }
    const bool isOurs = contender.family <= Family::OursPlain;
    best = medianOf(workload, *chosen, best, (isOurs ? 3 : 1) * session.budget);
    familyBest = std::min(familyBest, best.seconds);
    session.results.addRow({workload.name, contender.name, chosen->label, best.seconds,
                            best.setupSeconds, best.iterations, best.runs,
                            best.seconds / times[Family::Ours]});
  }
  return times;
}

}  // namespace

void compare(Session& session) {
  session.results.startTable("Time to solution",
                             {"workload          ", "solver              ", "best setting         ",
                              "seconds", "set-up  ", "iterations", "runs", "over ours"});
  std::map<std::string, FamilyTimes> times;
  for (const std::string& name : session.workloads) {
    const auto workload = session.load(name);
    if (!workload) continue;
    times[name] = runContenders(session, *workload);
    if (workload->isModel() || name == "add20") continue;
    const Workload primary = workload->withoutDualSystems();
    times[primary.name] = runContenders(session, primary);
  }

  session.results.startTable("Their time over ours", {"against               ", "workload    ",
                                                      "measured", "target", "met"});
  for (const Target& target : kTargets) {
    FamilyTimes& measured = times[target.workload];
    if (measured.count(target.against) == 0) continue;
    const double ratio = measured[target.against] / measured[Family::Ours];
    session.results.addRow({kFamilyNames.at(target.against), target.workload, ratio, target.ratio,
                            ratio >= target.ratio ? "yes" : "no"});
  }
}

}  // namespace RBiCG::Bench
