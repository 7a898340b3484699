#include "NodeFiles.hpp"

#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_MultigridOptions.hpp>

namespace RBiCG::Driver {
namespace {

// 0 if the list does not say.
int blockSizeIn(const Teuchos::ParameterList& library) {
  if (!library.isSublist("Preconditioner") ||
      !library.sublist("Preconditioner").isSublist("Multigrid"))
    return 0;
  const MultigridOptions options = Belos::Details::readOptions(
      MultigridOptions(), library.sublist("Preconditioner").sublist("Multigrid"),
      "Preconditioner/Multigrid");
  const bool isInMueLuList =
      options.blockSize == 0 && options.mueLu.isType<int>("number of equations");
  return isInMueLuList ? options.mueLu.get<int>("number of equations") : options.blockSize;
}

Teuchos::RCP<MultiVector<double>> readReal(const std::string& path,
                                           const Teuchos::RCP<const Map>& map) {
  const VectorParts vectors = readVectors(path, map, VectorLayout::Table);
  if (vectors.isComplex()) throw InputError(path + ": multigrid needs real numbers here");
  return vectors.real;
}

}  // namespace

NodeFiles::NodeFiles(const Settings& settings, const Comm& comm) : options_(settings.driver) {
  const int given = blockSizeIn(settings.library);
  blockSize_ = std::max(given, 1);
  if (options_.coordinates.empty() || options_.matrices.empty()) return;
  const std::int64_t unknowns = readSquareShape(options_.matrices.front(), comm).rows;
  const MatrixShape shape = readTableShape(options_.coordinates, comm);
  const bool fits =
      shape.rows == unknowns ||
      (shape.rows > 0 && (given > 0 ? shape.rows * given == unknowns : unknowns % shape.rows == 0));
  if (!fits || shape.columns < 1 || shape.columns > 3) {
    throw InputError(
        options_.coordinates + ": it is " + std::to_string(shape.rows) + " x " +
        std::to_string(shape.columns) +
        ", but coordinates have up to 3 columns, and a row for each node or for each of the " +
        std::to_string(unknowns) + " unknowns");
  }
  hasRowForEachNode_ = shape.rows != unknowns;
  if (hasRowForEachNode_) {
    blockSize_ = static_cast<int>(unknowns / shape.rows);
  } else if (given == 0 && unknowns % shape.columns == 0) {
    blockSize_ = static_cast<int>(shape.columns);  // In case the unknowns are displacements.
  }
}

void NodeFiles::addTo(Teuchos::ParameterList& params, const Teuchos::RCP<const Map>& rows) const {
  Teuchos::ParameterList& multigrid = params.sublist("Preconditioner").sublist("Multigrid");
  if (!options_.nearNullSpace.empty())
    multigrid.set("Near Null Space", readReal(options_.nearNullSpace, rows));
  if (options_.coordinates.empty()) return;
  multigrid.set("Coordinates", readReal(options_.coordinates,
                                        hasRowForEachNode_ ? nodeMapOf(*rows, blockSize_) : rows));
}

}  // namespace RBiCG::Driver
