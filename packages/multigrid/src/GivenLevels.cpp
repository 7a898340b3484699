#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "Coarsening.hpp"
#include "RBiCG_Collective.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "kernels/Reductions.hpp"

namespace RBiCG::Details {
namespace {

using Matrix = Teuchos::RCP<const CrsMatrix<double>>;

std::vector<GlobalIndex> indicesOf(const Teuchos::RCP<const Map>& map) {
  std::vector<GlobalIndex> indices(map.is_null() ? 0 : localSize(*map));
  for (std::size_t i = 0; i < indices.size(); ++i)
    indices[i] = map->getGlobalElement(static_cast<int>(i));
  return indices;
}

// The same indices on all ranks of `comm`, of which the map may have only some.
Teuchos::RCP<const Map> onAllRanks(const Teuchos::RCP<const Map>& map,
                                   const Teuchos::RCP<const Comm>& comm) {
  const std::vector<GlobalIndex> indices = indicesOf(map);
  const GlobalIndex own = indices.empty() ? 0 : *std::min_element(indices.begin(), indices.end());
  GlobalIndex least = 0;
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_MIN, 1, &own, &least);
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                              Teuchos::arrayViewFromVector(indices), least, comm));
}

DistributedRows<double> rowsBetween(const Matrix& matrix, const Map& rowMap, const Map& columnMap,
                                    std::size_t level) {
  const bool isHere = !matrix.is_null();
  const std::vector<Unknown> rows =
      locate(rowMap, indicesOf(isHere ? matrix->getRowMap() : Teuchos::null));
  const std::vector<Unknown> columns =
      locate(columnMap, indicesOf(isHere ? matrix->getColMap() : Teuchos::null));
  std::vector<DistributedEntry<double>> entries;
  failTogether(*rowMap.getComm(), [&] {
    if (!isHere) return;
    const auto local = matrix->getLocalMatrixHost();
    entries.reserve(local.nnz());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e) {
        const Unknown& column = columns[local.graph.entries(e)];
        if (rows[i].rank < 0 || column.rank < 0 || !isFinite(local.values(e))) {
          throw InputError("Multigrid: transfer " + std::to_string(level + 1) + " of the levels " +
                           (isFinite(local.values(e)) ? "has rows or columns that its levels lack"
                                                      : "holds NaN or Inf"));
        }
        if (local.values(e) != 0) entries.push_back({rows[i], column, local.values(e)});
      }
    }
  });
  return rowsFrom(rowMap.getComm(), entries, localSize(rowMap), localSize(columnMap));
}

std::string lowerTextIn(const Teuchos::ParameterList& list, const std::string& name) {
  return list.isType<std::string>(name) ? Belos::Details::lowerCase(list.get<std::string>(name))
                                        : "";
}

// The nearest of ours to a smoother of MueLu's.
MultigridOptions::Smoother smootherNamedBy(const std::string& words) {
  using Kind = MultigridOptions::Smoother;
  constexpr std::array<std::pair<const char*, Kind>, 6> kKinds{
      {{"chebyshev", Kind::Chebyshev},
       {"ilu", Kind::Ilut},
       {"schwarz", Kind::Ilut},
       {"symmetric gauss-seidel", Kind::SymmetricGaussSeidel},
       {"gauss-seidel", Kind::GaussSeidel},
       {"jacobi", Kind::Jacobi}}};
  for (const auto& [word, kind] : kKinds) {
    if (words.find(word) != std::string::npos) return kind;
  }
  return Kind::SymmetricGaussSeidel;  // MueLu's default.
}

}  // namespace

CoarseLevels coarseLevelsIn(const MultigridLevels& levels, const Teuchos::RCP<const Map>& map,
                            const std::vector<Matrix>& matrices) {
  const auto comm = map->getComm();
  auto transfers = levels.transfers;
  transfers.resize(static_cast<std::size_t>(
      overRanks(*comm, Teuchos::REDUCE_MAX, static_cast<double>(transfers.size()))));
  const auto isIncomplete = [](const auto& transfer) {
    return (!transfer.prolongation.is_null() && !transfer.prolongation->isFillComplete()) ||
           (!transfer.restriction.is_null() && !transfer.restriction->isFillComplete());
  };
  if (onAnyRank(*comm, std::any_of(transfers.begin(), transfers.end(), isIncomplete)))
    throw InputError("Multigrid: the transfers of the levels must be fill complete");

  CoarseLevels result;
  Teuchos::RCP<const Map> fine = map;
  for (std::size_t level = 0; level < transfers.size(); ++level) {
    const auto& [P, R] = transfers[level];
    const double numRows =
        overRanks(*comm, Teuchos::REDUCE_SUM, P.is_null() ? 0 : localSize(*P->getRowMap()));
    if (numRows != static_cast<double>(fine->getGlobalNumElements())) {
      throw InputError("Multigrid: transfer " + std::to_string(level + 1) + " of the levels has " +
                       std::to_string(std::llround(numRows)) + " rows, where " +
                       std::to_string(fine->getGlobalNumElements()) + " are needed");
    }
    const auto coarse = onAllRanks(P.is_null() ? Teuchos::null : P->getDomainMap(), comm);
    CoarseLevel& next =
        result.emplace_back(CoarseLevel{{rowsBetween(P, *fine, *coarse, level), std::nullopt}});
    if (onAnyRank(*comm, !R.is_null()))
      next.transfer.restriction = rowsBetween(R, *coarse, *fine, level);
    const Matrix A = level < matrices.size() ? matrices[level] : Teuchos::null;
    if (onAnyRank(*comm, !A.is_null())) next.matrix = rowsBetween(A, *coarse, *coarse, level);
    fine = coarse;
  }
  return result;
}

MultigridOptions withUsersTuning(MultigridOptions options) {
  const bool hasList = options.mueLu.numParams() > 0;
  const Teuchos::ParameterList list =
      hasList || options.levels.is_null() ? options.mueLu : options.levels->tuning;
  if (list.numParams() == 0) return options;
  if (options.cycle == MultigridOptions::Cycle::Auto && lowerTextIn(list, "cycle type") == "w")
    options.cycle = MultigridOptions::Cycle::W;
  if (options.blockSize == 0 && list.isType<int>("number of equations"))
    options.blockSize = list.get<int>("number of equations");
  if (options.smoother != MultigridOptions::Smoother::Auto) return options;

  const std::string prefix =
      list.isParameter("smoother: pre type") ? "smoother: pre " : "smoother: ";
  const Teuchos::ParameterList details = list.isSublist(prefix + "params")
                                             ? list.sublist(prefix + "params")
                                             : Teuchos::ParameterList();
  const std::string type = lowerTextIn(list, prefix + "type");
  // Ifpack2's relaxation is Jacobi unless it is told otherwise.
  const bool isJacobi =
      type == "relaxation" && details.numParams() > 0 && !details.isParameter("relaxation: type");
  options.smoother =
      smootherNamedBy(isJacobi ? "jacobi" : type + lowerTextIn(details, "relaxation: type"));
  for (const char* name : {"relaxation: sweeps", "chebyshev: degree"}) {
    if (options.sweeps == 0 && details.isType<int>(name))
      options.sweeps = std::max(details.get<int>(name), 0);
  }
  return options;
}

}  // namespace RBiCG::Details
