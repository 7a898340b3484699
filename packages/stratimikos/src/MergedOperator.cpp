#include "MergedOperator.hpp"

#include <map>
#include <numeric>
#include <unordered_map>
#include <vector>

#include "RBiCG_HostColumns.hpp"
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
    return !block.epetra.is_null() && use == Thyra::EPETRA_OP_APPLY_APPLY;
  }
#endif
  block.matrix = Teuchos::rcp_dynamic_cast<const CrsMatrix<double>>(tpetraOperatorIn(op));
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

// The indices of the blocks' unknowns in the whole.
class MergedIndices {
 public:
  MergedIndices(const std::vector<Block>& blocks, int count) : maps_(count) {
    for (const Block& block : blocks) {
      maps_[block.row] = block.matrix->getRangeMap();
      maps_[block.column] = block.matrix->getDomainMap();
    }
    GlobalIndex next = 0;
    for (const auto& map : maps_) {
      if (map.is_null())
        throw InputError("the blocked operator has a row and a column of zero blocks");
      shifts_.push_back(next - map->getMinAllGlobalIndex());
      firstRows_.push_back(static_cast<int>(columns_.size()));
      next = shifts_.back() + map->getMaxAllGlobalIndex() + 1;
      for (int i = 0; i < localSize(*map); ++i)
        columns_.push_back(shifts_.back() + map->getGlobalElement(i));
    }
    numRows_ = static_cast<int>(columns_.size());
  }

  int numRows() const { return numRows_; }
  int firstRowOf(const Block& block) const { return firstRows_[block.row]; }

  // For each of the block's local columns, that of the whole.
  std::vector<int> columnsOf(const Block& block) {
    const Map& map = *block.matrix->getColMap();
    std::vector<int> columns(localSize(map));
    for (int j = 0; j < localSize(map); ++j) {
      const int own = maps_[block.column]->getLocalElement(map.getGlobalElement(j));
      columns[j] = own >= 0 ? firstRows_[block.column] + own
                            : remote(shifts_[block.column] + map.getGlobalElement(j));
    }
    return columns;
  }

  MatrixCopy::Indices all() const {
    const std::vector<GlobalIndex> rows(columns_.begin(), columns_.begin() + numRows_);
    return {rows, columns_, rows, rows};
  }

 private:
  int remote(GlobalIndex index) {
    const auto [entry, isNew] = remotes_.emplace(index, static_cast<int>(columns_.size()));
    if (isNew) columns_.push_back(index);
    return entry->second;
  }

  std::vector<Teuchos::RCP<const Map>> maps_;
  std::vector<GlobalIndex> shifts_, columns_;
  std::vector<int> firstRows_;
  std::unordered_map<GlobalIndex, int> remotes_;
  int numRows_ = 0;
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

}  // namespace

struct MergedOperator::Copies {
  MatrixCopy whole;
#ifdef RBICG_HAVE_EPETRA
  std::map<std::pair<int, int>, EpetraCopy> ofEpetra;
#endif
};

MergedOperator::MergedOperator() : copies_(std::make_unique<Copies>()) {}
MergedOperator::~MergedOperator() = default;

bool MergedOperator::hasEntries(const Teuchos::RCP<const ThyraOperator>& op) {
  std::vector<Block> blocks;
  return collectBlocks(op, {}, blocks) && !blocks.empty();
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
  if (count == 1 && blocks.front().scale == 1) return blocks.front().matrix;
  for (Block& block : blocks) {
    // An adjoint has its rows where its vectors have theirs.
    if (!block.matrix->getRowMap()->isSameAs(*block.matrix->getRangeMap()))
      block.matrix = adjointMatrixOf(*adjointMatrixOf(*block.matrix));
  }
  return merge(blocks, count, copies_->whole);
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
