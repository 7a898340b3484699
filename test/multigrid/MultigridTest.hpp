/// \file
/// \brief What the tests of multigrid share.
#ifndef RBICG_MULTIGRID_TEST_HPP
#define RBICG_MULTIGRID_TEST_HPP

#include <RBiCG_Multigrid.hpp>

#include "support/Problems.hpp"

namespace RBiCG::Testing {

using Library = MultigridOptions::Coarsening;

class MultigridTest : public testing::Test {
 protected:
  void SetUp() override {
    if (!Multigrid<double>::isAvailable(Library::Hypre)) GTEST_SKIP() << "built without hypre";
  }
};

inline Teuchos::ParameterList multigridList(std::vector<std::string> settings = {}) {
  settings.emplace_back("Preconditioner Type=Multigrid");
  return parametersOf(settings);
}

inline int iterationsFor(const PartsSolver::System& system,
                         const Teuchos::ParameterList& params = multigridList()) {
  const SystemResult result =
      solveChecked(*PartsSolver::create(params, system.x.isComplex()), system, 1e-9);
  EXPECT_EQ(result.preconditioner, "Multigrid");
  return result.iterations;
}

/// How far (M u, v) is from (u, M^H v), relative to its size, at worst over `count` columns.
template <class SC>
double adjointDefect(const Operator<SC>& M, int count = 1) {
  const bool isComplex = Teuchos::ScalarTraits<SC>::isComplex;
  const auto u = fromParts<SC>(randomVectors(M.getDomainMap(), count, 1, isComplex));
  const auto v = fromParts<SC>(randomVectors(M.getDomainMap(), count, 2, isComplex));
  MultiVector<SC> image(M.getDomainMap(), count), adjointImage(M.getDomainMap(), count);
  M.apply(*u, image);
  M.apply(*v, adjointImage, Teuchos::CONJ_TRANS);
  double worst = 0;
  for (int j = 0; j < count; ++j) {
    const SC left = v->getVector(j)->dot(*image.getVector(j));
    const SC right = adjointImage.getVector(j)->dot(*u->getVector(j));
    const double defect = std::abs(left - right) / std::abs(left);
    if (!(defect <= worst)) worst = defect;
  }
  return worst;
}

/// Five points: the diagonal's excess, and the differences along x and y with their skew parts.
inline MatrixParts stencilMatrix(const MapPointer& map, int side, Complex shift, double alongY = 1,
                                 double skew = 0) {
  return matrixOf(map, shift.imag() != 0, [&](int i) {
    Row row{{i, 2 + 2 * alongY + shift},
            {i - side, -alongY + skew / 2},
            {i + side, -alongY - skew / 2}};
    if (i % side > 0) row.emplace_back(i - 1, -1 - skew);
    if (i % side < side - 1) row.emplace_back(i + 1, -1 + skew);
    return row;
  });
}

}  // namespace RBiCG::Testing

#endif  // RBICG_MULTIGRID_TEST_HPP
