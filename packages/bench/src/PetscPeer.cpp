#include <petscksp.h>

#include <RBiCG_HostColumns.hpp>

#include "Measurement.hpp"
#include "Peers.hpp"

namespace RBiCG::Bench {
namespace {

void check(PetscErrorCode code) {
  if (code != 0) throw std::runtime_error("PETSc failed with code " + std::to_string(code));
}

// The methods watch the unpreconditioned residual, and go on if the true one does not pass.
// Multigrid has no transposed apply, so a nonsymmetric dual system gets a matrix and levels of its
// own.
class Petsc : public Peer {
 public:
  Petsc(const Teuchos::ParameterList& params, const Workload& workload)
      : Peer(params, workload),
        kind_(setting<std::string>("Preconditioner")),
        isSymmetric_(workload.isSymmetric()) {
    if (PetscInitializeCalled == PETSC_FALSE) start();
    hasTranspose_ = !isSymmetric_ && (kind_ == "hypre" || kind_ == "gamg") &&
                    workload.systems.front().c.count() > 0;
    for (int side = 0; side < (hasTranspose_ || setting<bool>("Pod") ? 2 : 1); ++side)
      configure(ksp_[side]);
    if (ksp_[1] == nullptr || hasTranspose_) return;
    // Each side has its own guesses, behind one preconditioner.
    PC pc = nullptr;
    check(KSPGetPC(ksp_[0], &pc));
    check(KSPSetPC(ksp_[1], pc));
  }

  ~Petsc() override {
    for (KSP& ksp : ksp_) KSPDestroy(&ksp);
    for (Mat& matrix : matrices_) MatDestroy(&matrix);
  }

 private:
  static void start() {
    // BoomerAMG's own advice for 3D, and what the others need on these matrices.
    check(PetscOptionsInsertString(
        nullptr,
        "-no_signal_handler -pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type "
        "ext+i -pc_hypre_boomeramg_P_max 4 -pc_hypre_boomeramg_strong_threshold 0.5 "
        "-ksp_guess_pod_size 12 -ksp_guess_pod_tol 0 -ksp_gmres_restart 100  -mat_mumps_icntl_14 "
        "60"));
    check(PetscInitializeNoArguments());
    check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  }

  bool isDirect() const { return setting<std::string>("Method") == KSPPREONLY; }

  void configure(KSP& ksp) {
    PC pc = nullptr;
    check(KSPCreate(PETSC_COMM_SELF, &ksp));
    check(KSPSetType(ksp, setting<std::string>("Method").c_str()));
    if (!isDirect()) check(KSPSetNormType(ksp, KSP_NORM_UNPRECONDITIONED));
    check(KSPGetPC(ksp, &pc));
    if (kind_.rfind("ilu", 0) == 0) {
      check(PCSetType(pc, PCILU));
      check(PCFactorSetLevels(pc, std::stoi(kind_.substr(3))));
      check(PCFactorSetMatOrderingType(pc, MATORDERINGRCM));
      check(PCFactorSetShiftType(pc, MAT_SHIFT_NONZERO));
    } else if (kind_ == "hypre" || kind_ == "gamg") {
      check(PCSetType(pc, kind_.c_str()));
    } else {
      check(PCSetType(pc, isSymmetric_ && kind_ != "umfpack" ? PCCHOLESKY : PCLU));
      check(PCFactorSetMatSolverType(pc, kind_.c_str()));
    }
    check(KSPSetFromOptions(ksp));
    if (setting<bool>("Pod")) {
      KSPGuess guess = nullptr;
      check(KSPGetGuess(ksp, &guess));
      check(KSPGuessSetType(guess, KSPGUESSPOD));
      check(KSPGuessSetFromOptions(guess));
    }
    check(KSPMonitorSet(ksp, follow, this, nullptr));
  }

  // No exception may pass through PETSc.
  static PetscErrorCode follow(KSP /*ksp*/, PetscInt iteration, PetscReal /*norm*/, void* context) {
    auto& self = *static_cast<Petsc*>(context);
    try {
      if (self.callback_) self.callback_(iteration);
      return 0;
    } catch (const OutOfTime&) {
      self.isOutOfTime_ = true;
      return PETSC_ERR_NOT_CONVERGED;
    }
  }

  void convert(const MatrixParts& A) override {
    Rows next(*A.real);
    Mat& matrix = matrices_[0];
    isNewPattern_ = !rows_.hasPatternOf(next);
    if (!isNewPattern_) {
      double* values = nullptr;
      check(MatSeqAIJGetArray(matrix, &values));
      std::copy(next.values.begin(), next.values.end(), values);
      check(MatSeqAIJRestoreArray(matrix, &values));
      return;
    }
    for (KSP ksp : ksp_) {
      if (ksp != nullptr) check(KSPReset(ksp));
    }
    for (Mat& old : matrices_) check(MatDestroy(&old));
    rows_ = std::move(next);
    check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, rows_.size(), rows_.size(),
                                    rows_.starts.data(), rows_.columns.data(), rows_.values.data(),
                                    &matrix));
    if (isSymmetric_) check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
    if (!workload_.coordinates.is_null() && (kind_ == "hypre" || kind_ == "gamg"))
      setRigidMotions(matrix);
  }

  void setRigidMotions(Mat matrix) const {
    const HostColumns<const double> given(*workload_.coordinates);
    std::vector<double> interleaved;
    for (int i = 0; i < given.length(); ++i) {
      for (int j = 0; j < given.count(); ++j) interleaved.push_back(given[j][i]);
    }
    Vec coordinates = nullptr;
    MatNullSpace motions = nullptr;
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, given.count(), rows_.size(), interleaved.data(),
                                &coordinates));
    check(MatNullSpaceCreateRigidBody(coordinates, &motions));
    check(MatSetBlockSize(matrix, given.count()));
    check(MatSetNearNullSpace(matrix, motions));
    check(MatNullSpaceDestroy(&motions));
    check(VecDestroy(&coordinates));
  }

  void setUp(bool renews) override {
    if (hasTranspose_)
      check(MatTranspose(matrices_[0], isNewPattern_ ? MAT_INITIAL_MATRIX : MAT_REUSE_MATRIX,
                         &matrices_[1]));
    for (int side = 0; side < (hasTranspose_ ? 2 : 1); ++side) {
      check(KSPSetReusePreconditioner(ksp_[side],
                                      renews || isNewPattern_ ? PETSC_FALSE : PETSC_TRUE));
      check(KSPSetOperators(ksp_[side], matrices_[side], matrices_[side]));
      check(KSPSetUp(ksp_[side]));
    }
  }

  std::optional<int> solveSide(Belos::SystemSide side, const VectorParts& x,
                               const VectorParts& b) override {
    const int own = ksp_[side] != nullptr ? side : 0;
    const bool isTransposed = own != side && !isSymmetric_;
    const HostColumns<double> solutions(*x.real), rightHandSides(*b.real);
    if (isDirect() && !isTransposed && b.count() > 1)
      return solveBlock(solutions[0], rightHandSides[0], b.count());
    int sum = 0;
    for (int j = 0; j < b.count(); ++j) {
      const std::optional<int> iterations =
          solveColumn(own, isTransposed, solutions[j], rightHandSides[j]);
      if (isOutOfTime_) throw OutOfTime();
      if (!iterations) return std::nullopt;
      sum += *iterations;
    }
    return sum;
  }

  int solveBlock(double* solutions, double* rightHandSides, int count) const {
    Mat X = nullptr, B = nullptr;
    check(MatCreateSeqDense(PETSC_COMM_SELF, rows_.size(), count, solutions, &X));
    check(MatCreateSeqDense(PETSC_COMM_SELF, rows_.size(), count, rightHandSides, &B));
    check(KSPMatSolve(ksp_[0], B, X));
    for (Mat* block : {&X, &B}) check(MatDestroy(block));
    return count;
  }

  std::optional<int> solveColumn(int side, bool isTransposed, double* solution,
                                 const double* rhs) const {
    constexpr int kMostPasses = 3;
    Vec x = nullptr, b = nullptr, r = nullptr, update = nullptr;
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, rows_.size(), solution, &x));
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, rows_.size(), rhs, &b));
    for (Vec* work : {&r, &update}) check(VecDuplicate(b, work));
    double goal = 0, norm = 0, guess = 0;
    check(VecNorm(b, NORM_2, &goal));
    check(VecNorm(x, NORM_2, &guess));
    goal *= setting<double>("Convergence Tolerance");
    int iterations = 0;
    for (int pass = 0;; ++pass) {
      if (pass > 0 || guess > 0)
        check(
            (isTransposed ? MatMultTranspose : MatMult)(matrices_[hasTranspose_ ? side : 0], x, r));
      check(pass > 0 || guess > 0 ? VecAYPX(r, -1, b) : VecCopy(b, r));
      check(VecNorm(r, NORM_2, &norm));
      if (!(norm > goal) || pass == kMostPasses) break;
      check(KSPSetTolerances(ksp_[side], 0, goal / (1 + pass), 1e10,
                             setting<int>("Maximum Iterations")));
      if ((isTransposed ? KSPSolveTranspose : KSPSolve)(ksp_[side], r, update) != 0) break;
      check(VecAXPY(x, 1, update));
      PetscInt count = 0;
      check(KSPGetIterationNumber(ksp_[side], &count));
      iterations += count;
    }
    for (Vec* vector : {&x, &b, &r, &update}) VecDestroy(vector);
    return norm <= goal ? std::optional(iterations) : std::nullopt;
  }

  std::string kind_;
  bool isSymmetric_, hasTranspose_ = false;
  Rows rows_;
  std::array<Mat, 2> matrices_{};
  std::array<KSP, 2> ksp_{};
  bool isNewPattern_ = true, isOutOfTime_ = false;
};

}  // namespace

std::unique_ptr<PartsSolver> createPetsc(const Teuchos::ParameterList& params,
                                         const Workload& workload, bool /*isComplex*/) {
  return std::make_unique<Petsc>(params, workload);
}

}  // namespace RBiCG::Bench
