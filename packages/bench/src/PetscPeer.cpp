#include <petscksp.h>

#include <RBiCG_HostColumns.hpp>
#include <RBiCG_Stopwatch.hpp>
#include <optional>

#include "Peers.hpp"

namespace RBiCG::Bench {
namespace {

void check(PetscErrorCode code) {
  if (code != 0) throw std::runtime_error("PETSc failed with code " + std::to_string(code));
}

// Both methods watch the unpreconditioned residual, and go on if the true one does not pass.
class Petsc : public Peer {
 public:
  explicit Petsc(const Teuchos::ParameterList& params) : Peer(params) {
    if (PetscInitializeCalled == PETSC_FALSE) check(PetscInitializeNoArguments());
    PC pc = nullptr;
    const bool isBiCG = setting<std::string>("Method") == "BiCG";
    check(KSPCreate(PETSC_COMM_SELF, &ksp_));
    check(KSPSetType(ksp_, isBiCG ? KSPBICG : KSPBCGS));
    check(KSPSetPCSide(ksp_, isBiCG ? PC_LEFT : PC_RIGHT));
    check(KSPSetNormType(ksp_, KSP_NORM_UNPRECONDITIONED));
    check(KSPGetPC(ksp_, &pc));
    check(PCSetType(pc, PCILU));
    check(PCFactorSetLevels(pc, setting<int>("Levels")));
    check(PCFactorSetMatOrderingType(pc, setting<std::string>("Ordering").c_str()));
  }

  ~Petsc() override {
    KSPDestroy(&ksp_);
    MatDestroy(&matrix_);
  }

  SystemResult solve(const System& system) override {
    SystemResult result;
    const Stopwatch setup;
    setMatrix(Rows(*system.A.real));
    result.setupSeconds = setup.seconds();
    const bool works =
        solveSide(false, system.x, system.b, result.iterations) &&
        (system.c.count() == 0 || solveSide(true, system.y, system.c, result.iterations));
    result.status = works ? Belos::SolveStatus::Converged : Belos::SolveStatus::IterationLimit;
    return result;
  }

 private:
  void setMatrix(Rows next) {
    if (rows_ && rows_->hasPatternOf(next)) {
      if (rows_->values == next.values) return;
      double* values = nullptr;
      check(MatSeqAIJGetArray(matrix_, &values));
      std::copy(next.values.begin(), next.values.end(), values);
      check(MatSeqAIJRestoreArray(matrix_, &values));
      check(KSPSetReusePreconditioner(ksp_, setting<bool>("Reuse") ? PETSC_TRUE : PETSC_FALSE));
    } else {
      check(KSPReset(ksp_));
      check(MatDestroy(&matrix_));
      Rows& rows = rows_.emplace(std::move(next));
      check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, rows.size(), rows.size(), rows.starts.data(),
                                      rows.columns.data(), rows.values.data(), &matrix_));
    }
    check(KSPSetOperators(ksp_, matrix_, matrix_));
    check(KSPSetUp(ksp_));
  }

  bool solveSide(bool isDual, const VectorParts& solution, const VectorParts& rhs,
                 int& iterations) {
    const HostColumns<double> solutionData(*solution.real);
    const HostColumns<const double> rhsData(*rhs.real);
    Vec x = nullptr, b = nullptr, r = nullptr, update = nullptr;
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, rows_->size(), solutionData[0], &x));
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, rows_->size(), rhsData[0], &b));
    for (Vec* work : {&r, &update}) check(VecDuplicate(b, work));
    double goal = 0;
    double norm = 0;
    check(VecNorm(b, NORM_2, &goal));
    goal *= setting<double>("Convergence Tolerance");
    for (int pass = 0;; ++pass) {
      check((isDual ? MatMultTranspose : MatMult)(matrix_, x, r));
      check(VecAYPX(r, -1, b));
      check(VecNorm(r, NORM_2, &norm));
      if (!(norm > goal) || pass == 3) break;
      check(KSPSetTolerances(ksp_, 0, goal / (1 + pass), 1e10, setting<int>("Maximum Iterations")));
      check((isDual ? KSPSolveTranspose : KSPSolve)(ksp_, r, update));
      check(VecAXPY(x, 1, update));
      PetscInt count = 0;
      check(KSPGetIterationNumber(ksp_, &count));
      iterations += count;
    }
    for (Vec* vector : {&x, &b, &r, &update}) check(VecDestroy(vector));
    return norm <= goal;
  }

  std::optional<Rows> rows_;
  Mat matrix_ = nullptr;
  KSP ksp_ = nullptr;
};

}  // namespace

std::unique_ptr<PartsSolver> createPetsc(const Teuchos::ParameterList& params) {
  return std::make_unique<Petsc>(params);
}

}  // namespace RBiCG::Bench
