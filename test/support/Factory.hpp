/// \file
/// \brief Solves as a program does that knows only Belos's factory.
#ifndef RBICG_TEST_FACTORY_HPP
#define RBICG_TEST_FACTORY_HPP

#include <BelosSolverFactory_Tpetra.hpp>
#include <sstream>

#include "support/Fields.hpp"

namespace RBiCG::Testing {

using Manager = Belos::RecyclingSolMgr<double, MultiVector<double>, Operator<double>>;

inline Teuchos::RCP<Manager> fromFactory(const Teuchos::ParameterList& list,
                                         const std::string& name = "RBiCG") {
  return Teuchos::rcp_dynamic_cast<Manager>(
      Belos::SolverFactory<double, MultiVector<double>, Operator<double>>().create(
          name, Teuchos::parameterList(list)),
      true);
}

inline Teuchos::RCP<DualProblem<double>> problemOf(const PartsSolver::System& system) {
  return Teuchos::rcp(new DualProblem<double>(system.A.real, system.x.real, system.b.real,
                                              system.y.real, system.c.real));
}

inline SystemResult solveProblem(Manager& solver,
                                 const Teuchos::RCP<DualProblem<double>>& problem) {
  EXPECT_TRUE(problem->setProblem());
  solver.setProblem(problem);
  const bool hasConverged = solver.solve() == Belos::Converged;
  EXPECT_EQ(hasConverged, solver.getResult().status == Belos::SolveStatus::Converged);
  EXPECT_EQ(solver.getNumIters(), solver.getResult().iterations);
  return solver.getResult();
}

/// \param problem By default, the plain one of the system.
inline SystemResult solveChecked(Manager& solver, const PartsSolver::System& system,
                                 const Teuchos::RCP<DualProblem<double>>& problem = Teuchos::null) {
  const SystemResult result = solveProblem(solver, problem.is_null() ? problemOf(system) : problem);
  EXPECT_EQ(result.status, Belos::SolveStatus::Converged) << result.diagnosis;
  const auto relative = [&](const VectorParts& x, const VectorParts& b, bool isAdjoint) {
    return b.real.is_null() ? 0 : relativeDistance(productOf(system.A, x, isAdjoint), b);
  };
  EXPECT_NEAR(result.residual, relative(system.x, system.b, false), 1e-12);
  EXPECT_NEAR(result.dualResidual, relative(system.y, system.c, true), 1e-12);
  EXPECT_LE(std::max(result.residual, result.dualResidual), 1e-8);
  return result;
}

inline PartsSolver::System primaryOf(const MatrixParts& A, unsigned seed) {
  return systemOf(A, randomVectors(A.real->getRowMap(), 1, seed));
}

inline PartsSolver::System dualOf(const MatrixParts& A, unsigned seed) {
  const PartsSolver::System primary = primaryOf(A, seed);
  return {A, {}, {}, primary.x, primary.b};
}

/// What rank 0 has printed, on every rank.
class Printed {
 public:
  Teuchos::ParameterList into(Teuchos::ParameterList list) const {
    return list.set("Output Stream", Teuchos::RCP<std::ostream>(stream_))
        .set("Verbosity", Belos::Warnings);
  }
  std::string text() const { return broadcastText(*world(), 0, stream_->str()); }

 private:
  Teuchos::RCP<std::ostringstream> stream_ = Teuchos::rcp(new std::ostringstream);
};

}  // namespace RBiCG::Testing

#endif  // RBICG_TEST_FACTORY_HPP
