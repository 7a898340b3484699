/// \file
/// \brief What the tests on Tpetra share: vectors, small matrices, folders and data.

#ifndef RBICG_PARALLEL_HPP
#define RBICG_PARALLEL_HPP

#include <gmock/gmock.h>

#include <RBiCG_PartsSolver.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <filesystem>
#include <functional>
#include <string>

namespace RBiCG::Testing {

using Complex = std::complex<double>;
using MapPointer = Teuchos::RCP<const Map>;
using Row = std::vector<std::pair<int, Complex>>;

#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
using Scalars = testing::Types<double, Complex>;
#else
using Scalars = testing::Types<double>;
#endif

Teuchos::RCP<const Comm> world();
MapPointer blockMap(int size);
/// Rows dealt out in turn, in descending order.
MapPointer scatteredMap(int size);
/// The last rank owns nothing, unless it is the only one.
MapPointer mapWithIdleRank(int size);

/// Columns outside the matrix are left out.
MatrixParts matrixOf(const MapPointer& map, bool isComplex, const std::function<Row(int)>& rowOf);
/// Convection and diffusion on a square grid, with `shift` added to the diagonal.
MatrixParts gridMatrix(const MapPointer& map, int side, Complex shift);
/// The same on any number of ranks.
VectorParts randomVectors(const MapPointer& map, int count, unsigned seed, bool isComplex = false);
VectorParts ones(const MapPointer& map);

/// A system with zero guesses. An empty c leaves the dual system out.
PartsSolver::System systemOf(const MatrixParts& A, const VectorParts& b, const VectorParts& c = {});
PartsSolver::System randomSystem(const MatrixParts& A, unsigned seed);
/// The larger of the two true relative residuals.
double trueResidual(const PartsSolver::System& system);
/// ||a - b|| / ||b||, over all columns.
double relativeDistance(const VectorParts& a, const VectorParts& b);

/// From assignments such as "Solver/Num Blocks=20".
Teuchos::ParameterList parametersOf(const std::vector<std::string>& assignments);

/// A path in the public test data.
std::string dataPath(const std::string& relative);
MatrixParts readDataMatrix(const std::string& relative, MapPointer map = Teuchos::null);

/// Skipped where the public test data is absent.
class DataTest : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::is_directory(dataPath(""))) GTEST_SKIP() << "no " << dataPath("");
  }
};

/// A folder that all ranks share, and that is removed at the end.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::string operator/(const std::string& name) const { return path_ + '/' + name; }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& content) const;
  std::string read(const std::string& name) const;

 private:
  std::string path_;
};

/// The message of what `work` throws.
std::string errorOf(const std::function<void()>& work);

}  // namespace RBiCG::Testing

#endif  // RBICG_PARALLEL_HPP
