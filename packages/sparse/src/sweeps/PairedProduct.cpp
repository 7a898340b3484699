#include "sparse/sweeps/PairedProduct.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "RBiCG_HostColumns.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/HugePages.hpp"
#include "kernels/Pack.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {
namespace {

// The raw arrays of a matrix. On the host they stay where they are.
template <class SC>
struct PlainEntries {
  using Scalar = SC;

  explicit PlainEntries(const CrsMatrix<SC>& matrix)
      : numRows(localSize(*matrix.getRowMap())), numColumns(localSize(*matrix.getColMap())) {
    const auto local = matrix.getLocalMatrixHost();
    starts = local.graph.row_map.data();
    columns = local.graph.entries.data();
    values = reinterpret_cast<const SC*>(local.values.data());
  }

  SC operator[](std::size_t e) const { return values[e]; }
  void prefetch(std::size_t e) const { prefetchAhead(values + e); }

  int numRows, numColumns;
  const typename CrsMatrix<SC>::local_matrix_host_type::size_type* starts;
  const int* columns;
  const SC* values;
};

struct SplitEntries : PlainEntries<double> {
  using Scalar = std::complex<double>;

  explicit SplitEntries(const MatrixParts& parts)
      : PlainEntries(*parts.real),
        imaginary(parts.imaginary ? PlainEntries(*parts.imaginary).values : values),
        weight(parts.imaginary ? 1 : 0) {}

  Scalar operator[](std::size_t e) const { return {values[e], weight * imaginary[e]}; }

  void prefetch(std::size_t e) const {
    prefetchAhead(values + e);
    prefetchAhead(imaginary + e);
  }

  const double* imaginary;
  double weight;
};

// Up to N columns on each side. Spare lanes repeat the last.
template <class T, int N>
struct ColumnLanes {
  static constexpr int kWidth = N;
  template <int Width>
  using PackFor = Pack<T, N, Width>;

  template <class SC>
  ColumnLanes(const Belos::BySide<LocalColumns<const SC, true>>& from,
              const Belos::BySide<LocalColumns<SC, true>>& to, int first) {
    for (const Belos::SystemSide side : Belos::kBothSides) {
      has[side] = first < to[side].count();
      for (int lane = 0; lane < N && has[side]; ++lane) {
        in[side][lane] =
            reinterpret_cast<const T*>(from[side][std::min(first + lane, from[side].count() - 1)]);
        out[side][lane] =
            reinterpret_cast<T*>(to[side][std::min(first + lane, to[side].count() - 1)]);
      }
    }
  }

  template <class P>
  P load(int side, int i) const {
    return P::of([&](int lane) { return in[side][lane][i]; });
  }

  template <class P>
  void store(int side, int i, const P& values) const {
#pragma GCC unroll 8
    for (int lane = 0; lane < N; ++lane) out[side][lane][i] = values.get(lane);
  }

  template <class P>
  static P times(const P& lanes, T entry) {
    return lanes.timesStored(entry);
  }

  Belos::BySide<bool> has{};
  Belos::BySide<std::array<const T*, N>> in{};
  Belos::BySide<std::array<T*, N>> out{};
};

// One column on each side, with the lanes A x, |A| |x| and |A| 1.
template <class T>
struct TermLanes : ColumnLanes<double, 4> {
  using ColumnLanes::ColumnLanes;

  template <class P>
  P load(int side, int i) const {
    const double x = in[side][0][i];
    return P::of([&](int lane) { return lane == 0 ? x : lane == 1 ? std::abs(x) : 1; });
  }

  template <class P>
  static P times(const P& lanes, double entry) {
    return P::of([&](int lane) { return lane == 0 ? entry : std::abs(entry); }) * lanes;
  }
};

// The two magnitudes share one complex lane. Each fills both parts of its result, which are two
// rows of a real form.
template <>
struct TermLanes<std::complex<double>> : ColumnLanes<std::complex<double>, Belos::kNumTermColumns> {
  using ColumnLanes::ColumnLanes;
  using T = std::complex<double>;
  using P = Pack<T, 2>;
  static constexpr int kWidth = 2;
  template <int Width>
  using PackFor = P;

  template <class>
  P load(int side, int i) const {
    const T x = in[side][0][i];
    return P::of([&](int lane) { return lane == 0 ? x : T(roughSizeOf(x), 1); });
  }

  void store(int side, int i, const P& values) const {
    const T sizes = values.get(1);
    out[side][Belos::ProductColumn][i] = values.get(0);
    out[side][Belos::TermsColumn][i] = {sizes.real(), sizes.real()};
    out[side][Belos::SizeColumn][i] = {sizes.imag(), sizes.imag()};
  }

  static P times(const P& lanes, T entry) {
    P::Parts product =
        P::Parts::of([&](int i) { return i < 2 ? entry.real() : roughSizeOf(entry); }) *
        lanes.parts;
    product += P::Parts::of([&](int i) { return i < 2 ? entry.imag() : 0; }) * lanes.timesI();
    return {product};
  }
};

// x and the sums are interleaved. The sums start at column `offset`.
template <bool HasPrimary, bool HasDual, int Width, class Entries, class Lanes, class T>
void multiplyRows(const Entries matrix, const Lanes lanes, const T* x, T* sums, int offset,
                  int first, int last) {
  using P = typename Lanes::template PackFor<Width>;
  constexpr int N = Lanes::kWidth;
  for (int i = first; i < last; ++i) {
    P weight{}, even{}, odd{};
    if constexpr (HasDual) weight = lanes.template load<P>(Belos::DualSide, i);
    const auto add = [&](std::size_t e, [[maybe_unused]] P& sum) {
      const T value = matrix[e];
      const std::ptrdiff_t j = matrix.columns[e];
      if constexpr (HasPrimary) sum += Lanes::times(P::load(x + j * N), value);
      if constexpr (HasDual) {
        P column = P::load(sums + (j - offset) * N);
        column += Lanes::times(weight, conjugated(value));
        column.store(sums + (j - offset) * N);
      }
    };
    std::size_t e = matrix.starts[i];
    const std::size_t end = matrix.starts[i + 1];
    for (; e + 4 <= end; e += 4) {
      matrix.prefetch(e);
      prefetchAhead(matrix.columns + e);
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) add(e + k, k % 2 == 0 ? even : odd);
    }
    for (; e < end; ++e) add(e, even);
    even += odd;
    if constexpr (HasPrimary) lanes.store(Belos::PrimarySide, i, even);
  }
}

template <class Entries>
void cutIntoSlices(const Entries& matrix, std::vector<ProductStorage::Slice>& slices) {
  const int count = numTasksFor(matrix.numRows);
  slices.resize(count);
  forEachTask("RBiCG::slices", count, [&](int task) {
    auto& slice = slices[task];
    slice.firstRow = firstRowOfTask(task, count, matrix.numRows);
    slice.lastRow = firstRowOfTask(task + 1, count, matrix.numRows);
    // The first slice adds to the result itself.
    const int* columns = matrix.columns + matrix.starts[slice.firstRow];
    std::tie(slice.firstColumn, slice.numColumns) =
        spanOf(columns, task == 0 ? columns : matrix.columns + matrix.starts[slice.lastRow]);
  });
}

// Room for `count` scalars, from the start of a cache line.
template <class T>
T* roomIn(std::vector<double>& storage, std::size_t count) {
  constexpr std::size_t kLine = 64;
  const std::size_t size = (count * sizeof(T) + kLine) / sizeof(double);
  if (storage.size() < size) resizeLarge(storage, size);
  return reinterpret_cast<T*>(storage.data() +
                              (kLine - reinterpret_cast<std::uintptr_t>(storage.data()) % kLine) /
                                  sizeof(double));
}

template <class Entries, class Lanes>
void multiply(const Entries& matrix, const Lanes& lanes, ProductStorage& storage) {
  using T = typename Entries::Scalar;
  using Copy = typename Lanes::template PackFor<2>;
  constexpr std::ptrdiff_t N = Lanes::kWidth;
  const bool hasPrimary = lanes.has[0], hasDual = lanes.has[1];
  const int length = matrix.numColumns;
  const T* x = lanes.in[0][0];
  T* sums = lanes.out[1][0];
  if constexpr (N > 1) {
    T* const first = roomIn<T>(storage.interleaved, (hasPrimary + hasDual) * N * length);
    if (hasPrimary)
      forEachRow("RBiCG::interleave", length,
                 [=](int i) { lanes.template load<Copy>(0, i).store(first + i * N); });
    x = first;
    sums = first + (hasPrimary ? N * length : 0);
  }

  auto& slices = storage.slices;
  if (!hasDual) {
    return forEachRowRange("RBiCG::product", matrix.numRows, [&](int first, int last) {
      runVectorized([&](auto width) {
        multiplyRows<true, false, width()>(matrix, lanes, x, sums, 0, first, last);
      });
    });
  }
  if (!std::exchange(storage.hasSlices, true)) cutIntoSlices(matrix, slices);
  std::vector<T*> sumsOf{sums};
  for (auto slice = slices.begin() + 1; slice != slices.end(); ++slice)
    sumsOf.push_back(roomIn<T>(slice->sums, N * slice->numColumns));
  forEachTask("RBiCG::pairedProduct", static_cast<int>(slices.size()), [&](int task) {
    const auto& slice = slices[task];
    std::fill_n(sumsOf[task], N * (task == 0 ? length : slice.numColumns), T(0));
    const auto run = [&](auto primary) {
      runVectorized([&](auto width) {
        multiplyRows<primary(), true, width()>(matrix, lanes, x, sumsOf[task], slice.firstColumn,
                                               slice.firstRow, slice.lastRow);
      });
    };
    hasPrimary ? run(std::true_type()) : run(std::false_type());
  });

  if (slices.size() > 1) {
    forEachRowRange("RBiCG::pairedSums", length, [&](int first, int last) {
      for (std::size_t task = 1; task < slices.size(); ++task) {
        const std::ptrdiff_t offset = N * slices[task].firstColumn;
        const std::ptrdiff_t end =
            N * std::min(last, slices[task].firstColumn + slices[task].numColumns);
        for (auto j = std::max(N * first, offset); j < end; ++j)
          sums[j] += sumsOf[task][j - offset];
      }
    });
  }
  if constexpr (N > 1)
    forEachRow("RBiCG::separate", length,
               [=](int i) { lanes.store(1, i, Copy::load(sums + i * N)); });
}

}  // namespace

template <class SC>
const MatrixParts* PairedProduct<SC>::parts() const {
  const auto* realForm = dynamic_cast<const RealFormMatrix*>(&matrix_);
  return realForm != nullptr ? &realForm->parts : nullptr;
}

template <class SC>
Belos::RealFormKernels<SC, MultiVector<SC>> PairedProduct<SC>::realFormKernels() const {
  if constexpr (std::is_same_v<SC, double>) {
    if (parts() != nullptr) return Details::realFormKernels();
  }
  return nullptr;
}

template <class SC>
double PairedProduct<SC>::costInVectors() const {
  constexpr double kVectors = 5;
  const double rows = std::max<double>(matrix_.getGlobalNumRows(), 1);
  const double entries = matrix_.getGlobalNumEntries() / rows / (parts() != nullptr ? 2 : 1);
  return kVectors + entries * (sizeof(SC) + sizeof(int)) / sizeof(SC);
}

template <class SC>
void PairedProduct<SC>::apply(const Arguments& arguments) {
  withKernels(arguments, false, [&](const auto& entries, const auto& in, const auto& out) {
    using T = typename std::decay_t<decltype(entries)>::Scalar;
    constexpr int kInCacheLine = 64 / sizeof(T), kSome = 4;
    const int count = std::max(in[0].count(), in[1].count());
    for (int first = 0; first < count; first += kInCacheLine) {
      if (count - first == 1) {
        multiply(entries, ColumnLanes<T, 1>(in, out, first), storage_);
      } else if (std::min(count - first, kInCacheLine) <= kSome) {
        multiply(entries, ColumnLanes<T, kSome>(in, out, first), storage_);
      } else if constexpr (kInCacheLine > kSome) {
        multiply(entries, ColumnLanes<T, kInCacheLine>(in, out, first), storage_);
      }
    }
  });
}

template <class SC>
bool PairedProduct<SC>::applyWithTerms(const Arguments& arguments) {
  withKernels(arguments, true, [&](const auto& entries, const auto& in, const auto& out) {
    multiply(entries, TermLanes<typename std::decay_t<decltype(entries)>::Scalar>(in, out, 0),
             storage_);
  });
  return true;
}

// tuned(entries, in, out), or the portable kernels.
template <class SC>
template <class Work>
void PairedProduct<SC>::withKernels(const Arguments& arguments, bool hasTerms, const Work& tuned) {
  if (usesPortableKernels()) {
    return withGhosts<false>(arguments, [&](const auto& in, const auto& out) {
      storage_.portable.multiply(matrix_, in, out, hasTerms);
    });
  }
  withGhosts<true>(arguments, [&](const auto& in, const auto& out) {
    parts() != nullptr ? tuned(SplitEntries(*parts()), in, out)
                       : tuned(PlainEntries<SC>(matrix_), in, out);
  });
}

// work(in, out), with x and the dual results on the column map.
template <class SC>
template <bool IsOnHost, class Work>
void PairedProduct<SC>::withGhosts(const Arguments& arguments, const Work& work) {
  const auto importer = matrix_.getGraph()->getImporter();
  const auto ghosted = [&](auto& vectors, const MultiVector<SC>& like) -> MultiVector<SC>& {
    if (!vectors || vectors->getNumVectors() != like.getNumVectors())
      vectors.emplace(matrix_.getColMap(), like.getNumVectors(), false);
    return *vectors;
  };
  const auto& [primary, dual] = arguments;
  {
    using In = LocalColumns<const SC, IsOnHost>;
    using Out = LocalColumns<SC, IsOnHost>;
    Belos::BySide<In> in;
    Belos::BySide<Out> out;
    if (primary.in != nullptr) {
      if (importer)
        ghosted(ghostedX_, *primary.in).doImport(*primary.in, *importer, Tpetra::INSERT);
      in[0] = In(importer ? *ghostedX_ : *primary.in);
      out[0] = Out(*primary.out);
    }
    if (dual.in != nullptr) {
      in[1] = In(*dual.in);
      out[1] = Out(importer ? ghosted(ghostedSums_, *dual.out) : *dual.out);
    }
    work(in, out);
  }
  if (!importer || dual.in == nullptr) return;
  dual.out->putScalar(0);
  dual.out->doExport(*ghostedSums_, *importer, Tpetra::ADD_ASSIGN);
}

RBICG_INSTANTIATE_CLASS(PairedProduct)

}  // namespace RBiCG::Details
