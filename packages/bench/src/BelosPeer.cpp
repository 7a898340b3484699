#include <RBiCG_HostColumns.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>
#include <preconditioner/AdjointOperator.hpp>
#include <preconditioner/Ifpack2Preconditioner.hpp>
#include <sequence/StockSolver.hpp>
#include <sparse/Ordering.hpp>

#ifdef RBICG_HAVE_MUELU
#include <MueLu_CreateTpetraPreconditioner.hpp>
#endif

#include "Peers.hpp"

namespace RBiCG::Bench {
namespace {

using OperatorPointer = Teuchos::RCP<const Operator<double>>;

// Ifpack2 does not reorder, so its factors get the matrix as if the user had numbered it by RCM.
// MueLu has no transposed apply, so a nonsymmetric dual system gets a matrix and levels of its own.
class BelosPeer : public Peer {
 public:
  BelosPeer(const Teuchos::ParameterList& params, const Workload& workload)
      : Peer(params, workload),
        kind_(setting<std::string>("Preconditioner")),
        isSymmetric_(workload.isSymmetric()) {
    const std::string method = setting<std::string>("Method");
    Teuchos::ParameterList list;
    for (const char* name : {"Convergence Tolerance", "Maximum Iterations"})
      list.setEntry(name, params.sublist("Solver").getEntry(name));
    if (method == "GCRODR") list.set("Num Blocks", 40).set("Num Recycled Blocks", 15);
    if (method == "GMRES") list.set("Num Blocks", 100);
    for (auto& solver : solvers_) solver.emplace(method).setParameters(list);
  }

 private:
  void convert(const MatrixParts& A) override {
    if (kind_ == "MueLu") {
      matrix_ = A.real;
      return;
    }
    const Rows rows(*A.real);
    if (order_.empty())
      order_ = Details::reverseCuthillMcKee(Details::symmetrized({rows.starts, rows.columns}));
    const std::vector<int> positions = Details::positionsIn(order_, rows.size());
    MatrixRows permuted;
    for (const int i : order_) {
      for (int e = rows.starts[i]; e < rows.starts[i + 1]; ++e)
        permuted.add(positions[rows.columns[e]], rows.values[e]);
      permuted.endRow();
    }
    matrix_ = assemble(A.real->getRowMap(), permuted).real;
  }

  void setUp(bool renews) override {
    using Adjoint = Details::AdjointOperator<double>;
    const bool hasTwo =
        kind_ == "MueLu" && !isSymmetric_ && workload_.systems.front().c.count() > 0;
    const auto transpose =
        hasTwo ? Tpetra::RowMatrixTransposer<double>(matrix_).createTranspose() : matrix_;
    operators_ = {matrix_,
                  hasTwo || isSymmetric_ ? OperatorPointer(transpose) : Adjoint::of(matrix_)};
    if (!renews) return;
    const OperatorPointer M = preconditionerFor(matrix_);
    preconditioners_ = {M, hasTwo         ? preconditionerFor(transpose)
                           : isSymmetric_ ? M
                                          : Adjoint::of(M)};
  }

  OperatorPointer preconditionerFor(const Teuchos::RCP<CrsMatrix<double>>& matrix) const {
    Teuchos::ParameterList list;
#ifdef RBICG_HAVE_MUELU
    if (kind_ == "MueLu") {
      list.set("verbosity", "none");
      if (!isSymmetric_) list.set("problem: symmetric", false);
      if (!workload_.coordinates.is_null()) tellNodes(list);
      return MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Operator<double>>(matrix), list);
    }
#endif
    if (kind_ == "ILU") list.set("fact: iluk level-of-fill", 1);
    if (kind_ == "ILUT")
      list.set("fact: ilut level-of-fill", 10.0).set("fact: drop tolerance", 2e-3);
    Details::Ifpack2Preconditioner<double> factors(kind_ == "ILU" ? "RILUK" : kind_, list);
    factors.compute(*matrix);
    return factors.whole();
  }

  // The translations and the rotations.
  void tellNodes(Teuchos::ParameterList& list) const {
    const HostColumns<const double> at(*workload_.coordinates);
    const int dimensions = at.count();
    const auto motions = Teuchos::rcp(
        new MultiVector<double>(matrix_->getRowMap(), dimensions * (dimensions + 1) / 2));
    {
      const HostColumns<double> motion(*motions);
      for (int node = 0; node < at.length(); ++node) {
        for (int d = 0; d < dimensions; ++d) {
          const int next = (d + 1) % dimensions;
          motion[d][dimensions * node + d] = 1;
          if (dimensions + d == motion.count()) continue;
          motion[dimensions + d][dimensions * node + d] = -at[next][node];
          motion[dimensions + d][dimensions * node + next] = at[d][node];
        }
      }
    }
    list.set("number of equations", dimensions).sublist("user data").set("Nullspace", motions);
  }

  std::optional<int> solveSide(Belos::SystemSide side, const VectorParts& x,
                               const VectorParts& b) override {
    int iterations = 0;
    for (int j = 0; j < b.count(); ++j) {
      const VectorParts solution = x.column(j), rhs = b.column(j).copy();
      permute(solution, true);
      permute(rhs, true);
      const auto result = solvers_[isSymmetric_ ? 0 : side]->solve(
          operators_[side], preconditioners_[side], *solution.real, *rhs.real, callback_);
      permute(solution, false);
      if (result.status != Belos::SolveStatus::Converged) return std::nullopt;
      iterations += result.iterations;
    }
    return iterations;
  }

  void permute(const VectorParts& vector, bool isForward) const {
    const HostColumns<double> entries(*vector.real);
    const std::vector<double> before(entries[0], entries[0] + order_.size());
    for (std::size_t i = 0; i < order_.size(); ++i)
      entries[0][isForward ? i : order_[i]] = before[isForward ? order_[i] : i];
  }

  std::string kind_;
  bool isSymmetric_;
  std::vector<int> order_;
  Teuchos::RCP<CrsMatrix<double>> matrix_;
  Belos::BySide<OperatorPointer> operators_, preconditioners_;
  Belos::BySide<std::optional<Details::StockSolver<double>>> solvers_;
};

}  // namespace

std::unique_ptr<PartsSolver> createBelos(const Teuchos::ParameterList& params,
                                         const Workload& workload, bool /*isComplex*/) {
  return std::make_unique<BelosPeer>(params, workload);
}

}  // namespace RBiCG::Bench
