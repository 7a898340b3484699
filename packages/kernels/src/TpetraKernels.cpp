#include "RBiCG_TpetraKernels.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "RBiCG_HostColumns.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "kernels/FusedPass.hpp"
#include "kernels/HugePages.hpp"

namespace RBiCG {
namespace {

template <class SC>
constexpr bool kRunsOnHost =
    std::is_same_v<typename MultiVector<SC>::execution_space, Kokkos::DefaultHostExecutionSpace>;

template <class SC>
constexpr int kDoublesPerScalar = sizeof(SC) / sizeof(double);

// With a complex SC, real vectors are taken as real forms.
template <class SC, class MV>
struct TpetraAccess {
  static constexpr int kEntriesInScalar = std::is_same_v<SC, typename MV::scalar_type> ? 1 : 2;

  static auto columnsOf(MV& vectors) {
    return columnsIn<SC>(vectors.getLocalViewDevice(Tpetra::Access::ReadWrite));
  }
  static auto columnsOf(const MV& vectors) {
    return columnsIn<const SC>(vectors.getLocalViewDevice(Tpetra::Access::ReadOnly));
  }
  static int rowsOf(const MV& vectors) {
    return static_cast<int>(vectors.getLocalLength()) / kEntriesInScalar;
  }

  static void sumOverRanks(const MV& vectors, std::vector<SC>& sums) {
    if (!vectors.isDistributed()) return;
    const std::vector<SC> own = sums;
    Teuchos::reduceAll(*vectors.getMap()->getComm(), Teuchos::REDUCE_SUM,
                       static_cast<int>(own.size()) * kDoublesPerScalar<SC>,
                       reinterpret_cast<const double*>(own.data()),
                       reinterpret_cast<double*>(sums.data()));
  }

  template <class T, class View>
  static auto columnsIn(const View& view) {
    return [first = view.data(), stride = view.stride(1)](int j) {
      return reinterpret_cast<T*>(first + j * stride);
    };
  }
};

template <class MV>
bool areAdjacent(const Belos::Details::ColumnList<MV>& list) {
  return std::all_of(list.begin(), list.end(), [](const auto& columns) {
    return columns.count == 0 || columns.vectors->isConstantStride();
  });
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
  bool canFuse = kRunsOnHost<SC>;
  for (const auto& each : combinations)
    canFuse = canFuse && each.target->isConstantStride() && areAdjacent(each.sources);
  for (const auto& each : products)
    canFuse = canFuse && areAdjacent(each.left) && areAdjacent(each.right);
  if (canFuse) return Details::FusedPass<SC, MV, TpetraAccess<SC, MV>>::run(combinations, products);
  Belos::Details::GenericRecyclingKernels<SC, MV>::run(combinations, products);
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
  const bool isContiguous = map.isContiguous();
  const GlobalIndex firstIndex = map.getMinGlobalIndex();
  const HostColumns<SC> columns(vector);
  for (int j = 0; j < columns.count(); ++j) {
    auto* parts = reinterpret_cast<double*>(columns[j]);
    const std::uint64_t stream = (std::uint64_t{seed} << 48U) + (std::uint64_t(j) << 40U) + 1;
    for (int i = 0; i < columns.length(); ++i) {
      const std::uint64_t index =
          (isContiguous ? firstIndex + i : map.getGlobalElement(i)) * kDoublesPerScalar<SC>;
      for (int part = 0; part < kDoublesPerScalar<SC>; ++part) {
        parts[i * kDoublesPerScalar<SC> + part] = noise((stream + index + part) * kStep);
      }
    }
  }
}

RBICG_INSTANTIATE_CLASS(TpetraKernels)

Belos::RealFormKernels<double, MultiVector<double>> Details::realFormKernels() {
  using Complex = std::complex<double>;
  using MV = MultiVector<double>;
  return kRunsOnHost<double> ? &FusedPass<Complex, MV, TpetraAccess<Complex, MV>>::run : nullptr;
}

}  // namespace RBiCG
