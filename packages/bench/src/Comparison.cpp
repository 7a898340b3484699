#include "Contenders.hpp"
#include "Session.hpp"

namespace RBiCG::Bench {
namespace {

struct Standing {
  std::string workload;
  std::size_t unknowns = 0;
  int pairs = 0;
  Measurement ours{}, plain{}, peer{};
  std::string bestPeer{};
  double bestFixed = HUGE_VAL;
};

std::string preconditionersIn(const Measurement& run) {
  std::string names;
  for (const SystemResult& system : run.systems) {
    if (names.find(system.preconditioner) == std::string::npos)
      names += (names.empty() ? "" : ", ") + system.preconditioner;
  }
  return names;
}

class Contest {
 public:
  Contest(Session& session, const Workload& workload)
      : session_(session),
        workload_(workload),
        standing_{workload.name, workload.unknowns(), workload.numPairs()} {
    const bool hasDual = workload.isModel() || workload.systems.front().c.count() > 0;
    ours_ = {"ours",
             Assignments{hasDual ? "Solver Type=RBiCG" : "Solver Type=RBiCGStab"} + session.ours};
    plain_ = oursWith("without recycling", "Solver/Num Recycled Blocks=0");
    plain_.isWarm = workload.isLong();
  }

  // Ours runs before and after the others. Then it takes turns with the best of them.
  Standing run() {
    std::vector<Measurement> ours{measure(ours_)}, plain{measure(plain_)}, peer;
    const std::optional<Setting> best =
        session_.hasPeers ? bestPeer(ours.front().seconds) : std::nullopt;
    if (best) peer.push_back(standing_.peer);
    ours.push_back(measure(ours_));
    const bool isShort = (best ? standing_.peer.seconds : ours.front().seconds) < session_.budget;
    for (int round = 0; isShort && round < 2; ++round) {
      if (best) peer.push_back(measure(*best));
      if (round == 0) ours.push_back(measure(ours_));
      plain.push_back(measure(plain_));
    }
    standing_.ours = medianOf(ours);
    standing_.plain = medianOf(plain);
    if (best) standing_.peer = medianOf(peer);
    tryFixedChoices();
    return standing_;
  }

 private:
  Setting oursWith(const std::string& label, const std::string& assignment) const {
    return {"ours, " + label, ours_.assignments + Assignments{assignment}};
  }

  Measurement measure(const Setting& setting, double limit = HUGE_VAL) {
    const Measurement run = measureOnce(workload_, setting, limit);
    if (run.isFinished()) {
      session_.results.addRow(
          {workload_.name, setting.label, run.seconds, run.setupSeconds, run.iterations});
    } else {
      session_.results.addRow(
          {workload_.name, setting.label, run.isOutOfTime ? "given up" : "failed"});
    }
    return run;
  }

  std::optional<Setting> bestPeer(double ourSeconds) {
    // A peer that is slower still says nothing that a bound would not.
    constexpr double kLongestOverOurs = 20;
    std::optional<Setting> best;
    for (const Setting& setting : peersFor(workload_)) {
      const Measurement run =
          measure(setting, std::min(standing_.peer.seconds, kLongestOverOurs * ourSeconds));
      if (!(run.seconds < standing_.peer.seconds)) continue;
      standing_.peer = run;
      standing_.bestPeer = setting.label;
      best = setting;
    }
    return best;
  }

  // Where Auto has kept to one kind, that kind alone is still run: it spares the choosing.
  void tryFixedChoices() {
    for (const std::string type : {"Multigrid", "ILUT", "Direct"}) {
      if (type == "Direct" && !areDirectFactorsInReach(workload_)) continue;
      const bool wasChosen = preconditionersIn(standing_.ours) == type;
      const Measurement run = measure(oursWith(type, "Preconditioner Type=" + type),
                                      wasChosen ? HUGE_VAL : standing_.ours.seconds);
      standing_.bestFixed = std::min(standing_.bestFixed, run.seconds);
    }
  }

  Session& session_;
  const Workload& workload_;
  Standing standing_;
  Setting ours_, plain_;
};

Results::Json ratioOf(double numerator, double denominator) {
  return std::isfinite(numerator) && std::isfinite(denominator)
             ? Results::Json(numerator / denominator)
             : nullptr;
}

// The mean is over `main`.
void summarize(Results& results, const std::vector<Standing>& standings, const Assignments& main) {
  results.startTable(
      "Against the best peer",
      {"workload  ", "unknowns", "pairs", "Auto takes       ", "our seconds", "iterations",
       "best peer                     ", "its time over ours", "ours over ours without recycling",
       "Auto over the best fixed choice", "our megabytes", "the best peer's"});
  double logSum = 0;
  int count = 0;
  for (const Standing& each : standings) {
    results.addRow({each.workload, each.unknowns, each.pairs, preconditionersIn(each.ours),
                    ratioOf(each.ours.seconds, 1), each.ours.iterations, each.bestPeer,
                    ratioOf(each.peer.seconds, each.ours.seconds),
                    ratioOf(each.ours.seconds, each.plain.seconds),
                    ratioOf(each.ours.seconds, each.bestFixed), std::round(each.ours.megabytes),
                    std::round(each.peer.megabytes)});
    if (!each.peer.isFinished() || std::count(main.begin(), main.end(), each.workload) == 0)
      continue;
    logSum += std::log(each.peer.seconds / each.ours.seconds);
    ++count;
  }
  if (count > 1)
    results.addRow({"geometric mean of " + std::to_string(count), nullptr, nullptr, nullptr,
                    nullptr, nullptr, nullptr, std::exp(logSum / count)});
}

void compareOn(Session& session, const Assignments& main, const Assignments& others) {
  session.results.startTable("Time to solution", {"workload  ", "solver                        ",
                                                  "seconds ", "set-up  ", "iterations"});
  std::vector<Standing> standings;
  for (const std::string& name : session.workloadsOr(main + others)) {
    if (const auto workload = session.load(name))
      standings.push_back(Contest(session, *workload).run());
  }
  summarize(session.results, standings, main);
}

}  // namespace

void compare(Session& session) {
  compareOn(session, kMainWorkloads, {"fracture", "add20", "IRKA-20209", "IRKA-79841"});
}

void compareOnLongSequences(Session& session) { compareOn(session, kLongWorkloads, {}); }

void measureContributions(Session& session) {
  const Assignments ilut = session.withIlut(), noRecycling{"Solver/Num Recycled Blocks=0"};
  const std::array<Assignments, 4> steps{ilut + noRecycling,
                                         ilut + Assignments{"Solver/Num Recycled Solutions=0"},
                                         ilut, session.ours};
  session.results.startTable(
      "What each part gains",
      {"workload  ", "ILUT and BiCG, seconds", "iterations", "with the space", "iterations with it",
       "with earlier solutions too", "iterations with them", "with the defaults"});
  for (const std::string& name : session.workloadsOr(
           {"heat", "reservoir", "topology", "rail", "2D", "fracture", "add20", "IRKA-20209"})) {
    const auto workload = session.load(name);
    if (!workload) continue;
    std::array<std::vector<Measurement>, 4> runs;
    for (int round = 0; round < (round == 0 || runs[0][0].seconds < session.budget / 2 ? 3 : 1);
         ++round) {
      for (std::size_t k = 0; k < steps.size(); ++k) {
        const bool isClassic = workload->isModel() && k + 1 < steps.size();
        runs[k].push_back(measureOnce(
            *workload, {"", isClassic ? steps[k] + Assignments{"IRKA/Method=Classic"} : steps[k]}));
      }
    }
    const Measurement plain = medianOf(runs[0]), withSpace = medianOf(runs[1]),
                      withBoth = medianOf(runs[2]);
    session.results.addRow({name, ratioOf(plain.seconds, 1), plain.iterations,
                            ratioOf(plain.seconds, withSpace.seconds), withSpace.iterations,
                            ratioOf(plain.seconds, withBoth.seconds), withBoth.iterations,
                            ratioOf(plain.seconds, medianOf(runs[3]).seconds)});
  }
}

}  // namespace RBiCG::Bench
