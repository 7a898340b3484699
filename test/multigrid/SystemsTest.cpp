#include "multigrid/MultigridTest.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;

// Displacements in 2D, on a square grid of springs with diagonals that is held at two nodes.
class Truss {
 public:
  static constexpr int kSide = 72;

  Truss()
      : nodes(blockMap(kSide * kSide)),
        rows(Teuchos::rcp(new Map(2 * nodes->getGlobalNumElements(),
                                  std::size_t{2} * localSize(*nodes), 0, world()))),
        A(matrixOf(rows, false, rowOf)) {}

  // entry(index, column)
  template <class Entry>
  static Teuchos::RCP<MultiVector<double>> vectorsOn(const MapPointer& map, int count,
                                                     const Entry& entry) {
    auto vectors = Teuchos::rcp(new MultiVector<double>(map, count));
    const HostColumns<double> columns(*vectors);
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < columns.length(); ++i)
        columns[j][i] = entry(static_cast<int>(map->getGlobalElement(i)), j);
    }
    return vectors;
  }
  static int placeOf(int node, int direction) {
    return direction == 0 ? node % kSide : node / kSide;
  }

  MapPointer nodes, rows;
  MatrixParts A;

 private:
  static Row rowOf(int i) {
    const int node = i / 2;
    Row row{{i, node < 2 ? 1.0 : 0.0}};
    for (const int dx : {-1, 0, 1}) {
      for (const int dy : {-1, 0, 1}) {
        const int x = placeOf(node, 0) + dx, y = placeOf(node, 1) + dy;
        if (x < 0 || x >= kSide || y < 0 || y >= kSide) continue;
        for (const int component : {0, 1}) {
          const double stiffness = (i % 2 == 0 ? dx : dy) * (component == 0 ? dx : dy);
          row.insert(row.end(), {{2 * node + component, stiffness},
                                 {2 * (y * kSide + x) + component, -stiffness}});
        }
      }
    }
    return row;
  }
};

template <class Value>
Teuchos::ParameterList listWith(const std::string& name, const Value& value,
                                const std::string& library = "Auto") {
  auto params = multigridList({"Preconditioner/Multigrid/Coarsening=" + library});
  params.sublist("Preconditioner").sublist("Multigrid").set(name, value);
  return params;
}

TEST_F(MultigridTest, WhatIsKnownOfASystemSavesIterations) {
  const Truss truss;
  const auto b = residualOf(truss.A, randomVectors(truss.rows, 1, 1),
                            VectorParts::zeros(truss.rows, 1, false));
  const auto system = [&] { return systemOf(truss.A, b, b); };
  // Far from the origin, as in a map's coordinates.
  const auto ofNodes = Truss::vectorsOn(
      truss.nodes, 2, [](int node, int j) { return 1e7 + Truss::placeOf(node, j); });
  const auto ofUnknowns =
      Truss::vectorsOn(truss.rows, 2, [](int i, int j) { return Truss::placeOf(i / 2, j); });
  const auto modes = Truss::vectorsOn(truss.rows, 3, [](int i, int j) {
    const int rotation = i % 2 == 0 ? -Truss::placeOf(i / 2, 1) : Truss::placeOf(i / 2, 0);
    return j == 2 ? rotation / double{Truss::kSide} : static_cast<double>(i % 2 == j);
  });
  const int plain = iterationsFor(system());
  for (const std::string library : {"hypre", "Auto"}) {
    SCOPED_TRACE(library);
    const int withBlocks = iterationsFor(system(), listWith("Block Size", 2, library));
    const int withCoordinates = iterationsFor(system(), listWith("Coordinates", ofNodes, library));
    EXPECT_LT(withBlocks, plain);
    EXPECT_LT(withCoordinates, withBlocks);
    EXPECT_NEAR(iterationsFor(system(), listWith("Coordinates", ofUnknowns, library)),
                withCoordinates, 1);
    const auto complexB = b.copy(true);
    auto inComplex = listWith("Coordinates", ofNodes, library);
    inComplex.sublist("Preconditioner").sublist("Multigrid").set("Block Size", 2);
    EXPECT_NEAR(iterationsFor(systemOf(truss.A, complexB, complexB), inComplex), withCoordinates,
                2);
    auto withModes = listWith("Near Null Space", modes, library);
    withModes.sublist("Preconditioner").sublist("Multigrid").set("Block Size", 2);
    EXPECT_LT(iterationsFor(system(), withModes), withBlocks);
  }
}

TEST_F(MultigridTest, NamesNodeDataThatDoesNotFit) {
  const auto A = stencilMatrix(blockMap(3600), 60, 0);
  const auto errorWith = [&](const Teuchos::ParameterList& params) {
    return errorOf([&] { PartsSolver::create(params, false)->solve(randomSystem(A, 1)); });
  };
  const auto vectors = [](int length, int count, double value) {
    return Truss::vectorsOn(blockMap(length), count, [=](int i, int /*j*/) { return value * i; });
  };
  EXPECT_THAT(errorWith(listWith("Block Size", 7)), HasSubstr("block size 7 does not divide"));
  EXPECT_THAT(errorWith(listWith("Coordinates", vectors(1700, 2, 1))),
              HasSubstr("not one for each node"));
  EXPECT_THAT(errorWith(listWith("Coordinates", vectors(3600, 4, 1))), HasSubstr("at most 3"));
  EXPECT_THAT(errorWith(listWith("Coordinates", vectors(3600, 2, NAN))),
              HasSubstr("NaN or Inf in the coordinates"));
  EXPECT_THAT(errorWith(listWith("Near Null Space", vectors(1200, 1, 1))),
              HasSubstr("the near null space has"));
  EXPECT_THAT(errorWith(listWith("Coordinates", "file.mtx")), HasSubstr("must be a Teuchos::RCP"));
  EXPECT_THAT(errorWith(listWith("Smother", 1)), HasSubstr("Did you mean \"Smoother\""));
}

TEST_F(MultigridTest, TakesLevelsOfTheUsersOwn) {
  // Linear interpolation in 1D, onto a map that is distributed otherwise.
  const auto interpolation = [](const MapPointer& fine, const MapPointer& coarse) {
    const auto P = Teuchos::rcp(new CrsMatrix<double>(fine, 2));
    for (int local = 0; local < localSize(*fine); ++local) {
      const GlobalIndex i = fine->getGlobalElement(local);
      for (const GlobalIndex j : {(i + 1) / 2 - 1, i / 2}) {
        const double half = 0.5;
        if (j >= 0 && j <= coarse->getMaxAllGlobalIndex()) P->insertGlobalValues(i, 1, &half, &j);
      }
    }
    P->fillComplete(coarse, fine);
    return P;
  };
  const auto map = blockMap(1023);
  const auto A = matrixOf(map, false, [](int i) {
    return Row{{i, 2.0}, {i - 1, -1.01}, {i + 1, -0.99}};
  });
  const auto levels =
      Teuchos::rcp(new MultigridLevels{{{interpolation(map, scatteredMap(511))},
                                        {interpolation(blockMap(511), mapWithIdleRank(255))}}});
  EXPECT_LE(iterationsFor(randomSystem(A, 1), listWith("Levels", levels)), 12);
  Multigrid<double> multigrid(Teuchos::ParameterList().set("Levels", levels));
  multigrid.compute(*A.real);
  EXPECT_THAT(multigrid.levelSizes(), testing::ElementsAre(1023, 511, 255));
  EXPECT_THAT(errorOf([&] { multigrid.compute(*stencilMatrix(blockMap(900), 30, 0).real); }),
              HasSubstr("has 1023 rows, where 900 are needed"));
}

}  // namespace

}  // namespace RBiCG::Testing
