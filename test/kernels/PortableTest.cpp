// The kernels for devices beside the tuned ones. Other suites run with RBICG_KERNELS=portable too.

#include <RBiCG_SplitIlut.hpp>

#include "kernels/KernelChoice.hpp"
#include "multigrid/MultigridTest.hpp"
#include "sparse/parts/Representations.hpp"
#include "support/Fields.hpp"

namespace RBiCG::Testing {
namespace {

class PortableKernels : public testing::Test {
 protected:
  static constexpr int kSide = 96, kSize = kSide * kSide;

  void TearDown() override { Details::preferPortableKernels(before_); }

  // The entries that each further iteration shows to the host, over the length of a vector.
  static double hostVectorsOfIteration(const std::string& type, Complex shift) {
    const MatrixParts A = stencilMatrix(blockMap(kSize), kSide, shift, 1, 0.1);
    const auto seenIn = [&](int iterations) {
      const auto solver = PartsSolver::create(
          parametersOf({"Preconditioner Type=" + type, "Solver/Convergence Tolerance=1e-13",
                        "Preconditioner/Multigrid/Coarse Size=40",
                        "Solver/Maximum Iterations=" + std::to_string(iterations)}),
          shift.imag() != 0);
      const auto system = randomSystem(A, 1);
      const std::size_t before = Belos::Details::entriesSeenOnHost;
      EXPECT_EQ(solver->solve(system).iterations, iterations);
      return static_cast<double>(Belos::Details::entriesSeenOnHost - before);
    };
    return (seenIn(7) - seenIn(3)) / 4 / localSize(*A.real->getRowMap());
  }

 private:
  bool before_ = Details::usesPortableKernels();
};

TEST_F(PortableKernels, KeepLongVectorsOffTheHostInAnIteration) {
  for (const std::string& type : availableTypes({"None", "Jacobi", "Multigrid"})) {
    for (const Complex shift : {Complex(0.01), Complex(0.01, 0.01)}) {
      SCOPED_TRACE(type + (shift.imag() != 0 ? ", complex" : ""));
      Details::preferPortableKernels(true);
      // The last level's 40 rows are counted each time that they are handed on.
      EXPECT_LE(hostVectorsOfIteration(type, shift), type == "Multigrid" ? 0.2 : 0);
      Details::preferPortableKernels(false);
      EXPECT_GE(hostVectorsOfIteration(type, shift), 1);
    }
  }
}

TEST_F(PortableKernels, GiveTheTunedCycleAndItsExactAdjoint) {
  if (!Multigrid<double>::isAvailable()) GTEST_SKIP() << "built without multigrid";
  Details::RealFormRepresentation realForm;
  for (const auto& map : {blockMap(kSize), scatteredMap(kSize), mapWithIdleRank(kSize)}) {
    for (const auto& [shift, skew] :
         {std::pair{Complex(0.01), 0.0}, {0.01, 0.1}, {Complex(0.01, 0.3), 0.1}}) {
      const MatrixParts parts = stencilMatrix(map, kSide, shift, 0.7, skew);
      const auto A = shift.imag() != 0 ? realForm.matrix(parts) : parts.real.getConst();
      for (const auto& settings :
           {std::vector<std::string>{"Smoother=Chebyshev"},
            {"Smoother=Jacobi", "Sweeps=3", "Cycle=W", "Level Precision=Double"}}) {
        const auto imagesWith = [&](bool isPortable) {
          Details::preferPortableKernels(isPortable);
          Multigrid<double> multigrid(parametersOf(settings));
          multigrid.compute(*A);
          EXPECT_LT(adjointDefect(*multigrid.whole(), 2), 1e-12);
          std::vector<VectorParts> images;
          for (const int count : {1, 5}) {
            for (const auto mode : {Teuchos::NO_TRANS, Teuchos::TRANS}) {
              images.push_back(randomVectors(A->getDomainMap(), count, 1));
              multigrid.whole()->apply(*images.back().real, *images.back().real, mode);
            }
          }
          return images;
        };
        const auto tuned = imagesWith(false), portable = imagesWith(true);
        for (std::size_t k = 0; k < tuned.size(); ++k)
          EXPECT_LT(relativeDistance(portable[k], tuned[k]), 1e-12)
              << settings.front() << ", " << k;
      }
    }
  }
}

TEST_F(PortableKernels, SolveSequencesWithEveryPreconditioner) {
  Details::preferPortableKernels(true);
  for (const std::string& type :
       availableTypes({"Auto", "Jacobi", "ILUT", "Multigrid", "Direct"})) {
    for (const Complex shift : {Complex(0.1), Complex(0.1, 0.1)}) {
      SCOPED_TRACE(type);
      const auto solver =
          PartsSolver::create(parametersOf({"Preconditioner Type=" + type}), shift.imag() != 0);
      for (int step = 0; step < 4; ++step) {
        // The last has another pattern.
        const int side = step < 3 ? 60 : 50;
        solveChecked(
            *solver,
            randomSystem(stencilMatrix(scatteredMap(3600), side, shift + 0.001 * step, 1, 0.1),
                         step),
            1e-9);
      }
    }
  }
}

TEST_F(PortableKernels, MakeAutoCountTheCopiesOfFactorsOnTheHost) {
  const MatrixParts A = Diffusion{30}.matrix();
  const auto costWith = [&](bool isPortable) {
    Details::preferPortableKernels(isPortable);
    SplitIlut<double> ilut;
    ilut.compute(*A.real);
    return ilut.costs().apply;
  };
  EXPECT_GT(costWith(true), costWith(false) + 4);
}

}  // namespace
}  // namespace RBiCG::Testing
