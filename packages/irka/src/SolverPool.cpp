#include "SolverPool.hpp"

#include <RBiCG_DirectFactors.hpp>

namespace RBiCG::Details {
namespace {

using Strategy = IrkaOptions::Strategy;

constexpr const char* kRecycleDimension = "Num Recycled Blocks";
constexpr const char* kType = "Preconditioner Type";
constexpr const char* kMemoryLimit = "Memory Limit";

Teuchos::ParameterList listWithTolerance(double tolerance) {
  Teuchos::ParameterList list;
  list.set("Convergence Tolerance", tolerance);
  return list;
}

}  // namespace

SolverPool::SolverPool(const Teuchos::ParameterList& params, const IrkaOptions& options,
                       IrkaHooks hooks)
    : params_(hooks.createSolver(params, false)->parameters()),
      options_(options),
      hooks_(std::move(hooks)) {}

// The limit is for the run, so all solvers that can be alive at once share it.
Teuchos::ParameterList SolverPool::withShareOfMemory() const {
  Teuchos::ParameterList params = params_;
  if (!params.isSublist("Preconditioner")) return params;
  Teuchos::ParameterList& list = params.sublist("Preconditioner");
  if (list.isType<double>(kMemoryLimit))
    list.get<double>(kMemoryLimit) /= static_cast<double>(kept_.size() + shared_.size());
  return params;
}

void SolverPool::startStep(const InterpolationPoints& points) {
  const std::size_t count = std::min<std::size_t>(points.size(), options_.keptSolvers);
  if (options_.strategy == Strategy::AcrossShifts) {
    kept_.resize(std::min(2, options_.keptSolvers));
  } else if (options_.strategy == Strategy::NearestShift) {
    kept_.resize(std::max(kept_.size(), count));
  } else {
    std::vector<Kept> next(count);
    for (std::size_t j = 0; j < count; ++j) {
      const int ancestor = points[j].ancestor;
      if (ancestor >= 0 && ancestor < static_cast<int>(kept_.size())) {
        next[j] = std::move(kept_[ancestor]);
      }
    }
    kept_ = std::move(next);
  }
}

SystemResult SolverPool::solve(int index, std::complex<double> shift,
                               const PartsSolver::System& system, double tolerance) {
  Kept* kept = keptFor(index, shift);
  if (kept == nullptr) return solveAside(system, tolerance);
  kept->lastShift = shift;
  kept->lastUse = numSolves_ + 1;
  const bool isSmall = options_.recycledShifts < 0 || index < options_.recycledShifts;
  return solveWith(*kept, isSmall && options_.strategy != Strategy::None, system, tolerance);
}

SystemResult SolverPool::solveAside(const PartsSolver::System& system, double tolerance) {
  return solveWith(shared_[system.x.isComplex() ? 1 : 0], false, system, tolerance);
}

bool SolverPool::strengthen() {
  if (!params_.isType<std::string>(kType) || isMemoryShort_ ||
      !DirectFactors<double>::isAvailable())
    return false;
  const std::string type = params_.get<std::string>(kType);
  if (type == "None" || type == "Direct") return false;
  Teuchos::ParameterList direct;
  const Teuchos::ParameterList& before = params_.sublist("Preconditioner");
  if (before.isType<double>(kMemoryLimit))
    direct.set(kMemoryLimit, before.get<double>(kMemoryLimit));
  params_.set(kType, "Direct").set("Preconditioner", direct);
  for (Kept& kept : kept_) kept = {};
  shared_ = {};
  firstNote_ = "A solve with " + type + " failed, so the run goes on with direct factors.";
  return true;
}

std::unique_ptr<PartsSolver> SolverPool::tradeForOne(bool isComplex, double tolerance) {
  kept_.clear();
  shared_ = {};
  auto solver = hooks_.createSolver(params_, isComplex);
  solver->setSolverParameters(listWithTolerance(tolerance));
  return solver;
}

SolverPool::Kept* SolverPool::keptFor(int index, std::complex<double> shift) {
  if (options_.strategy == Strategy::AcrossShifts) {
    if (options_.recycledShifts >= 0 && index >= options_.recycledShifts) return nullptr;
    return shift.imag() == 0 ? &kept_.front() : &kept_.back();
  }
  if (index >= static_cast<int>(kept_.size())) return nullptr;
  return options_.strategy == Strategy::NearestShift ? &nearestTo(shift) : &kept_[index];
}

SolverPool::Kept& SolverPool::nearestTo(std::complex<double> shift) {
  // The space of a shift that is off by more than a factor of about 3 is no better than none.
  double least = 1.1;
  Kept* nearest = nullptr;
  for (Kept& kept : kept_) {
    if (!kept.solver || kept.isComplex != (shift.imag() != 0)) continue;
    if (const double away = distance(kept.lastShift, shift); away < least) {
      least = away;
      nearest = &kept;
    }
  }
  if (nearest != nullptr) return *nearest;
  Kept& idlest = *std::min_element(kept_.begin(), kept_.end(), [](const Kept& a, const Kept& b) {
    return a.lastUse < b.lastUse;
  });
  return idlest = Kept();
}

SystemResult SolverPool::solveWith(Kept& kept, bool recycles, const PartsSolver::System& system,
                                   double tolerance) {
  // A surrogate's guess may leave nothing to do, and then needs no preconditioner either.
  if (SystemResult guess;
      (guess.residual = relativeResidualOf(system.A, system.x, system.b)) <= tolerance &&
      (guess.dualResidual = relativeResidualOf(system.A, system.y, system.c, true)) <= tolerance) {
    guess.status = Belos::SolveStatus::Converged;
    return guess;
  }
  if (!kept.solver || kept.isComplex != system.x.isComplex() || kept.recycles != recycles) {
    kept.solver.reset();
    kept.solver = hooks_.createSolver(withShareOfMemory(), system.x.isComplex());
    kept.isComplex = system.x.isComplex();
    kept.recycles = recycles;
    kept.tolerance.reset();
    if (!recycles && kept.solver->isRecyclingSolver()) {
      kept.solver->setSolverParameters(Teuchos::ParameterList().set(kRecycleDimension, 0));
    }
  }
  if (kept.tolerance != tolerance) kept.solver->setSolverParameters(listWithTolerance(tolerance));
  kept.tolerance = tolerance;
  ++numSolves_;
  SystemResult result = kept.solver->solve(system);
  isMemoryShort_ = isMemoryShort_ || result.cause == FailureCause::Memory;
  // IRKA judges the accuracy of its solves by itself.
  if (firstNote_.empty() && Belos::caveatOf(result).empty()) firstNote_ = result.note;
  setupSeconds_ += result.setupSeconds;
  numIterations_ += result.iterations;
  return result;
}

}  // namespace RBiCG::Details
