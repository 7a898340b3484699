#include <HYPRE_parcsr_ls.h>
#include <_hypre_parcsr_ls.h>

#include <algorithm>
#include <limits>
#include <memory>

#include "Coarsening.hpp"
#include "RBiCG_Multigrid.hpp"
#include "kernels/Reductions.hpp"
#include "kernels/RootExchange.hpp"

namespace RBiCG::Details {
namespace {

template <class Pointer>
using Owner = std::unique_ptr<std::remove_pointer_t<Pointer>, HYPRE_Int (*)(Pointer)>;

// The unknowns of all ranks, numbered rank after rank.
struct Layout {
  Layout(const Comm& ranks, int count)
      : comm(rawCommOf(ranks)), starts(startsOfRanks(ranks, count)) {
    if (starts.back() > std::numeric_limits<HYPRE_BigInt>::max())
      throw MultigridError("Multigrid: the matrix has more rows than this hypre can count");
    total = static_cast<HYPRE_BigInt>(starts.back());
    for (const int end : {0, 1})
      own[end] = static_cast<HYPRE_BigInt>(starts[ranks.getRank() + end]);
  }

  MPI_Comm comm;
  std::vector<GlobalIndex> starts;
  HYPRE_BigInt total;
  std::array<HYPRE_BigInt, 2> own{};
};

// hypre wants each diagonal entry first in its row, and the ghosts in ascending order.
Owner<hypre_ParCSRMatrix*> hypreMatrixOf(const DistributedRows<double>& matrix, Layout layout) {
  const int size = matrix.numRows();
  const auto numCoupling = static_cast<HYPRE_Int>(std::count_if(
      matrix.columns.begin(), matrix.columns.end(), [&](int j) { return j >= size; }));
  std::vector<int> order = identityPermutation(static_cast<int>(matrix.ghosts.size()));
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return matrix.ghosts[a] < matrix.ghosts[b]; });
  const auto numGhosts = static_cast<int>(order.size());
  const std::vector<int> position = positionsIn(order, numGhosts);

  Owner<hypre_ParCSRMatrix*> result(
      hypre_ParCSRMatrixCreate(
          layout.comm, layout.total, layout.total, layout.own.data(), layout.own.data(), numGhosts,
          static_cast<HYPRE_Int>(matrix.columns.size()) - numCoupling, numCoupling),
      hypre_ParCSRMatrixDestroy);
  hypre_ParCSRMatrixInitialize_v2(result.get(), HYPRE_MEMORY_HOST);
  for (int k = 0; k < numGhosts; ++k) {
    const Unknown& ghost = matrix.ghosts[order[k]];
    result->col_map_offd[k] = static_cast<HYPRE_BigInt>(layout.starts[ghost.rank] + ghost.index);
  }
  hypre_CSRMatrix& own = *result->diag;
  hypre_CSRMatrix& coupling = *result->offd;
  HYPRE_Int nextOwn = 0, nextCoupling = 0;
  for (int i = 0; i < size; ++i) {
    const HYPRE_Int diagonal = nextOwn++;
    for (int e = matrix.starts[i]; e < matrix.starts[i + 1]; ++e) {
      const int j = matrix.columns[e];
      hypre_CSRMatrix& block = j < size ? own : coupling;
      const HYPRE_Int slot = j == i ? diagonal : j < size ? nextOwn++ : nextCoupling++;
      block.j[slot] = j < size ? j : position[j - size];
      block.data[slot] = matrix.values[e];
    }
    own.i[i + 1] = nextOwn;
    coupling.i[i + 1] = nextCoupling;
  }
  return result;
}

Owner<hypre_ParVector*> hypreVectorOf(const std::vector<double>& entries, Layout layout) {
  Owner<hypre_ParVector*> result(
      hypre_ParVectorCreate(layout.comm, layout.total, layout.own.data()), hypre_ParVectorDestroy);
  hypre_ParVectorInitialize_v2(result.get(), HYPRE_MEMORY_HOST);
  std::copy(entries.begin(), entries.end(), result->local_vector->data);
  return result;
}

DistributedRows<double> rowsOf(const hypre_ParCSRMatrix& matrix, const Comm& comm) {
  const hypre_CSRMatrix& own = *matrix.diag;
  const hypre_CSRMatrix& coupling = *matrix.offd;
  DistributedRows<double> rows{{}, static_cast<int>(own.num_cols), {}};
  const std::vector<GlobalIndex> starts = startsOfRanks(comm, rows.numOwnColumns);
  for (int k = 0; k < coupling.num_cols; ++k)
    rows.ghosts.push_back(unknownAt(starts, matrix.col_map_offd[k]));
  rows.reserve(own.num_nonzeros + coupling.num_nonzeros);
  for (int i = 0; i < own.num_rows; ++i) {
    rows.columns.insert(rows.columns.end(), own.j + own.i[i], own.j + own.i[i + 1]);
    rows.values.insert(rows.values.end(), own.data + own.i[i], own.data + own.i[i + 1]);
    if (coupling.num_cols > 0) {
      for (HYPRE_Int e = coupling.i[i]; e < coupling.i[i + 1]; ++e)
        rows.add(static_cast<int>(own.num_cols + coupling.j[e]), coupling.data[e]);
    }
    rows.endRow();
  }
  return rows;
}

// hypre's numbers for its methods.
constexpr HYPRE_Int kHmis = 10, kFalgout = 6, kExtendedPlusI = 6, kTwoStageExtended = 7,
                    kJacobi = 0;
constexpr HYPRE_Int kRowSumNorm = 4, kGlobalMatrix = 2;
// More entries in a row of P make the coarse levels denser, and save few iterations.
constexpr HYPRE_Int kLongestInterpolation = 4;

// Like the 7-point stencil: short rows, whose neighbours are not each other's. Plain coarsening
// only halves such a level, and the next has more entries.
bool isSparseStencilIn3D(const Comm& comm, const Pattern& rows) {
  // The unknowns within two steps over those within one: 2.7 in a plane, 3.6 for that stencil, and
  // more for a graph that is no mesh.
  constexpr double kLeastSpread = 3.1, kMostSpread = 4.5;
  constexpr int kLongestRow = 8, kSamples = 500;
  double near = 0, far = 0, misfits = 0, count = 0;
  std::vector<int> reached;
  for (const int i : sampleOf(rows.numRows(), kSamples)) {
    const auto first = rows.columns.begin() + rows.starts[i],
               last = rows.columns.begin() + rows.starts[i + 1];
    if (last - first > kLongestRow) ++misfits;
    if (last - first > kLongestRow || *std::max_element(first, last) >= rows.numRows()) continue;
    reached.clear();
    for (auto j = first; j != last; ++j)
      reached.insert(reached.end(), rows.columns.begin() + rows.starts[*j],
                     rows.columns.begin() + rows.starts[*j + 1]);
    std::sort(reached.begin(), reached.end());
    // A neighbour is reached from this row and from its own, and otherwise through another.
    for (auto j = first; j != last; ++j) {
      if (*j != i)
        misfits += static_cast<double>(std::count(reached.begin(), reached.end(), *j) - 2);
    }
    far += static_cast<double>(std::unique(reached.begin(), reached.end()) - reached.begin());
    near += static_cast<double>(last - first);
    ++count;
  }
  for (double* sum : {&near, &far, &misfits, &count})
    *sum = overRanks(comm, Teuchos::REDUCE_SUM, *sum);
  return misfits < count && far > kLeastSpread * near && far < kMostSpread * near;
}

Owner<HYPRE_Solver> boomerAmgFor(const MultigridOptions& options) {
  HYPRE_Solver amg = nullptr;
  HYPRE_BoomerAMGCreate(&amg);
  HYPRE_BoomerAMGSetCoarsenType(amg, kHmis);
  HYPRE_BoomerAMGSetInterpType(amg, kExtendedPlusI);
  HYPRE_BoomerAMGSetPMaxElmts(amg, kLongestInterpolation);
  HYPRE_BoomerAMGSetStrongThreshold(amg, options.strongThreshold);
  HYPRE_BoomerAMGSetMaxCoarseSize(amg, options.coarseSize);
  HYPRE_BoomerAMGSetMaxLevels(amg, 2);
  // Its own cycle is never run, and this smoother needs no set-up.
  for (const HYPRE_Int part : {1, 2, 3}) HYPRE_BoomerAMGSetCycleRelaxType(amg, kJacobi, part);
  return {amg, HYPRE_BoomerAMGDestroy};
}

void coarsenTwiceAtOnce(HYPRE_Solver amg, int numRanks) {
  // Between ranks, HMIS twice over leaves too few coarse unknowns.
  if (numRanks > 1) HYPRE_BoomerAMGSetCoarsenType(amg, kFalgout);
  HYPRE_BoomerAMGSetAggNumLevels(amg, 1);
  HYPRE_BoomerAMGSetAggInterpType(amg, kTwoStageExtended);
  HYPRE_BoomerAMGSetAggPMaxElmts(amg, kLongestInterpolation);
}

// The global-matrix method of Baker, Kolev and Yang.
void interpolateExactly(HYPRE_Solver amg, std::vector<HYPRE_ParVector>& modes) {
  HYPRE_BoomerAMGSetNodal(amg, kRowSumNorm);
  HYPRE_BoomerAMGSetNodalDiag(amg, 1);
  HYPRE_BoomerAMGSetInterpVecVariant(amg, kGlobalMatrix);
  HYPRE_BoomerAMGSetInterpVecQMax(amg, kLongestInterpolation);
  HYPRE_BoomerAMGSetSmoothInterpVectors(amg, 1);
  HYPRE_BoomerAMGSetInterpVectors(amg, static_cast<HYPRE_Int>(modes.size()), modes.data());
}

}  // namespace

CoarseLevels coarsenWithHypre(const Teuchos::RCP<const Comm>& comm,
                              const DistributedRows<double>& matrix,
                              const MultigridOptions& options, const Nodes* nodes) {
  HYPRE_Init();  // Does nothing if the program uses hypre too.
  const Layout layout(*comm, matrix.numRows());
  const auto A = hypreMatrixOf(matrix, layout);
  const auto b = hypreVectorOf({}, layout), x = hypreVectorOf({}, layout);
  std::vector<Owner<hypre_ParVector*>> modes;
  std::vector<HYPRE_ParVector> modeHandles;
  const auto amg = boomerAmgFor(options);
  if (nodes != nullptr && nodes->blockSize > 1) {
    // Only hypre knows the coarse levels' nodes.
    HYPRE_BoomerAMGSetMaxLevels(amg.get(), kMostLevels);
    HYPRE_BoomerAMGSetNumFunctions(amg.get(), nodes->blockSize);
    for (const auto& mode : nodes->modesBeyondConstants())
      modeHandles.push_back(modes.emplace_back(hypreVectorOf(mode, layout)).get());
    if (!modes.empty()) interpolateExactly(amg.get(), modeHandles);
  } else if (nodes != nullptr && isSparseStencilIn3D(*comm, matrix)) {
    coarsenTwiceAtOnce(amg.get(), comm->getSize());
  }
  HYPRE_BoomerAMGSetup(amg.get(), A.get(), b.get(), x.get());
  HYPRE_ClearAllErrors();  // What it complains of shows in the levels.

  const auto* data = reinterpret_cast<const hypre_ParAMGData*>(amg.get());
  CoarseLevels levels;
  for (int level = 1; level < hypre_ParAMGDataNumLevels(data); ++level) {
    levels.push_back({{rowsOf(*hypre_ParAMGDataPArray(data)[level - 1], *comm), std::nullopt},
                      rowsOf(*hypre_ParAMGDataAArray(data)[level], *comm)});
  }
  return levels;
}

}  // namespace RBiCG::Details
