#include "RBiCG_TpetraKernels.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "RBiCG_HostColumns.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "TiledPass.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/HugePages.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG {
namespace {

template <class SC>
constexpr bool kRunsOnHost =
    std::is_same_v<typename MultiVector<SC>::execution_space, Kokkos::DefaultHostExecutionSpace>;

template <class SC>
constexpr int kDoublesPerScalar = sizeof(SC) / sizeof(double);

// Translates a pass to the addresses in its vectors' Kokkos views.
template <class SC>
class PassTranslator {
 public:
  using MV = MultiVector<SC>;

  void add(const Belos::Details::Combination<SC, MV>& combination) {
    const auto view = see(*combination.target).getLocalViewDevice(Tpetra::Access::ReadWrite);
    std::vector<SC*> targets(combination.coefficients.cols());
    for (std::size_t j = 0; j < targets.size(); ++j) {
      targets[j] = reinterpret_cast<SC*>(view.data()) + (combination.first + j) * view.stride(1);
    }
    pass.combinations.push_back({std::move(targets), combination.keep,
                                 addresses(combination.sources), combination.coefficients.data()});
  }

  void add(const Belos::Details::InnerProducts<SC, MV>& products) {
    if (products.result.size() == 0) return;
    pass.products.push_back(
        {addresses(products.left), addresses(products.right), products.isHermitian, numSums});
    numSums += products.result.size();
  }

  Details::TiledPass<SC> pass;
  int numSums = 0;
  const MV* anyVector = nullptr;
  bool hasScatteredColumns = false;

 private:
  template <class Vector>
  Vector& see(Vector& vectors) {
    anyVector = &vectors;
    hasScatteredColumns = hasScatteredColumns || !vectors.isConstantStride();
    return vectors;
  }

  std::vector<const SC*> addresses(const Belos::Details::ColumnList<MV>& list) {
    std::vector<const SC*> result;
    result.reserve(Belos::Details::widthOf(list));
    for (const auto& columns : list) {
      if (columns.count == 0) continue;
      const auto view = see(*columns.vectors).getLocalViewDevice(Tpetra::Access::ReadOnly);
      for (int j = columns.first; j < columns.first + columns.count; ++j) {
        result.push_back(reinterpret_cast<const SC*>(view.data()) + j * view.stride(1));
      }
    }
    return result;
  }
};

// Each task sums into its own cache lines, and the tasks' sums are added in a fixed order.
template <class SC>
std::vector<SC> runAndSum(const Details::TiledPass<SC>& pass, int numSums, const Map& map) {
  const int rows = localSize(map);
  const int tasks = Details::numTasksFor(rows);
  const int stride = numSums + 16;
  std::vector<SC> sums(static_cast<std::size_t>(tasks) * stride);
  Details::forEachTask("RBiCG::vectorPass", tasks, [&](int task) {
    pass.run(Details::firstRowOfTask(task, tasks, rows),
             Details::firstRowOfTask(task + 1, tasks, rows), &sums[task * stride]);
  });
  for (int task = 1; task < tasks; ++task) {
    for (int i = 0; i < numSums; ++i) sums[i] += sums[task * stride + i];
  }
  if (numSums == 0 || !map.isDistributed()) return sums;
  std::vector<SC> total(numSums);
  Teuchos::reduceAll(*map.getComm(), Teuchos::REDUCE_SUM, numSums * kDoublesPerScalar<SC>,
                     reinterpret_cast<const double*>(sums.data()),
                     reinterpret_cast<double*>(total.data()));
  return total;
}

// The finalizer of SplitMix64, as a number in [-1, 1).
double noise(std::uint64_t key) {
  key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  key = (key ^ (key >> 27U)) * 0x94d049bb133111ebULL;
  return static_cast<double>((key ^ (key >> 31U)) >> 11U) * 0x1p-52 - 1;
}

}  // namespace

template <class SC>
void TpetraKernels<SC>::run(const std::deque<Belos::Details::Combination<SC, MV>>& combinations,
                            std::deque<Belos::Details::InnerProducts<SC, MV>>& products) {
  PassTranslator<SC> translator;
  if (kRunsOnHost<SC>) {
    for (const auto& combination : combinations) translator.add(combination);
    for (const auto& product : products) translator.add(product);
  }
  if (!kRunsOnHost<SC> || translator.hasScatteredColumns) {
    return Belos::Details::GenericRecyclingKernels<SC, MV>::run(combinations, products);
  }
  if (translator.anyVector == nullptr) return;

  const auto sums = runAndSum(translator.pass, translator.numSums, *translator.anyVector->getMap());
  const SC* next = sums.data();
  for (auto& product : products) {
    auto& result = product.result;
    std::copy_n(next, result.size(), result.data());
    next += result.size();
    for (int j = 0; product.isHermitian && j < result.cols(); ++j) {
      for (int i = 0; i < j; ++i) result(j, i) = Details::conjugated(result(i, j));
    }
  }
}

template <class SC>
Teuchos::RCP<MultiVector<SC>> TpetraKernels<SC>::allocate(const Teuchos::RCP<const Map>& map,
                                                          int count) {
  auto vectors = Teuchos::rcp(new MV(map, count, false));
  if (kRunsOnHost<SC>) {
    const auto view = vectors->getLocalViewDevice(Tpetra::Access::OverwriteAll);
    Details::adviseHugePages(view.data(), view.span() * sizeof(SC));
  }
  vectors->putScalar(SC(0));
  return vectors;
}

template <class SC>
void TpetraKernels<SC>::randomize(MV& vector, unsigned seed) {
  constexpr std::uint64_t kStep = 0x9e3779b97f4a7c15ULL;
  const Map& map = *vector.getMap();
  const HostColumns<SC> columns(vector);
  for (int j = 0; j < columns.count(); ++j) {
    auto* parts = reinterpret_cast<double*>(columns[j]);
    const std::uint64_t stream = (std::uint64_t{seed} << 48U) + (std::uint64_t(j) << 40U) + 1;
    for (int i = 0; i < columns.length(); ++i) {
      const std::uint64_t index = map.getGlobalElement(i) * kDoublesPerScalar<SC>;
      for (int part = 0; part < kDoublesPerScalar<SC>; ++part) {
        parts[i * kDoublesPerScalar<SC> + part] = noise((stream + index + part) * kStep);
      }
    }
  }
}

RBICG_INSTANTIATE_CLASS(TpetraKernels)

}  // namespace RBiCG
