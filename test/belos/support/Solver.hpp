/// \file
/// \brief A solver manager behind plain types, for the tests that need no more of Belos.
#ifndef RBICG_TEST_BELOS_SOLVER_HPP
#define RBICG_TEST_BELOS_SOLVER_HPP

#include <gtest/gtest.h>

#include <memory>
#include <optional>
#include <string>

#include "BelosRecyclingStatistics.hpp"
#include "Matrices.hpp"

namespace RBiCG::Test {

using Belos::SolveStatus;

struct System {
  System(Operator matrix, Vector rhs, Vector dualRhs = {})
      : A(std::move(matrix)), b(std::move(rhs)), c(std::move(dualRhs)), x(b.size()), y(b.size()) {}

  Operator A;
  Vector b;
  Vector c;  ///< Empty for the primary system alone.
  Vector x;
  Vector y;
  std::optional<Operator> left;
  std::optional<Operator> right;
};

System withRandomSides(const Operator& A, int seed);

/// \brief What the manager reports, beside what the test measures.
struct Outcome : Belos::SolveStatistics {
  Vector x;
  Vector y;  ///< Empty without a dual system.
  bool returnedConverged = false;
  double achievedTol = 0;
  double tolerance = 0;
  double measured = 0;      ///< ||b - A x|| / ||b||
  double dualMeasured = 0;  ///< ||c - A^H y|| / ||c||
  int applies = 0;          ///< Of A, inside solve().
  int adjointApplies = 0;
  int clonedVectors = 0;
};

/// \brief The solutions are finite, and status and residuals are as the test measures them.
testing::AssertionResult isHonest(const Outcome& outcome);
/// \brief Honest, and converged.
testing::AssertionResult isSolved(const Outcome& outcome);

enum class Method { Shared, TwoSided, Stab, StabWithoutAdjoint };

std::string nameOf(Method method);
inline bool solvesDual(Method method) {
  return method == Method::Shared || method == Method::TwoSided;
}

class Solver {
 public:
  explicit Solver(Method method);

  Solver& set(const std::string& name, double value);
  Solver& set(const std::string& name, const std::string& value);

  /// \brief RBiCGStab is not given the dual system, and StabWithoutAdjoint no adjoints.
  Outcome solve(System system);

  std::vector<Vector> basis() const;
  std::vector<Vector> dualBasis() const;
  void setSpace(const std::vector<Vector>& basis, const std::vector<Vector>& dualBasis = {});

 private:
  struct State;
  Method method_;
  std::shared_ptr<State> state_;
};

}  // namespace RBiCG::Test

#endif  // RBICG_TEST_BELOS_SOLVER_HPP
