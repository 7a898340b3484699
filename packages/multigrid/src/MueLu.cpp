#include "RBiCG_MueLu.hpp"

#include <cstdlib>
#include <string>

#include "Coarsening.hpp"
#include "FinestRows.hpp"
#include "MueLu_CreateXpetraPreconditioner.hpp"
#include "MueLu_TpetraOperator.hpp"
#include "RBiCG_HostColumns.hpp"
#include "Xpetra_CrsMatrixWrap.hpp"
#include "Xpetra_TpetraCrsMatrix.hpp"
#include "multigrid/ForeignLevels.hpp"

namespace RBiCG {
namespace {

using LocalIndex = Map::local_ordinal_type;
using Node = Map::node_type;
using XpetraMatrix = Xpetra::Matrix<double, LocalIndex, GlobalIndex, Node>;

// The functions for this differ from version to version, but the constructors do not.
Teuchos::RCP<XpetraMatrix> xpetraMatrixOf(const Teuchos::RCP<CrsMatrix<double>>& matrix) {
  const Teuchos::RCP<Xpetra::CrsMatrix<double, LocalIndex, GlobalIndex, Node>> inner =
      Teuchos::rcp(new Xpetra::TpetraCrsMatrix<double, LocalIndex, GlobalIndex, Node>(matrix));
  return Teuchos::rcp(new Xpetra::CrsMatrixWrap<double, LocalIndex, GlobalIndex, Node>(inner));
}

template <class Vectors>
void convertToXpetra(Teuchos::ParameterList& data, const char* name) {
  if (data.isType<Teuchos::RCP<Vectors>>(name))
    data.set(name, Xpetra::toXpetra(data.get<Teuchos::RCP<Vectors>>(name)));
}

// Null where the level has none, as on a rank that repartitioning has left out.
Teuchos::RCP<const CrsMatrix<double>> matrixOn(MueLu::Level& level, const std::string& name,
                                               bool throwsForOtherClass = true) {
  if (!level.IsAvailable(name)) return Teuchos::null;
  const auto matrix =
      Teuchos::rcp_dynamic_cast<Xpetra::CrsMatrixWrap<double, LocalIndex, GlobalIndex, Node>>(
          level.Get<Teuchos::RCP<Xpetra::Operator<double, LocalIndex, GlobalIndex, Node>>>(name));
  if (matrix.is_null()) return Teuchos::null;
  using Wrapper = Xpetra::TpetraCrsMatrix<double, LocalIndex, GlobalIndex, Node>;
  const auto wrapper =
      Teuchos::rcp_dynamic_cast<const Wrapper>(matrix->getCrsMatrix(), throwsForOtherClass);
  return wrapper.is_null() ? Teuchos::null : wrapper->getTpetra_CrsMatrix();
}

// A finished smoother tells its settings only in words.
Teuchos::ParameterList tuningOf(MueLuHierarchy& hierarchy) {
  Teuchos::ParameterList tuning;
  tuning.set("cycle type", hierarchy.GetCycle() == MueLu::WCYCLE ? "W" : "V");
  MueLu::Level& finest = *hierarchy.GetLevel(0);
  if (!finest.IsAvailable("PreSmoother")) return tuning;
  const std::string words =
      finest
          .Get<Teuchos::RCP<MueLu::SmootherBase<double, LocalIndex, GlobalIndex, Node>>>(
              "PreSmoother")
          ->description();
  tuning.set("smoother: type", words);
  for (const std::string label : {"sweeps: ", "degree: "}) {
    if (const auto at = words.find(label); at != std::string::npos)
      tuning.sublist("smoother: params")
          .set("relaxation: sweeps", std::atoi(words.c_str() + at + label.size()));
  }
  return tuning;
}

Teuchos::RCP<Xpetra::MultiVector<double, LocalIndex, GlobalIndex, Node>> vectorsOf(
    const Details::Nodes::Columns& columns, const Teuchos::RCP<const Map>& map) {
  const auto vectors = Teuchos::rcp(new MultiVector<double>(map, columns.size()));
  {
    const HostColumns<double> host(*vectors);
    for (int j = 0; j < host.count(); ++j) std::copy(columns[j].begin(), columns[j].end(), host[j]);
  }
  return Xpetra::toXpetra(vectors);
}

Teuchos::ParameterList ownList(const MultigridOptions& options) {
  Teuchos::ParameterList list;
  list.set("max levels", Details::kMostLevels);
  list.set("coarse: max size", options.coarseSize);
  list.set("transpose: use implicit", true);
  list.set("use kokkos refactor", false);  // Its aggregates take twice the iterations.
  list.set("rap: fix zero diagonals", true);
  return list;
}

// MueLu is to build no smoothers, since none of them would be used.
Teuchos::ParameterList withoutSmoothers(const Teuchos::ParameterList& list) {
  Teuchos::ParameterList result;
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& name = list.name(item);
    if (name.rfind("smoother: ", 0) == 0 || name == "coarse: type" || name == "coarse: params")
      continue;
    result.setEntry(name, list.entry(item));
    if (name.rfind("level ", 0) == 0 && list.isSublist(name))
      result.sublist(name) = withoutSmoothers(list.sublist(name));
  }
  return result.set("smoother: pre or post", "none").set("coarse: type", "none");
}

Teuchos::ParameterList listFor(const MultigridOptions& options, const Details::Nodes& nodes,
                               const Teuchos::RCP<const Map>& map) {
  Teuchos::ParameterList list = options.mueLu.numParams() > 0 ? options.mueLu : ownList(options);
  const bool isByFactories =
      list.isSublist("Hierarchy") || list.isParameter("parameterlist: syntax");
  if (!isByFactories) {
    list = withoutSmoothers(list);
    list.get("verbosity", "none");
    list.set("number of equations", nodes.blockSize);
  }
  const bool hasOwnData = list.isSublist("user data");
  if (hasOwnData) {
    for (const char* name : {"Coordinates", "Nullspace", "Material"})
      convertToXpetra<MultiVector<double>>(list.sublist("user data"), name);
    convertToXpetra<Tpetra::Vector<LocalIndex>>(list.sublist("user data"), "BlockNumber");
  }
  if (!hasOwnData && nodes.isSystem())
    list.sublist("user data").set("Nullspace", vectorsOf(nodes.nearNullSpace(), map));
  if (!hasOwnData && !nodes.coordinates.empty())
    list.sublist("user data")
        .set("Coordinates", vectorsOf(nodes.coordinates, nodeMapOf(*map, nodes.blockSize)));
  return list;
}

}  // namespace

Teuchos::RCP<const MultigridLevels> levelsOf(MueLuHierarchy& hierarchy) {
  const auto levels = Teuchos::rcp(new MultigridLevels{{}, tuningOf(hierarchy)});
  for (int level = 1; level < hierarchy.GetNumLevels(); ++level) {
    MueLu::Level& coarse = *hierarchy.GetLevel(level);
    levels->transfers.push_back({matrixOn(coarse, "P"), matrixOn(coarse, "R")});
  }
  return levels;
}

namespace Details {

ForeignLevels levelsBehind(const Operator<double>& preconditioner) {
  const auto* mueLu =
      dynamic_cast<const MueLu::TpetraOperator<double, LocalIndex, GlobalIndex, Node>*>(
          &preconditioner);
  if (mueLu == nullptr || mueLu->GetHierarchy().is_null()) return {};
  const auto matrix = matrixOn(*mueLu->GetHierarchy()->GetLevel(0), "A", false);
  if (matrix.is_null()) return {};
  return {levelsOf(*mueLu->GetHierarchy()), matrix};
}

CoarseLevels coarsenWithMueLu(const Teuchos::RCP<const CrsMatrix<double>>& matrix,
                              const MultigridOptions& options, const Nodes& nodes) {
  Teuchos::RCP<MueLuHierarchy> hierarchy;
  try {
    // What MueLu refuses is the list or a norm, and so it does that on all ranks.
    failTogether(*matrix->getComm(), [&] {
      // MueLu takes a matrix that it could change, and does not.
      const auto A = xpetraMatrixOf(Teuchos::rcp_const_cast<CrsMatrix<double>>(matrix));
      A->SetFixedBlockSize(nodes.blockSize);
      hierarchy =
          MueLu::CreateXpetraPreconditioner(A, listFor(options, nodes, matrix->getRowMap()));
    });
  } catch (const MemoryError&) {
    throw;
  } catch (const InputError& error) {
    const std::string text = error.what();
    if (options.mueLu.numParams() > 0) throw InputError("Multigrid: MueLu says: " + text);
    // Its last line has the cause, and the others its place in the source.
    throw unfit("MueLu says \"" + text.substr(text.rfind('\n', text.size() - 2) + 1) + '"');
  }
  std::vector<Teuchos::RCP<const CrsMatrix<double>>> matrices;
  for (int level = 1; level < hierarchy->GetNumLevels(); ++level)
    matrices.push_back(matrixOn(*hierarchy->GetLevel(level), "A"));
  return coarseLevelsIn(*levelsOf(*hierarchy), matrix->getRowMap(), matrices);
}

}  // namespace Details
}  // namespace RBiCG
