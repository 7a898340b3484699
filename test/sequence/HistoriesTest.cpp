// Long random histories on one solver. Each call is compared with that of a new solver.

#include <random>

#include "support/Fields.hpp"

namespace RBiCG::Testing {
namespace {

using Belos::SolveStatus;

struct Interruption {};

enum class Fault { None, ZeroRow, NanInMatrix, NanInRhs, CallbackThrows, PreconditionerThrows };

// The same on every rank.
class History {
 public:
  explicit History(unsigned seed) : random_(seed) {
    const auto types = availableTypes({"Auto", "ILUT", "Multigrid", "Direct", "None"});
    type_ = types[seed % types.size()];
    limit_ = type_ != "None" && seed % 3 == 1 ? 40 : 1000;
    tolerance_ = pick({1e-6, 1e-8, 1e-8, 1e-10});
    std::ostringstream tolerance;
    tolerance << "Solver/Convergence Tolerance=" << tolerance_;
    settings_ = {
        seed / 5 % 2 == 0 ? "Solver Type=RBiCG" : "Solver Type=RBiCGStab", tolerance.str(),
        "Solver/Maximum Iterations=" + std::to_string(limit_),
        pick({"Solver/Verbosity=0", "Solver/Verbosity=0", "Solver/Recycle Method=Two-Sided",
              "Solver/Adaptive Recycling=false", "Solver/Num Blocks=8"})};
    kept_ = solverWith(type_, settings_);
    for (int change = 0; change < 4; ++change) changeAbruptly();
  }

  // Returns the number of calls that a new solver has managed.
  int run(int numSteps) {
    int numCompared = 0;
    for (int step = 0, calm = 0; step < numSteps; ++step) {
      SCOPED_TRACE(testing::Message()
                   << type_ << ", " << testing::PrintToString(settings_) << ", step " << step);
      if (calm-- == 0) {
        changeAbruptly();
        calm = pick({0, 1, 3, 12});
        drift_ = pick({0.0, 1e-9, 0.01, 0.1});
      }
      time_ += drift_;
      if (random_() % 30 == 0) kept_->setRecycleSpace(kept_->getRecycleSpace());
      if (random_() % 8 == 0) {
        provoke(static_cast<Fault>(1 + random_() % 5));
      } else {
        numCompared += compare() ? 1 : 0;
      }
    }
    return numCompared;
  }

 private:
  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[random_() % choices.size()];
  }

  void changeAbruptly() {
    switch (random_() % 8) {
      case 0:
        dimension_ = pick({2, 2, 3});
        side_ = dimension_ == 2 ? pick({9, 16, 28}) : pick({5, 9});
        break;
      case 1:
        flow_ = pick({0.0, 0.3, -1.0, 4.0});
        break;
      case 2:
        shift_ = pick({0.0, 0.01, 1.0, 1e3});
        break;
      case 3:
        scale_ = pick({1.0, -1.0, 1e-12, 1e40});
        break;
      case 4:
        contrast_ = pick({0.0, 1.0, 2.0});
        field_ = random_();
        break;
      case 5:
        links_ = pick({0U, 0U, static_cast<unsigned>(random_())});
        break;
      case 6:
        numFields_ = type_ == "None" || type_ == "Multigrid" ? 1 : pick({1, 2});
        break;
      default:
        solutionScale_ = pick({1.0, 1e-30, 1e12});
    }
  }

  // The second field has units of its own.
  double equationUnit(int i) const { return i % numFields_ == 0 ? 1 : 1e-10; }
  double unit(int i) const { return i % numFields_ == 0 ? 1 : 1e7; }

  MatrixParts matrix() const {
    const Diffusion grid{side_, dimension_, flow_, [&](int node, int direction) {
                           return std::exp(contrast_ * noiseAt(3 * node + direction, field_) +
                                           0.5 * std::sin(0.02 * node + 3 * time_));
                         }};
    return matrixOf(blockMap(numFields_ * grid.size()), false, [&](int i) {
      const int node = i / numFields_, field = i % numFields_;
      Row row = grid.rowOf(node);
      if (links_ != 0 && node % 10 == 0) {
        row.front().second += 1;
        row.emplace_back(static_cast<int>(noiseAt(node, links_) * grid.size()), -1);
      }
      row.front().second += shift_;
      for (auto& entry : row) entry.first = numFields_ * entry.first + field;
      if (field > 0) row.emplace_back(i - 1, 0.01);
      for (auto& [j, value] : row) value *= scale_ * equationUnit(i) / unit(j);
      return row;
    });
  }

  // The first field moves more slowly than the second.
  VectorParts solutions(const MapPointer& map, int count, bool isDual) const {
    const VectorParts result = VectorParts::zeros(map, count, false);
    for (int j = 0; j < count; ++j) {
      result.column(j).real->assign(*vectorOf(map, [&](int i) {
                                       const double phase = 0.01 * i * (j + 1) +
                                                            (i % numFields_ > 0 ? 9 : 1) * time_;
                                       return solutionScale_ * (2 + std::sin(phase)) *
                                              (isDual ? 1 / equationUnit(i) : unit(i));
                                     }).real);
    }
    return result;
  }

  struct Call {
    MatrixParts A;
    VectorParts x, y;  // Exact, or empty for a side without a system.
    bool hasGuess = false;

    PartsSolver::System system() const {
      const auto sideOf = [&](const VectorParts& exact, bool isDual) {
        if (exact.count() == 0) return std::pair<VectorParts, VectorParts>();
        VectorParts guess = exact.copy();
        guess.real->scale(hasGuess ? 0.99 : 0);
        return std::pair{guess, productOf(A, exact, isDual)};
      };
      const auto [guess, b] = sideOf(x, false);
      const auto [dualGuess, c] = sideOf(y, true);
      return {A, guess, b, dualGuess, c};
    }
  };

  Call nextCall() {
    Call call{matrix(), {}, {}, random_() % 10 == 0};
    const int sides = pick({1, 1, 2, 3, 3}), count = pick({1, 1, 1, 1, 1, 3});
    if (sides != 2) call.x = solutions(call.A.real->getRowMap(), count, false);
    if (sides != 1) call.y = solutions(call.A.real->getRowMap(), count, true);
    return call;
  }

  double errorIn(const PartsSolver::System& system, const Call& call) const {
    double worst = 0;
    for (const bool isDual : {false, true}) {
      const VectorParts &found = isDual ? system.y : system.x, &rhs = isDual ? system.c : system.b;
      for (int j = 0; j < rhs.count(); ++j) {
        EXPECT_LE(relativeResidualOf(system.A, found.column(j), rhs.column(j), isDual),
                  1.01 * tolerance_);
        worst = std::max(worst, worstFieldError(found.column(j),
                                                (isDual ? call.y : call.x).column(j), numFields_));
      }
    }
    return worst;
  }

  bool compare() {
    const Call call = nextCall();
    const auto ofKept = call.system(), ofNew = call.system();
    SystemResult kept, fresh;
    const std::string thrown = errorOf([&] { kept = kept_->solve(ofKept); });
    errorOf([&] { fresh = solverWith(type_, settings_)->solve(ofNew); });
    const double error = kept.status == SolveStatus::Converged ? errorIn(ofKept, call) : 0;
    if (fresh.status != SolveStatus::Converged) return false;

    EXPECT_LE(error, std::max(1000 * tolerance_, 100 * errorIn(ofNew, call)));
    int longest = fresh.columns.empty() ? fresh.iterations : 0;
    for (const SystemResult& column : fresh.columns) longest = std::max(longest, column.iterations);
    EXPECT_TRUE(kept.status == SolveStatus::Converged || 2 * longest > limit_)
        << thrown << "; " << kept.diagnosis << " A new solver takes " << longest;
    return true;
  }

  void provoke(Fault fault) {
    auto system = nextCall().system();
    if (fault == Fault::ZeroRow || fault == Fault::NanInMatrix) {
      system.A = transformed(system.A, [&](int i, int /*j*/, double value) {
        return i != 7 ? value : fault == Fault::ZeroRow ? 0 : NAN;
      });
    }
    if (fault == Fault::NanInRhs) (system.b.count() > 0 ? system.b : system.c).real->putScalar(NAN);
    auto countDown = [left = static_cast<int>(random_() % 4)](int /*iteration*/ = 0) mutable {
      if (left-- == 0) throw Interruption();
    };
    if (fault == Fault::CallbackThrows) kept_->setIterationCallback(countDown);
    if (fault == Fault::PreconditionerThrows) {
      system.preconditioner = [&](const VectorParts& in, const VectorParts& out, bool) {
        countDown();
        out.real->assign(*in.real);
      };
    }
    try {
      const SystemResult result = kept_->solve(system);
      EXPECT_TRUE(result.status != SolveStatus::Converged ||
                  (fault != Fault::NanInMatrix && fault != Fault::NanInRhs));
    } catch (const InputError&) {
      EXPECT_TRUE(fault == Fault::ZeroRow || fault == Fault::NanInMatrix);
    } catch (const Interruption&) {
      EXPECT_TRUE(fault == Fault::CallbackThrows || fault == Fault::PreconditionerThrows);
    }
    kept_->setIterationCallback({});
  }

  std::mt19937 random_;
  std::string type_;
  std::vector<std::string> settings_;
  int limit_ = 0;
  double tolerance_ = 0;
  std::unique_ptr<PartsSolver> kept_;

  int side_ = 16, dimension_ = 2, numFields_ = 1;
  unsigned field_ = 1, links_ = 0;
  double flow_ = 0.3, shift_ = 0, scale_ = 1, contrast_ = 0, solutionScale_ = 1;
  double time_ = 0, drift_ = 0;
};

TEST(Histories, AKeptSolverIsNeverWorseThanANewOne) {
  constexpr int kNumSteps = 40;
  const char* wider = std::getenv("RBICG_TEST_SEEDS");
  const unsigned numSeeds = 30 / world()->getSize() * (wider != nullptr ? std::stoi(wider) : 1);
  int numCompared = 0;
  for (unsigned seed = 0; seed < numSeeds; ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    numCompared += History(seed).run(kNumSteps);
  }
  EXPECT_GT(numCompared, 0.7 * kNumSteps * numSeeds);
}

}  // namespace
}  // namespace RBiCG::Testing
