#include "RBiCG_TpetraKernels.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "RBiCG_HostColumns.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "kernels/FusedPass.hpp"
#include "kernels/HugePages.hpp"
#include "kernels/KernelChoice.hpp"
#include "kernels/portable/VectorPass.hpp"

namespace RBiCG {
namespace {

using Details::kDoublesIn;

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
                       static_cast<int>(own.size()) * kDoublesIn<SC>,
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

template <class SC>
void runWhereVectorsLive(const Details::TiledPass<SC>& pass, int rows, std::vector<SC>& sums) {
  if (!Details::usesPortableKernels()) {
    Belos::Details::entriesSeenOnHost += rows;
    return Details::runOnHost(pass, rows, sums);
  }
  // Never destroyed, since that could be after the end of Kokkos.
  static auto& portable =
      *new std::optional<Details::Portable::VectorPass<SC, Details::DeviceSpace>>;
  if (!portable) {
    portable.emplace();
    Kokkos::push_finalize_hook([] { portable.reset(); });
  }
  portable->run(pass, rows, sums.data());
}

template <class SC, class MV>
void runFused(const std::deque<Belos::Details::Combination<SC, MV>>& combinations,
              std::deque<Belos::Details::InnerProducts<SC, MV>>& products) {
  Details::FusedPass<SC, MV, TpetraAccess<SC, MV>, runWhereVectorsLive<SC>>::run(combinations,
                                                                                 products);
}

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
  bool canFuse = true;
  for (const auto& each : combinations)
    canFuse = canFuse && each.target->isConstantStride() && areAdjacent(each.sources);
  for (const auto& each : products)
    canFuse = canFuse && areAdjacent(each.left) && areAdjacent(each.right);
  if (canFuse) return runFused<SC, MV>(combinations, products);
  Belos::Details::GenericRecyclingKernels<SC, MV>::run(combinations, products);
}

template <class SC>
Teuchos::RCP<MultiVector<SC>> TpetraKernels<SC>::allocate(const Teuchos::RCP<const Map>& map,
                                                          int count) {
  auto vectors = Teuchos::rcp(new MV(map, count, false));
  if (Details::usesPortableKernels()) {
    vectors->putScalar(SC(0));
    return vectors;
  }
  const auto view = vectors->getLocalViewDevice(Tpetra::Access::OverwriteAll);
  Details::adviseHugePages(view.data(), view.span() * sizeof(SC));
  // Each thread gets the pages of its own rows.
  const auto column = TpetraAccess<SC, MV>::template columnsIn<SC>(view);
  Details::forEachRowRange("RBiCG::zeros", localSize(*map), [&](int first, int last) {
    for (int j = 0; j < count; ++j) std::fill(column(j) + first, column(j) + last, SC(0));
  });
  return vectors;
}

template <class SC>
void TpetraKernels<SC>::randomize(MV& vector, unsigned seed) {
  constexpr std::uint64_t kStep = 0x9e3779b97f4a7c15ULL;
  const Map& map = *vector.getMap();
  const GlobalIndex* indices = map.isContiguous() ? nullptr : map.getMyGlobalIndices().data();
  const GlobalIndex firstIndex = map.getMinGlobalIndex();
  const HostColumns<SC> columns(vector);
  for (int j = 0; j < columns.count(); ++j) {
    auto* parts = reinterpret_cast<double*>(columns[j]);
    const std::uint64_t stream = (std::uint64_t{seed} << 48U) + (std::uint64_t(j) << 40U) + 1;
    Details::forEachRow("RBiCG::noise", columns.length(), [=](int i) {
      const std::uint64_t index =
          (indices == nullptr ? firstIndex + i : indices[i]) * kDoublesIn<SC>;
      for (int part = 0; part < kDoublesIn<SC>; ++part)
        parts[i * kDoublesIn<SC> + part] = noise((stream + index + part) * kStep);
    });
  }
}

RBICG_INSTANTIATE_CLASS(TpetraKernels)

Belos::RealFormKernels<double, MultiVector<double>> Details::realFormKernels() {
  return &runFused<std::complex<double>, MultiVector<double>>;
}

}  // namespace RBiCG
