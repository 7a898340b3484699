/// \file
/// \brief Solvers from other libraries, behind the interface of ours. On one rank.
#ifndef RBICG_PEERS_HPP
#define RBICG_PEERS_HPP

#include <RBiCG_PartsSolver.hpp>
#include <optional>
#include <utility>

#include "Workloads.hpp"

namespace RBiCG::Bench {

/// \brief Takes its settings from the "Solver" list: "Method", "Preconditioner", and three flags.
///
/// "Lag" keeps the preconditioner until a solve takes twice the iterations of its first, and ten
/// more. "Warm" starts from the last solution, if there is one column. "Pod" starts from
/// PETSc's KSPGuess over the last twelve.
class Peer : public PartsSolver {
 public:
  Peer(const Teuchos::ParameterList& params, const Workload& workload)
      : workload_(workload), params_(params) {}

  SystemResult solve(const System& system) final;
  void setSolverParameters(const Teuchos::ParameterList& params) override {
    params_.sublist("Solver").setParameters(params);
  }
  Teuchos::ParameterList parameters() const override { return params_; }
  void setIterationCallback(const IterationCallback& callback) override { callback_ = callback; }

  /// \brief Spent on converting matrices, which the library's own users have no need of.
  double takeUnchargedSeconds() { return std::exchange(unchargedSeconds_, 0); }

 protected:
  /// \brief Is not timed.
  virtual void convert(const MatrixParts& A) = 0;
  /// \param renews Whether to compute the preconditioner for this matrix.
  virtual void setUp(bool renews) = 0;
  /// \brief For all columns. Returns the iterations, or nothing after a failure.
  virtual std::optional<int> solveSide(Belos::SystemSide side, const VectorParts& x,
                                       const VectorParts& b) = 0;

  /// \brief Returns false unless it has solved both sides in one call.
  virtual bool solveTogether(const System& /*system*/) { return false; }

  template <class T>
  T setting(const std::string& name) const {
    return params_.sublist("Solver").get<T>(name);
  }

  /// \brief A matrix's rows with int indices. On one rank its column map is the identity.
  struct Rows {
    Rows() = default;
    explicit Rows(const CrsMatrix<double>& matrix);
    bool hasPatternOf(const Rows& other) const {
      return starts == other.starts && columns == other.columns;
    }
    int size() const { return static_cast<int>(starts.size()) - 1; }

    std::vector<int> starts, columns;
    std::vector<double> values;
  };

  const Workload& workload_;
  IterationCallback callback_;

 private:
  Teuchos::ParameterList params_;
  Belos::BySide<VectorParts> last_;
  Belos::BySide<double> firstIterations_{};
  bool isStale_ = true;
  double unchargedSeconds_ = 0;
};

// These return null where the benchmark was built without the library.

/// \brief Real. PETSc's names of methods; hypre, gamg, mumps, umfpack, cholmod, or iluN after RCM.
std::unique_ptr<PartsSolver> createPetsc(const Teuchos::ParameterList& params,
                                         const Workload& workload, bool isComplex);
/// \brief Real. Belos's names of methods; MueLu, or ILU or ILUT after RCM.
std::unique_ptr<PartsSolver> createBelos(const Teuchos::ParameterList& params,
                                         const Workload& workload, bool isComplex);
/// \brief From the library that the environment variable MKL_RT names. Null if that is not set.
std::unique_ptr<PartsSolver> createPardiso(const Teuchos::ParameterList& params,
                                           const Workload& workload, bool isComplex);

/// \brief Its "Preconditioner" is the order: AMD or METIS.
std::unique_ptr<PartsSolver> createUmfpack(const Teuchos::ParameterList& params,
                                           const Workload& workload, bool isComplex);

}  // namespace RBiCG::Bench

#endif  // RBICG_PEERS_HPP
