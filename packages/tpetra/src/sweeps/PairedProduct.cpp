#include "sweeps/PairedProduct.hpp"

#include <algorithm>

#include "RBiCG_HostColumns.hpp"
#include "kernels/CpuDispatch.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {

template <class SC>
void PairedProduct<SC>::apply(const typename Base::Arguments& arguments) {
  const auto& [primary, dual] = arguments;
  if (primary.in == nullptr || dual.in == nullptr ||
      primary.in->getNumVectors() != dual.in->getNumVectors())
    return Base::apply(arguments);
  if (primary.in->getNumVectors() == 1)
    return applyToColumns(*primary.in, *primary.out, *dual.in, *dual.out);
  for (std::size_t j = 0; j < primary.in->getNumVectors(); ++j) {
    applyToColumns(*primary.in->getVector(j), *primary.out->getVectorNonConst(j),
                   *dual.in->getVector(j), *dual.out->getVectorNonConst(j));
  }
}

template <class SC>
void PairedProduct<SC>::applyToColumns(const MultiVector<SC>& x, MultiVector<SC>& product,
                                       const MultiVector<SC>& y, MultiVector<SC>& adjointProduct) {
  const auto importer = matrix_.getGraph()->getImporter();
  if (!importer.is_null()) {
    if (!ghostedX_) {
      ghostedX_.emplace(matrix_.getColMap(), 1, false);
      ghostedSums_.emplace(matrix_.getColMap(), 1, false);
    }
    ghostedX_->doImport(x, *importer, Tpetra::INSERT);
  }
  {
    const HostColumns<const SC> known(importer.is_null() ? x : *ghostedX_), dualKnown(y);
    const HostColumns<SC> rows(product),
        columns(importer.is_null() ? adjointProduct : *ghostedSums_);
    multiply(known[0], rows[0], dualKnown[0], columns[0], columns.length());
  }
  if (importer.is_null()) return;
  adjointProduct.putScalar(0);
  adjointProduct.doExport(*ghostedSums_, *importer, Tpetra::ADD_ASSIGN);
}

template <class SC>
void PairedProduct<SC>::multiply(const SC* x, SC* product, const SC* y, SC* adjointProduct,
                                 int numColumns) {
  if (slices_.empty()) cutIntoSlices();
  const auto local = matrix_.getLocalMatrixHost();
  forEachTask("RBiCG::pairedProduct", static_cast<int>(slices_.size()), [&](int task) {
    Slice& slice = slices_[task];
    SC* const sums = task == 0 ? adjointProduct : slice.sums.data();
    std::fill_n(sums, task == 0 ? numColumns : slice.sums.size(), SC(0));
    runVectorized([=, starts = local.graph.row_map.data(), columns = local.graph.entries.data(),
                   values = reinterpret_cast<const SC*>(local.values.data()),
                   first = slice.firstRow, last = slice.lastRow,
                   offset = slice.firstColumn](auto /*width*/) {
      for (int i = first; i < last; ++i) {
        const SC weight = y[i];
        SC sum = 0;
        for (auto e = starts[i], end = starts[i + 1]; e < end; ++e) {
          const SC value = values[e];
          const int j = columns[e];
          sum += times(value, x[j]);
          sums[j - offset] += times(conjugated(value), weight);
        }
        product[i] = sum;
      }
    });
  });
  if (slices_.size() == 1) return;
  forEachRowRange("RBiCG::pairedSums", numColumns, [&](int first, int last) {
    for (const Slice& slice : slices_) {
      const int end = std::min(last, slice.firstColumn + static_cast<int>(slice.sums.size()));
      for (int j = std::max(first, slice.firstColumn); j < end; ++j)
        adjointProduct[j] += slice.sums[j - slice.firstColumn];
    }
  });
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
    slice.sums.resize(*most - *least + 1);
  }
}

#define RBICG_INSTANTIATE(SC) template class PairedProduct<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
