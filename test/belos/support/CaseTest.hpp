/// \file
/// \brief The fixture that runs a test with every method, as a first and as a later solve.
#ifndef RBICG_TEST_BELOS_CASE_TEST_HPP
#define RBICG_TEST_BELOS_CASE_TEST_HPP

#include <algorithm>
#include <cmath>
#include <string>
#include <tuple>

#include "Solver.hpp"

namespace RBiCG::Test {

using Case = std::tuple<Method, bool>;

class CaseTest : public testing::TestWithParam<Case> {
 protected:
  static Method method() { return std::get<Method>(GetParam()); }
  static bool isLater() { return std::get<bool>(GetParam()); }
  static bool hasDual() { return solvesDual(method()); }

  /// \brief For a later solve, it has solved another system of this size and kept a space.
  static Solver solverFor(int size) {
    return solverAfter(withRandomSides(tridiagonal(size, -1.05, 2.1, -0.95), 99));
  }

  static Solver solverAfter(const System& earlier) {
    Solver solver(method());
    if (!isLater()) return solver;
    // Short cycles, for Two-Sided to get a space from a small system.
    solver.set("Num Blocks", std::min(earlier.A.size / 3 + 2, 20));
    EXPECT_TRUE(isSolved(solver.solve(earlier)));
    EXPECT_TRUE(earlier.A.size < 20 || !solver.basis().empty());
    solver.set("Num Blocks", 40);
    return solver;
  }

  static Outcome solve(const System& system) { return solverFor(system.A.size).solve(system); }
};

inline auto allMethods() {
  return testing::Values(Method::Shared, Method::TwoSided, Method::Stab,
                         Method::StabWithoutAdjoint);
}

inline std::string methodName(const testing::TestParamInfo<Method>& info) {
  return nameOf(info.param);
}

inline auto allCases() { return testing::Combine(allMethods(), testing::Bool()); }

inline std::string caseName(const testing::TestParamInfo<Case>& info) {
  return nameOf(std::get<Method>(info.param)) + (std::get<bool>(info.param) ? "Later" : "First");
}

/// \brief For results that rounding decides: BiCG's residuals can grow by many digits before they
/// fall, so a single seed says little, and another compiler would give another result for it.
inline constexpr int kNumSeeds = 9;

inline double medianOf(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values.at(values.size() / 2);
}

/// \brief Takes BiCG some 60 iterations.
inline System modelSystem(int seed = 1) {
  return withRandomSides(convectionDiffusion(14, 0.1), seed);
}

}  // namespace RBiCG::Test

#endif  // RBICG_TEST_BELOS_CASE_TEST_HPP
