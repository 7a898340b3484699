#include "MergedOperator.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>
#include <vector>

#include "RBiCG_HostColumns.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "Thyra_BlockedLinearOpBase.hpp"
#include "Thyra_ProductVectorBase.hpp"
#include "Thyra_ProductVectorSpaceBase.hpp"
#include "Thyra_SpmdVectorBase.hpp"
#include "Thyra_ZeroLinearOpBase.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "preconditioner/FunctionOperator.hpp"
#include "sparse/AdjointMatrix.hpp"
#include "sparse/parts/MatrixCopy.hpp"
#ifdef RBICG_HAVE_EPETRA
#include "Thyra_EpetraLinearOp.hpp"
#include "epetra/EpetraCopy.hpp"
#endif

namespace RBiCG::Details {
namespace {

using BlockMatrix = Teuchos::RCP<const CrsMatrix<double>>;

struct Block {
  int row = 0, column = 0;
  double scale = 1;
  bool isTransposed = false;
  const void* address = nullptr;
  BlockMatrix matrix{};
#ifdef RBICG_HAVE_EPETRA
  Teuchos::RCP<const Epetra_RowMatrix> epetra{};
#endif
};

int numBlocksIn(const Thyra::VectorSpaceBase<double>& space) {
  const auto* product = dynamic_cast<const Thyra::ProductVectorSpaceBase<double>*>(&space);
  if (product == nullptr) return 1;
  int count = 0;
  for (int k = 0; k < product->numBlocks(); ++k) count += numBlocksIn(*product->getBlock(k));
  return count;
}

bool takeMatrix(const Teuchos::RCP<const ThyraOperator>& op, Block& block) {
#ifdef RBICG_HAVE_EPETRA
  if (const auto* wrapper = dynamic_cast<const Thyra::EpetraLinearOp*>(op.get())) {
    Teuchos::RCP<const Epetra_Operator> inner;
    Thyra::EOpTransp mode = Thyra::NOTRANS;
    Thyra::EApplyEpetraOpAs use = Thyra::EPETRA_OP_APPLY_APPLY;
    Thyra::EAdjointEpetraOp adjoint = Thyra::EPETRA_OP_ADJOINT_SUPPORTED;
    wrapper->getEpetraOpView(Teuchos::outArg(inner), Teuchos::outArg(mode), Teuchos::outArg(use),
                             Teuchos::outArg(adjoint));
    block.isTransposed = block.isTransposed != (Thyra::real_trans(mode) != Thyra::NOTRANS);
    block.epetra = Teuchos::rcp_dynamic_cast<const Epetra_RowMatrix>(inner);
    block.address = block.epetra.get();
    return !block.epetra.is_null() && use == Thyra::EPETRA_OP_APPLY_APPLY;
  }
#endif
  block.matrix = Teuchos::rcp_dynamic_cast<const CrsMatrix<double>>(tpetraOperatorIn(op));
  block.address = block.matrix.get();
  return !block.matrix.is_null();
}

// Returns false if a block is no matrix.
bool collectBlocks(const Teuchos::RCP<const ThyraOperator>& op, Block place,
                   std::vector<Block>& blocks) {
  if (op.is_null()) return true;  // A zero block.
  const Unwrapped inner(op);
  place.scale *= inner.scale;
  place.isTransposed = place.isTransposed != inner.isTransposed;
  if (dynamic_cast<const Thyra::ZeroLinearOpBase<double>*>(inner.op.get()) != nullptr) return true;
  const auto* blocked = dynamic_cast<const Thyra::BlockedLinearOpBase<double>*>(inner.op.get());
  if (blocked == nullptr) return takeMatrix(inner.op, blocks.emplace_back(place));
  const auto rows = blocked->productRange(), columns = blocked->productDomain();
  for (int i = 0, row = 0; i < rows->numBlocks(); row += numBlocksIn(*rows->getBlock(i++))) {
    for (int j = 0, column = 0; j < columns->numBlocks();
         column += numBlocksIn(*columns->getBlock(j++))) {
      Block part = place;
      part.row += place.isTransposed ? column : row;
      part.column += place.isTransposed ? row : column;
      if (blocked->blockExists(i, j) && !collectBlocks(blocked->getBlock(i, j), part, blocks))
        return false;
    }
  }
  return true;
}

// Numbers the unknowns of the whole, rank by rank. Thyra pairs the entries of two spaces by their
// places on a rank, so a block's global indices mean nothing outside that block.
class MergedIndices {
 public:
  MergedIndices(const std::vector<Block>& blocks, int count) : firstRows_(count + 1) {
    std::vector<int> sizes(count, -1);
    for (const Block& block : blocks) {
      sizes[block.row] = localSize(*block.matrix->getRangeMap());
      sizes[block.column] = localSize(*block.matrix->getDomainMap());
    }
    if (std::count(sizes.begin(), sizes.end(), -1) > 0)
      throw InputError("the blocked operator has a row and a column of zero blocks");
    std::partial_sum(sizes.begin(), sizes.end(), firstRows_.begin() + 1);
    const GlobalIndex own = numRows();
    Teuchos::scan(*blocks.front().matrix->getComm(), Teuchos::REDUCE_SUM, 1, &own, &first_);
    first_ -= own;
    columns_.resize(own);
    std::iota(columns_.begin(), columns_.end(), first_);
  }

  int numRows() const { return firstRows_.back(); }
  int firstRowOf(const Block& block) const { return firstRows_[block.row]; }

  // For each of the block's local columns, that of the whole. Collective.
  std::vector<int> columnsOf(const Block& block) {
    // The indices travel as the entries of a vector do in a product with the block.
    MultiVector<double> indices(block.matrix->getDomainMap(), 1, false);
    {
      const HostColumns<double> own(indices);
      std::iota(own[0], own[0] + own.length(),
                static_cast<double>(first_ + firstRows_[block.column]));
    }
    if (const auto importer = block.matrix->getCrsGraph()->getImporter(); !importer.is_null()) {
      MultiVector<double> imported(block.matrix->getColMap(), 1);
      imported.doImport(indices, *importer, Tpetra::INSERT);
      indices = imported;
    }
    const HostColumns<const double> global(indices);
    std::vector<int> columns(global.length());
    for (int j = 0; j < global.length(); ++j)
      columns[j] = localColumnOf(static_cast<GlobalIndex>(global[0][j]));
    return columns;
  }

  MatrixCopy::Indices all() const {
    const std::vector<GlobalIndex> rows(columns_.begin(), columns_.begin() + numRows());
    return {rows, columns_, rows, rows};
  }

 private:
  int localColumnOf(GlobalIndex index) {
    if (index >= first_ && index < first_ + numRows()) return static_cast<int>(index - first_);
    const auto [entry, isNew] = remotes_.emplace(index, static_cast<int>(columns_.size()));
    if (isNew) columns_.push_back(index);
    return entry->second;
  }

  std::vector<int> firstRows_;        // Of each block on this rank, and the end of the last.
  GlobalIndex first_ = 0;             // Of this rank.
  std::vector<GlobalIndex> columns_;  // The rank's own, and then the remote ones.
  std::unordered_map<GlobalIndex, int> remotes_;
};

BlockMatrix merge(const std::vector<Block>& blocks, int count, MatrixCopy& copy) {
  MergedIndices indices(blocks, count);
  std::vector<int> starts(indices.numRows() + 1);
  for (const Block& block : blocks) {
    const auto rows = block.matrix->getLocalMatrixHost().graph.row_map;
    for (int i = 0; i < localSize(*block.matrix->getRowMap()); ++i)
      starts[indices.firstRowOf(block) + i + 1] += static_cast<int>(rows(i + 1) - rows(i));
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> columns(starts.back()), ends = starts;
  std::vector<double> values(starts.back());
  for (const Block& block : blocks) {
    const std::vector<int> merged = indices.columnsOf(block);
    const auto local = block.matrix->getLocalMatrixHost();
    for (int i = 0; i < localSize(*block.matrix->getRowMap()); ++i) {
      int& end = ends[indices.firstRowOf(block) + i];
      for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e, ++end) {
        columns[end] = merged[local.graph.entries(e)];
        values[end] = block.scale * local.values(e);
      }
    }
  }
  return copy.of(blocks.front().matrix->getComm(), indices.all(), starts.data(), columns.data(),
                 values.data());
}

// Calls visit(entries) for this rank's part of each block.
template <class Vector, class Visit>
void forEachPart(Vector& vector, const Visit& visit) {
  constexpr bool kIsConst = std::is_const_v<Vector>;
  using Product = std::conditional_t<kIsConst, const Thyra::ProductVectorBase<double>,
                                     Thyra::ProductVectorBase<double>>;
  using Spmd = std::conditional_t<kIsConst, const Thyra::SpmdVectorBase<double>,
                                  Thyra::SpmdVectorBase<double>>;
  auto* product = dynamic_cast<Product*>(&vector);
  if constexpr (kIsConst) {
    if (product == nullptr) return visit(Teuchos::dyn_cast<Spmd>(vector).getLocalSubVector());
    for (int k = 0; k < product->productSpace()->numBlocks(); ++k)
      forEachPart(*product->getVectorBlock(k), visit);
  } else {
    if (product == nullptr)
      return visit(Teuchos::dyn_cast<Spmd>(vector).getNonconstLocalSubVector());
    for (int k = 0; k < product->productSpace()->numBlocks(); ++k)
      forEachPart(*product->getNonconstVectorBlock(k), visit);
  }
}

// Calls visit(entry, merged entry) for all entries of this rank.
template <class Vectors, class T, class Visit>
void forEachEntry(Vectors& vectors, const HostColumns<T>& merged, const Visit& visit) {
  for (int j = 0; j < merged.count(); ++j) {
    Thyra::Ordinal row = 0;
    forEachPart(*vectors.col(j), [&](const auto& part) {
      Belos::Details::invariant(row + part.subDim() <= merged.length(),
                                "vectors that fit the matrix");
      for (Thyra::Ordinal i = 0; i < part.subDim(); ++i) visit(part[i], merged[j][row++]);
    });
  }
}

Teuchos::RCP<MultiVector<double>> mergedVectors(const ThyraVectors& vectors,
                                                const Teuchos::RCP<const Map>& map) {
  const auto merged = Teuchos::rcp(new MultiVector<double>(map, vectors.domain()->dim(), false));
  forEachEntry(vectors, HostColumns<double>(*merged),
               [](double entry, double& copy) { copy = entry; });
  return merged;
}

void splitVectors(const MultiVector<double>& merged, ThyraVectors& vectors) {
  forEachEntry(vectors, HostColumns<const double>(merged),
               [](double& entry, double copy) { entry = copy; });
}

// Null unless they are Tpetra's, and have this map.
Teuchos::RCP<const MultiVector<double>> tpetraVectorsOn(const Map& map,
                                                        const ThyraVectors& vectors) {
  using Index = Map::local_ordinal_type;
  using One = Thyra::TpetraVector<double, Index, GlobalIndex, Map::node_type>;
  using Several = Thyra::TpetraMultiVector<double, Index, GlobalIndex, Map::node_type>;
  if (dynamic_cast<const One*>(&vectors) == nullptr &&
      dynamic_cast<const Several*>(&vectors) == nullptr)
    return Teuchos::null;
  const auto inner = TpetraExtraction::getConstTpetraMultiVector(Teuchos::rcpFromRef(vectors));
  return inner->getMap()->isSameAs(map) ? inner : Teuchos::null;
}

}  // namespace

struct MergedOperator::Copies {
  MatrixCopy whole;
#ifdef RBICG_HAVE_EPETRA
  std::map<std::pair<int, int>, EpetraCopy> ofEpetra;
#endif
};

MergedOperator::MergedOperator() : copies_(std::make_unique<Copies>()) {}
MergedOperator::~MergedOperator() = default;

MergedOperator::Identity MergedOperator::identityOf(const Teuchos::RCP<const ThyraOperator>& op) {
  std::vector<Block> blocks;
  if (!collectBlocks(op, {}, blocks)) return {};
  Identity identity;
  for (const Block& block : blocks)
    identity.emplace_back(block.row, block.column, block.scale, block.isTransposed, block.address);
  return identity;
}

Teuchos::RCP<const CrsMatrix<double>> MergedOperator::matrixOf(
    const Teuchos::RCP<const ThyraOperator>& op) {
  std::vector<Block> blocks;
  collectBlocks(op, {}, blocks);
  for (Block& block : blocks) {
#ifdef RBICG_HAVE_EPETRA
    if (block.matrix.is_null())
      block.matrix = copies_->ofEpetra[{block.row, block.column}].of(*block.epetra);
#endif
    if (!block.matrix->isFillComplete())
      throw InputError("a matrix of the operator is not fill complete");
    if (block.isTransposed) block.matrix = adjointMatrixOf(*block.matrix);
  }
  const int count = numBlocksIn(*op->range());
  if (const Block& only = blocks.front(); count == 1)
    return only.scale == 1 ? only.matrix : scaledCopyOf(*only.matrix, only.scale);
  for (Block& block : blocks) {
    // The rows must be distributed like the range map, as they are after two transpositions.
    if (!block.matrix->getRowMap()->isSameAs(*block.matrix->getRangeMap()))
      block.matrix = adjointMatrixOf(*adjointMatrixOf(*block.matrix));
  }
  const BlockMatrix whole = merge(blocks, count, copies_->whole);
  if (static_cast<Thyra::Ordinal>(whole->getGlobalNumRows()) != op->range()->dim())
    throw InputError("the blocks cannot be merged, since several ranks hold the same unknowns");
  return whole;
}

// It has a graph of its own on the same arrays, since resumeFill() would reopen a shared one.
Teuchos::RCP<const CrsMatrix<double>> scaledCopyOf(const CrsMatrix<double>& matrix, double scale) {
  auto local = matrix.getLocalMatrixDevice();
  local.values = decltype(local.values)("RBiCG::values", local.values.size());
  const auto from = matrix.getLocalMatrixHost().values;
  const auto to = Kokkos::create_mirror_view(local.values);
  for (std::size_t e = 0; e < from.size(); ++e) to(e) = scale * from(e);
  Kokkos::deep_copy(local.values, to);
  const auto graph = matrix.getCrsGraph();
  return Teuchos::rcp(new CrsMatrix<double>(local, graph->getRowMap(), graph->getColMap(),
                                            graph->getDomainMap(), graph->getRangeMap(),
                                            graph->getImporter(), graph->getExporter()));
}

void withTpetraVectors(const ThyraVectors& in, ThyraVectors& out,
                       const Teuchos::RCP<const Map>& map,
                       const std::function<void(const Teuchos::RCP<const MultiVector<double>>&,
                                                const Teuchos::RCP<MultiVector<double>>&)>& work) {
  if (const auto inner = tpetraVectorsOn(*map, in);
      !inner.is_null() && !tpetraVectorsOn(*map, out).is_null())
    return work(inner, TpetraExtraction::getTpetraMultiVector(Teuchos::rcpFromRef(out)));
  const auto merged = mergedVectors(out, map);
  work(mergedVectors(in, map), merged);
  splitVectors(*merged, out);
}

Teuchos::RCP<const Operator<double>> onMergedVectors(const Teuchos::RCP<const ThyraOperator>& op,
                                                     const Teuchos::RCP<const Map>& map) {
  const auto apply = [op](const auto& in, auto& out, bool isAdjoint) {
    const int count = static_cast<int>(in.getNumVectors());
    const auto x = Thyra::createMembers(op->domain(), count),
               y = Thyra::createMembers(op->range(), count);
    splitVectors(in, *x);
    op->apply(isAdjoint ? Thyra::TRANS : Thyra::NOTRANS, *x, y.ptr(), 1, 0);
    forEachEntry(std::as_const(*y), HostColumns<double>(out),
                 [](double entry, double& copy) { copy = entry; });
  };
  return Teuchos::rcp(new FunctionOperator<double>(map, apply, op->opSupported(Thyra::TRANS)));
}

}  // namespace RBiCG::Details
