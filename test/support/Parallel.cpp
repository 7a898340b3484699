#include "Parallel.hpp"

#include <RBiCG_DistributedFiles.hpp>
#include <Tpetra_Core.hpp>
#include <fstream>
#include "frontend/ParameterXml.hpp"

namespace RBiCG::Testing {

Teuchos::RCP<const Comm> world() { return Tpetra::getDefaultComm(); }

MapPointer blockMap(int size) { return Teuchos::rcp(new Map(size, 0, world())); }

MapPointer scatteredMap(int size) {
  std::vector<GlobalIndex> rows;
  for (int i = size - 1 - world()->getRank(); i >= 0; i -= world()->getSize()) rows.push_back(i);
  return Teuchos::rcp(new Map(size, Teuchos::arrayViewFromVector(rows), 0, world()));
}

MapPointer mapWithIdleRank(int size) {
  const int owners = std::max(world()->getSize() - 1, 1);
  const int rank = world()->getRank();
  const std::size_t own = rank < owners ? size * (rank + 1) / owners - size * rank / owners : 0;
  return Teuchos::rcp(new Map(size, own, 0, world()));
}

MatrixParts matrixOf(const MapPointer& map, bool isComplex, const std::function<Row(int)>& rowOf) {
  MatrixRows rows;
  rows.isComplex = isComplex;
  for (int i = 0; i < localSize(*map); ++i) {
    for (const auto& [column, value] : rowOf(static_cast<int>(map->getGlobalElement(i)))) {
      if (column >= 0 && column <= map->getMaxAllGlobalIndex()) rows.add(column, value);
    }
    rows.endRow();
  }
  return assemble(map, rows);
}

MatrixParts gridMatrix(const MapPointer& map, int side, Complex shift) {
  return matrixOf(map, shift.imag() != 0, [&](int i) {
    const Complex twist(0, shift.imag());
    return Row{{i - side, -1.0 + twist},
               {i % side > 0 ? i - 1 : -1, -1.1},
               {i, 4.0 + shift},
               {(i + 1) % side > 0 ? i + 1 : -1, -0.9},
               {i + side, -1.0 - 2.0 * twist}};
  });
}

VectorParts randomVectors(const MapPointer& map, int count, unsigned seed, bool isComplex) {
  VectorParts vectors = VectorParts::zeros(map, count, isComplex);
  TpetraKernels<double>::randomize(*vectors.real, 2 * seed);
  if (isComplex) TpetraKernels<double>::randomize(*vectors.imaginary, 2 * seed + 1);
  return vectors;
}

VectorParts ones(const MapPointer& map) {
  VectorParts vector = VectorParts::zeros(map, 1, false);
  vector.real->putScalar(1);
  return vector;
}

PartsSolver::System systemOf(const MatrixParts& A, const VectorParts& b, const VectorParts& c) {
  const bool isComplex = !A.imaginary.is_null() || b.isComplex() || c.isComplex();
  const auto zero = [&] { return VectorParts::zeros(b.real->getMap(), 1, isComplex); };
  return {A, zero(), b, c.count() > 0 ? zero() : VectorParts(), c};
}

PartsSolver::System randomSystem(const MatrixParts& A, unsigned seed) {
  const auto draw = [&](unsigned stream) {
    return randomVectors(A.real->getRowMap(), 1, 100 + 2 * seed + stream, !A.imaginary.is_null());
  };
  return systemOf(A, draw(0), draw(1));
}

double trueResidual(const PartsSolver::System& system) {
  const double primary = relativeResidualOf(system.A, system.x, system.b);
  const double dual = relativeResidualOf(system.A, system.y, system.c, true);
  return std::isnan(dual) ? dual : std::max(primary, dual);
}

double relativeDistance(const VectorParts& a, const VectorParts& b) {
  const VectorParts difference = a.copy(b.isComplex());
  difference.real->update(-1, *b.real, 1);
  if (b.isComplex()) difference.imaginary->update(-1, *b.imaginary, 1);
  double error = 0;
  double size = 0;
  for (int j = 0; j < b.count(); ++j) {
    error += dot(difference.column(j), difference.column(j)).real();
    size += dot(b.column(j), b.column(j)).real();
  }
  return std::sqrt(error / size);
}

Teuchos::ParameterList parametersOf(const std::vector<std::string>& assignments) {
  Teuchos::ParameterList list;
  for (const std::string& assignment : assignments) Driver::applyAssignment(assignment, list);
  return list;
}

std::string dataPath(const std::string& relative) { return RBICG_TEST_DATA_DIR "/" + relative; }

MatrixParts readDataMatrix(const std::string& relative, MapPointer map) {
  if (map.is_null()) map = distributeRows(dataPath(relative), world());
  return readMatrix(dataPath(relative), map);
}

ScratchFolder::ScratchFolder() : path_(std::filesystem::temp_directory_path() / "rbicg-XXXXXX") {
  onRootRank(*world(), [&] {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
  });
  path_ = broadcastText(*world(), 0, path_);
}

ScratchFolder::~ScratchFolder() {
  world()->barrier();
  std::error_code ignored;
  if (world()->getRank() == 0) std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(const std::string& name, const std::string& content) const {
  world()->barrier();
  onRootRank(*world(), [&] {
    std::filesystem::create_directories(std::filesystem::path(*this / name).parent_path());
    std::ofstream(*this / name, std::ios::binary) << content;
  });
  return *this / name;
}

std::string ScratchFolder::read(const std::string& name) const {
  std::ostringstream content;
  if (world()->getRank() == 0) content << std::ifstream(*this / name, std::ios::binary).rdbuf();
  return broadcastText(*world(), 0, content.str());
}

std::string errorOf(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace RBiCG::Testing
