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

struct Choice {
  const Setting* setting = nullptr;
  Measurement run;
};

// A setting is given up once it is behind the best so far.
Choice bestByWholeRuns(const Workload& workload, const Contender& contender, double limit) {
  Choice best;
  for (const Setting& setting : contender.settings) {
    const Measurement trial = measureOnce(workload, setting, std::min(best.run.seconds, limit));
    if (trial.seconds < best.run.seconds) best = {&setting, trial};
  }
  return best;
}

// On the largest workloads, whole runs of every setting would take hours.
Choice bestByFirstSystem(const Workload& workload, const Contender& contender, double limit) {
  Workload first = workload;
  first.systems.resize(1);
  Choice best;
  double least = HUGE_VAL;
  for (const Setting& setting : contender.settings) {
    const Measurement trial = measureOnce(first, setting);
    const double estimate = trial.setupSeconds + static_cast<double>(workload.systems.size()) *
                                                     (trial.seconds - trial.setupSeconds);
    if (estimate < least) std::tie(least, best.setting) = std::pair(estimate, &setting);
  }
  const bool recycles = contender.name.find("GCRODR") != std::string::npos;
  if (best.setting != nullptr && least * (recycles ? 0.5 : 1) < 1.1 * limit) {
    best.run = measureOnce(workload, *best.setting, limit);
  }
  return best;
}

FamilyTimes runContenders(Session& session, const Workload& workload) {
  FamilyTimes times;
  for (const Contender& contender : contendersFor(workload, session.ours)) {
    if (!session.hasPeers && contender.family > Family::OursPlain) continue;
    double& familyBest = times.emplace(contender.family, HUGE_VAL).first->second;
    const double limit = std::max(familyBest, session.budget);
    const bool isLarge = workload.unknowns() > 200000 && contender.settings.size() > 1;
    auto [setting, run] =
        (isLarge ? bestByFirstSystem : bestByWholeRuns)(workload, contender, limit);
    if (!run.isFinished()) {
      session.results.addRow({workload.name, contender.name,
                              std::isfinite(limit) ? "not its family's best" : "failed"});
      continue;
    }
    const bool isOurs = contender.family <= Family::OursPlain;
    run = medianOf(workload, *setting, run, (isOurs ? 2 : 1) * session.budget);
    familyBest = std::min(familyBest, run.seconds);
    session.results.addRow({workload.name, contender.name, setting->label, run.seconds,
                            run.setupSeconds, run.iterations, run.runs,
                            run.seconds / times[Family::Ours]});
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
