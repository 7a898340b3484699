#include "sparse/sweeps/PortableProduct.hpp"

#include "Tpetra_CrsMatrix.hpp"
#include "kernels/portable/SparseProduct.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

void PortableProduct::transpose(const Teuchos::RCP<const Tpetra::CrsGraph<>>& graph) {
  graph_ = Teuchos::null;
  const auto local = graph->getLocalGraphHost();
  SourceRows rows;
  rows.columns.assign(local.entries.data(), local.entries.data() + local.entries.size());
  rows.values = identityPermutation(static_cast<int>(rows.columns.size()));
  for (std::size_t i = 1; i < local.row_map.size(); ++i)
    rows.starts.push_back(static_cast<int>(local.row_map(i)));
  rows = transposed(rows, localSize(*graph->getColMap()));
  starts_ = Portable::onDevice<DeviceSpace>(rows.starts);
  rows_ = Portable::onDevice<DeviceSpace>(rows.columns);
  sources_ = Portable::onDevice<DeviceSpace>(rows.values);
  graph_ = graph;
}

template <class SC>
void PortableProduct::multiply(const CrsMatrix<SC>& matrix,
                               const Belos::BySide<DeviceColumns<const SC>>& in,
                               const Belos::BySide<DeviceColumns<SC>>& out, bool hasTerms) {
  using Portable::native;
  using T = Portable::Native<SC>;
  const auto multiplyBy = [&](const auto& rows, Belos::SystemSide side) {
    if (!hasTerms)
      return Portable::multiply<DeviceSpace>(rows, in[side], out[side], in[side].count());
    Portable::multiplyWithTerms<DeviceSpace, std::decay_t<decltype(rows)>>(
        {rows, native(in[side][0]), native(out[side][Belos::ProductColumn]),
         native(out[side][Belos::TermsColumn]), native(out[side][Belos::SizeColumn])});
  };
  const auto local = matrix.getLocalMatrixDevice();
  if (in[Belos::PrimarySide].count() > 0) {
    using Offset = std::remove_const_t<typename decltype(local)::size_type>;
    multiplyBy(
        Portable::MatrixRows<T, Offset>{localSize(*matrix.getRowMap()), local.graph.row_map.data(),
                                        local.graph.entries.data(), local.values.data()},
        Belos::PrimarySide);
  }
  if (in[Belos::DualSide].count() == 0) return;
  // A graph whose storage was not optimized can have gained entries.
  if (graph_ != matrix.getCrsGraph() || sources_.size() != local.graph.entries.size())
    transpose(matrix.getCrsGraph());
  multiplyBy(Portable::AdjointRows<T>{localSize(*matrix.getColMap()), starts_.data(), rows_.data(),
                                      sources_.data(), local.values.data()},
             Belos::DualSide);
}

#define RBICG_INSTANTIATE(SC)                                                            \
  template void PortableProduct::multiply(const CrsMatrix<SC>&,                          \
                                          const Belos::BySide<DeviceColumns<const SC>>&, \
                                          const Belos::BySide<DeviceColumns<SC>>&, bool);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
