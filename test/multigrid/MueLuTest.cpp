#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <RBiCG_MueLu.hpp>

#include "multigrid/MultigridTest.hpp"
#include "preconditioner/FunctionOperator.hpp"
#include "support/Factory.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;

class UsersMueLu : public testing::Test {
 protected:
  UsersMueLu() { list_.set("verbosity", "none").set("coarse: max size", 200); }

  // By the list and by the finished hierarchy. Returns the latter's description.
  std::string expectSameLevelsBothWays() {
    Teuchos::ParameterList copy = list_;
    const auto hierarchy =
        MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Operator<double>>(system_.A), copy)
            ->GetHierarchy();
    const auto numLevels = static_cast<std::size_t>(hierarchy->GetGlobalNumLevels());
    std::vector<std::string> descriptions;
    for (const auto& options : {Teuchos::ParameterList().set("MueLu", list_),
                                Teuchos::ParameterList().set("Levels", levelsOf(*hierarchy))}) {
      Multigrid<double> multigrid(options);
      multigrid.compute(*system_.A);
      EXPECT_EQ(multigrid.levelSizes().size(), numLevels);
      EXPECT_LT(adjointDefect(*multigrid.whole()), 1e-12);
      descriptions.push_back(multigrid.description().substr(multigrid.description().find(',')));
      Teuchos::ParameterList params;
      params.sublist("Preconditioner").set("Multigrid", options);
      EXPECT_LE(iterationsFor(systemOf(system_), params), 30);
    }
    EXPECT_EQ(descriptions[0], descriptions[1]);
    return descriptions[1];
  }

  Gallery::DualSystem system_ = Gallery::transport(2, 90, 0, world());
  Teuchos::ParameterList list_;
};

TEST_F(UsersMueLu, KeepsItsDefaults) {
  EXPECT_THAT(expectSameLevelsBothWays(), HasSubstr("Symmetric Gauss-Seidel"));
}

TEST_F(UsersMueLu, KeepsTheSmootherAndTheCycle) {
  list_.set("cycle type", "W")
      .set("smoother: type", "CHEBYSHEV")
      .set("transpose: use implicit", true);
  list_.sublist("smoother: params").set("chebyshev: degree", 3);
  EXPECT_THAT(expectSameLevelsBothWays(), HasSubstr("W-cycle, Chebyshev"));
}

TEST_F(UsersMueLu, KeepsARestrictionOfItsOwn) {
  list_.set("problem: symmetric", false)
      .set("multigrid algorithm", "pg")
      .set("smoother: type", "RILUK");
  EXPECT_THAT(expectSameLevelsBothWays(), HasSubstr("ILUT"));
}

TEST_F(UsersMueLu, FollowsLevelsOntoFewerRanks) {
  const auto map = system_.A->getRowMap();
  list_.set("repartition: enable", true)
      .set("repartition: start level", 1)
      .set("repartition: min rows per proc", 5000);
  list_.sublist("user data").set("Coordinates", randomVectors(map, 2, 1).real);
  for (const bool movesTransfers : {false, true}) {
    list_.set("repartition: rebalance P and R", movesTransfers);
    expectSameLevelsBothWays();
  }
}

TEST_F(UsersMueLu, ServesTheFactorysRBiCGWithAndWithoutADualSystem) {
  const Printed printed;
  const auto solver = fromFactory(printed.into({}));
  const auto mueLu =
      MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Operator<double>>(system_.A), list_);
  const auto solveBehindMueLu = [&](const PartsSolver::System& system) {
    const auto problem = problemOf(system);
    problem->setRightPrec(mueLu);
    const SystemResult result = solveChecked(*solver, system, problem);
    EXPECT_LE(result.iterations, 30);
    return result;
  };
  const MatrixParts A{system_.A};
  EXPECT_EQ(solveBehindMueLu(primaryOf(A, 1)).note, "");
  EXPECT_TRUE(solveBehindMueLu(randomSystem(A, 2)).preconditionerRenewed);
  EXPECT_THAT(printed.text(), HasSubstr("its levels run in RBiCG's own cycle"));
  solveBehindMueLu(primaryOf(A, 4));
  EXPECT_FALSE(solveBehindMueLu(dualOf(A, 5)).preconditionerRenewed);
}

TEST_F(UsersMueLu, ItsStandInIsBuiltFromItsOwnMatrix) {
  const Diffusion grid{40};
  const MatrixParts A = grid.matrix();
  const auto matrixFree = Teuchos::rcp(new Details::FunctionOperator<double>(
      A.real->getRowMap(), [&](const auto& in, auto& out, bool isAdjoint) {
        A.real->apply(in, out, isAdjoint ? Teuchos::TRANS : Teuchos::NO_TRANS);
      }));
  const auto iterationsWith = [&](const Teuchos::RCP<const Operator<double>>& op, double shift) {
    const Teuchos::RCP<Operator<double>> shifted =
        Teuchos::rcp_const_cast<CrsMatrix<double>>(grid.matrix(shift).real);
    const auto system = randomSystem(A, 1);
    const auto problem = problemOf(system);
    problem->setOperator(op);
    Teuchos::ParameterList copy = list_;
    problem->setRightPrec(MueLu::CreateTpetraPreconditioner(shifted, copy));
    return solveChecked(*fromFactory(Printed().into({})), system, problem).iterations;
  };
  EXPECT_LE(iterationsWith(matrixFree, 0), 20);
  EXPECT_LE(iterationsWith(A.real, 0), 20);
  EXPECT_GT(iterationsWith(A.real, 2), 30);
}

TEST_F(UsersMueLu, TakesItsDataAsTpetrasVectors) {
  const auto map = system_.A->getRowMap();
  const auto expectTaken = [&](const char* name, const auto& vectors) {
    vectors->putScalar(1);
    Teuchos::ParameterList list = list_;
    list.sublist("user data").set(name, Xpetra::toXpetra(vectors));
    const auto sizesBy = [&] {
      Multigrid<double> multigrid(Teuchos::ParameterList().set("MueLu", list));
      multigrid.compute(*system_.A);
      return multigrid.levelSizes();
    };
    std::vector<GlobalIndex> expected;
    try {
      expected = sizesBy();
    } catch (const InputError& error) {
      // The other two names are unknown to the MueLu of Trilinos 13.
      EXPECT_STRNE(name, "Nullspace");
      EXPECT_THAT(error.what(), HasSubstr("user data"));
      return;
    }
    list.sublist("user data").set(name, vectors);
    EXPECT_EQ(sizesBy(), expected) << name;
  };
  for (const char* name : {"Nullspace", "Material"})
    expectTaken(name, Teuchos::rcp(new MultiVector<double>(map, 1)));
  expectTaken("BlockNumber", Teuchos::rcp(new Tpetra::Vector<Map::local_ordinal_type>(map)));
}

TEST_F(UsersMueLu, AnErrorInTheListIsNamed) {
  list_.set("aggregation: drop tollerance", 0.1);
  Multigrid<double> multigrid(Teuchos::ParameterList().set("MueLu", list_));
  EXPECT_THAT([&] { multigrid.compute(*system_.A); },
              testing::ThrowsMessage<InputError>(HasSubstr("drop tollerance")));
}

}  // namespace

}  // namespace RBiCG::Testing
