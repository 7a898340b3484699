#include "ModelFolder.hpp"

#include <RBiCG_MatrixMarketWriter.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <filesystem>

#include "Sequence.hpp"

namespace RBiCG::Driver {
namespace {

std::string findPart(const std::string& folder, const std::string& name, const Comm& comm) {
  std::string found;
  onRootRank(comm, [&] {
    if (!std::filesystem::is_directory(folder)) throw InputError(folder + ": no such folder");
    for (const char* ending : {".mtx", ".mtx.gz"}) {
      const auto path = std::filesystem::path(folder) / (name + ending);
      // A broken link is an error to report, not an absent E.
      if (!std::filesystem::exists(std::filesystem::symlink_status(path))) continue;
      if (!found.empty()) throw InputError("both " + found + " and " + path.string() + " exist");
      found = path.string();
    }
    if (found.empty() && name != "E") {
      throw InputError(folder + ": it holds no " + name + ".mtx or " + name + ".mtx.gz");
    }
  });
  return broadcastText(comm, 0, found);
}

const MatrixShape& requireReal(const std::string& path, const MatrixShape& shape) {
  if (shape.isComplex) throw InputError(path + ": it is complex, but the model must be real");
  return shape;
}

void requireInRange(const std::string& what, int chosen, int count) {
  if (chosen <= count) return;
  throw InputError("--" + what + " " + std::to_string(chosen) + " is out of range: the model's " +
                   what + "s are 1 to " + std::to_string(count));
}

Teuchos::RCP<const MultiVector<double>> chosenOf(const VectorParts& all, int chosen) {
  return chosen == 0 ? all.real : all.column(chosen - 1).copy().real;
}

}  // namespace

ModelFiles::ModelFiles(const DriverOptions& options, const Comm& comm)
    : input(options.input), output(options.output) {
  if (options.model.empty()) throw InputError("reduce needs --model");
  A = findPart(options.model, "A", comm);
  B = findPart(options.model, "B", comm);
  C = findPart(options.model, "C", comm);
  E = findPart(options.model, "E", comm);
  const std::int64_t states = requireReal(A, readSquareShape(A, comm)).rows;
  if (const auto rows = E.empty() ? states : requireReal(E, readSquareShape(E, comm)).rows;
      rows != states) {
    throw InputError(E + ": it has " + std::to_string(rows) + " rows, but A has " +
                     std::to_string(states));
  }
  requireInRange("input", input, countVectors(B, requireReal(B, readShape(B, comm)), states));
  requireInRange("output", output,
                 countVectors(C, requireReal(C, readShape(C, comm)), states, VectorLayout::Rows));
}

LinearModel ModelFiles::read(const Teuchos::RCP<const Comm>& comm, Console& console) const {
  const auto map = distributeRows(A, comm);
  return {E.empty() ? Teuchos::null : readMatrixAloud(E, map, console).real,
          readMatrixAloud(A, map, console).real, chosenOf(readVectors(B, map), input),
          chosenOf(readVectors(C, map, VectorLayout::Rows), output)};
}

void writeDense(const std::string& path, const DenseMatrix& matrix, const Comm& comm) {
  onRootRank(comm, [&] {
    ArrayWriter writer(path, {matrix.rows(), matrix.cols()});
    for (int i = 0; i < matrix.size(); ++i) writer.add(matrix.data()[i]);
    writer.commit();
  });
}

}  // namespace RBiCG::Driver
