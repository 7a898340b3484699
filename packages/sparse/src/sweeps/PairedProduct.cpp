#include "sparse/sweeps/PairedProduct.hpp"

#include <algorithm>

#include "RBiCG_HostColumns.hpp"
#include "kernels/CpuDispatch.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/HugePages.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {
namespace {

double roughSizeOf(double value) { return std::abs(value); }

[[maybe_unused]] double roughSizeOf(std::complex<double> value) {
  return std::abs(value.real()) + std::abs(value.imag());
}

}  // namespace

template <class SC>
void PairedProduct<SC>::apply(const typename Base::Arguments& arguments) {
  const auto& [primary, dual] = arguments;
  if (primary.in == nullptr || dual.in == nullptr ||
      primary.in->getNumVectors() != dual.in->getNumVectors())
    return Base::apply(arguments);
  const std::size_t count = primary.in->getNumVectors();
  const auto importer = matrix_.getGraph()->getImporter();
  if (!importer.is_null()) {
    if (!ghostedX_ || ghostedX_->getNumVectors() != count) {
      ghostedX_.emplace(matrix_.getColMap(), count, false);
      ghostedSums_.emplace(matrix_.getColMap(), count, false);
    }
    ghostedX_->doImport(*primary.in, *importer, Tpetra::INSERT);
  }
  {
    const HostColumns<const SC> x(importer.is_null() ? *primary.in : *ghostedX_), y(*dual.in);
    const HostColumns<SC> product(*primary.out),
        adjointProduct(importer.is_null() ? *dual.out : *ghostedSums_);
    const auto multiplyFrom = [&](int first, auto width) {
      Columns<width()> columns{};
      for (int lane = 0; lane < width(); ++lane) {
        const int j = std::min(first + lane, x.count() - 1);
        columns.x[lane] = x[j];
        columns.y[lane] = y[j];
        columns.product[lane] = product[j];
        columns.adjointProduct[lane] = adjointProduct[j];
      }
      multiply(columns, x.length());
    };
    constexpr int kWidest = 4;
    for (int first = 0; first < x.count(); first += kWidest) {
      if (first + 1 == x.count()) {
        multiplyFrom(first, WidthTag<1>());
      } else {
        multiplyFrom(first, WidthTag<kWidest>());
      }
    }
  }
  if (importer.is_null()) return;
  dual.out->putScalar(0);
  dual.out->doExport(*ghostedSums_, *importer, Tpetra::ADD_ASSIGN);
}

template <class SC>
template <int N>
void PairedProduct<SC>::multiply(const Columns<N>& columns, int length) {
  if (N == 1) return multiplyInterleaved(columns, columns.x[0], columns.adjointProduct[0], length);
  const std::size_t size = static_cast<std::size_t>(length) * N;
  resizeLarge(interleaved_, 2 * size);
  SC* const x = interleaved_.data();
  SC* const sums = x + size;
  const auto forEachEntry = [&](const auto& visit) {
    forEachRowRange("RBiCG::interleave", length, [&](int first, int last) {
      for (int i = first; i < last; ++i) {
#pragma GCC unroll 4
        for (int lane = 0; lane < N; ++lane) visit(i, lane, static_cast<std::size_t>(i) * N + lane);
      }
    });
  };
  forEachEntry([=](int i, int lane, std::size_t place) { x[place] = columns.x[lane][i]; });
  multiplyInterleaved(columns, x, sums, length);
  forEachEntry(
      [=](int i, int lane, std::size_t place) { columns.adjointProduct[lane][i] = sums[place]; });
}

template <class SC>
template <int N>
void PairedProduct<SC>::multiplyInterleaved(const Columns<N>& columns, const SC* x, SC* sums,
                                            int length) {
  using P = Pack<SC, N>;
  if (slices_.empty()) cutIntoSlices();
  const auto local = matrix_.getLocalMatrixHost();
  forEachTask("RBiCG::pairedProduct", static_cast<int>(slices_.size()), [&](int task) {
    Slice& slice = slices_[task];
    slice.sums.assign(static_cast<std::size_t>(slice.numColumns) * N, SC(0));
    if (task == 0) std::fill_n(sums, static_cast<std::size_t>(length) * N, SC(0));
    runVectorized([=, own = task == 0 ? sums : slice.sums.data(),
                   starts = local.graph.row_map.data(), indices = local.graph.entries.data(),
                   values = reinterpret_cast<const SC*>(local.values.data()),
                   first = slice.firstRow, last = slice.lastRow,
                   offset = slice.firstColumn](auto /*width*/) {
      for (int i = first; i < last; ++i) {
        P weight{}, even{}, odd{};
#pragma GCC unroll 4
        for (int lane = 0; lane < N; ++lane) weight.set(lane, columns.y[lane][i]);
        const auto add = [&](std::size_t e, P& sum) {
          const SC value = values[e];
          const std::ptrdiff_t j = indices[e];
          sum += P::load(x + j * N).timesStored(value);
          P column = P::load(own + (j - offset) * N);
          column += weight.timesStored(conjugated(value));
          column.store(own + (j - offset) * N);
        };
        std::size_t e = starts[i];
        const std::size_t end = starts[i + 1];
        for (; e + 4 <= end; e += 4) {
          prefetchAhead(values + e);
          prefetchAhead(indices + e);
#pragma GCC unroll 4
          for (int k = 0; k < 4; ++k) add(e + k, k % 2 == 0 ? even : odd);
        }
        for (; e < end; ++e) add(e, even);
        even += odd;
#pragma GCC unroll 4
        for (int lane = 0; lane < N; ++lane) columns.product[lane][i] = even.get(lane);
      }
    });
  });
  if (slices_.size() == 1) return;
  forEachRowRange("RBiCG::pairedSums", length, [&](int first, int last) {
    for (const Slice& slice : slices_) {
      const std::ptrdiff_t offset = std::ptrdiff_t{N} * slice.firstColumn;
      const std::ptrdiff_t end =
          std::ptrdiff_t{N} * std::min(last, slice.firstColumn + slice.numColumns);
      for (auto j = std::max(std::ptrdiff_t{N} * first, offset); j < end; ++j)
        sums[j] += slice.sums[j - offset];
    }
  });
}

template <class SC>
bool PairedProduct<SC>::applyMagnitudes(Belos::SystemSide side, const MultiVector<SC>& x,
                                        MultiVector<SC>& terms, MultiVector<SC>* sizes) {
  const auto importer = matrix_.getGraph()->getImporter();
  if (importer.is_null()) {
    side == Belos::PrimarySide ? sumRows(x, terms, sizes) : sumColumns(x, terms, sizes);
    return true;
  }
  MultiVector<SC> ghosted(matrix_.getColMap(), 1, false);
  if (side == Belos::PrimarySide) {
    ghosted.doImport(x, *importer, Tpetra::INSERT);
    sumRows(ghosted, terms, sizes);
    return true;
  }
  MultiVector<SC> ghostedSizes(matrix_.getColMap(), 1, false);
  sumColumns(x, ghosted, &ghostedSizes);
  for (const auto& [own, sums] : {std::pair{&terms, &ghosted}, {sizes, &ghostedSizes}}) {
    if (own == nullptr) continue;
    own->putScalar(0);
    own->doExport(*sums, *importer, Tpetra::ADD_ASSIGN);
  }
  return true;
}

template <class SC>
void PairedProduct<SC>::sumRows(const MultiVector<SC>& x, MultiVector<SC>& terms,
                                MultiVector<SC>* sizes) const {
  const auto local = matrix_.getLocalMatrixHost();
  const HostColumns<const SC> in(x);
  const HostColumns<SC> termsOut(terms), sizesOut(sizes != nullptr ? *sizes : terms);
  forEachRowRange("RBiCG::sumRows", termsOut.length(),
                  [starts = local.graph.row_map.data(), indices = local.graph.entries.data(),
                   values = reinterpret_cast<const SC*>(local.values.data()), known = in[0],
                   termOf = termsOut[0], sizeOf = sizesOut[0]](int first, int last) {
                    for (int i = first; i < last; ++i) {
                      double size = 0, term = 0;
                      for (std::size_t e = starts[i], end = starts[i + 1]; e < end; ++e) {
                        size += roughSizeOf(values[e]);
                        term += roughSizeOf(values[e]) * roughSizeOf(known[indices[e]]);
                      }
                      sizeOf[i] = size;
                      termOf[i] = term;  // Last, since the two may be one.
                    }
                  });
}

template <class SC>
void PairedProduct<SC>::sumColumns(const MultiVector<SC>& y, MultiVector<SC>& terms,
                                   MultiVector<SC>* sizes) const {
  const auto local = matrix_.getLocalMatrixHost();
  const auto* starts = local.graph.row_map.data();
  const auto* indices = local.graph.entries.data();
  const auto* values = reinterpret_cast<const SC*>(local.values.data());
  terms.putScalar(0);
  if (sizes != nullptr) sizes->putScalar(0);
  const HostColumns<const SC> in(y);
  const HostColumns<SC> termsOut(terms), sizesOut(sizes != nullptr ? *sizes : terms);
  SC* const termOf = termsOut[0];
  SC* const sizeOf = sizesOut[0];
  for (int i = 0; i < in.length(); ++i) {
    const double weight = roughSizeOf(in[0][i]);
    for (std::size_t e = starts[i], end = starts[i + 1]; e < end; ++e) {
      termOf[indices[e]] += roughSizeOf(values[e]) * weight;
      if (sizes != nullptr) sizeOf[indices[e]] += roughSizeOf(values[e]);
    }
  }
}

template <class SC>
void PairedProduct<SC>::cutIntoSlices() {
  const auto graph = matrix_.getLocalMatrixHost().graph;
  const int numRows = localSize(*matrix_.getRowMap());
  const int count = numTasksFor(numRows);
  for (int task = 0; task < count; ++task) {
    Slice& slice = slices_.emplace_back(
        Slice{firstRowOfTask(task, count, numRows), firstRowOfTask(task + 1, count, numRows)});
    if (task == 0 || graph.row_map(slice.firstRow) == graph.row_map(slice.lastRow)) continue;
    const auto [least, most] =
        std::minmax_element(graph.entries.data() + graph.row_map(slice.firstRow),
                            graph.entries.data() + graph.row_map(slice.lastRow));
    slice.firstColumn = *least;
    slice.numColumns = *most - *least + 1;
  }
}

RBICG_INSTANTIATE_CLASS(PairedProduct)

}  // namespace RBiCG::Details
