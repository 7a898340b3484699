#include "sequence/MatrixDrift.hpp"

#include "RBiCG_HostColumns.hpp"
#include "kernels/HostThreads.hpp"
#include "preconditioner/SidedOperator.hpp"
#include "sparse/RowSums.hpp"

namespace RBiCG::Details {

template <class SC>
void MatrixDrift<SC>::multiply(const CrsMatrix<SC>& matrix, MultiVector<SC>& image,
                               MultiVector<SC>* adjointImage) {
  const typename PairedProduct<SC>::Arguments arguments{
      {{probe_.get(), &image}, {adjointImage != nullptr ? probe_.get() : nullptr, adjointImage}}};
  if (plainMatrixOn(*probe_->getMap(), matrix) != nullptr)
    return PairedProduct<SC>(matrix, storage_).apply(arguments);
  typename PairedProduct<SC>::Base(matrix).apply(arguments);
}

template <class SC>
void MatrixDrift<SC>::remember(const CrsMatrix<SC>& matrix) {
  const auto map = matrix.getDomainMap();
  if (probe_.is_null() || probe_->getMap() != map) {
    for (auto* vector : {&probe_, &firstImage_, &adjointImage_, &lastImage_, &newImage_})
      *vector = TpetraKernels<SC>::allocate(map, 1);
    TpetraKernels<SC>::randomize(*probe_, 1);
  }
  multiply(matrix, *firstImage_, adjointImage_.get());
  lastImage_->assign(*firstImage_);
  isKnown_ = true;
  inverseRowNorms_.assign(localSize(*map), 1.0);
  if (!matrix.getRowMap()->isSameAs(*map)) {
    // The rows are not at hand, so all count relative to the mean one.
    const double mean = firstImage_->getVector(0)->norm1() / map->getGlobalNumElements();
    if (std::isnormal(mean)) inverseRowNorms_.assign(localSize(*map), 1 / mean);
    return;
  }
  const RowSums<SC> sums(matrix);
  forEachRowRange("RBiCG::rowNorms", localSize(*map), [&](int first, int last) {
    for (int i = first; i < last; ++i) {
      if (const double size = sums.sizeOf(i); size > 0) inverseRowNorms_[i] = 1 / size;
    }
  });
}

template <class SC>
void MatrixDrift<SC>::lookAt(const CrsMatrix<SC>& matrix) {
  // The entries of the probe are below 1, so a row that doubles moves its image by about this much.
  constexpr double kLargeChange = 0.4;
  multiply(matrix, *newImage_, nullptr);
  const HostColumns<const SC> first(*firstImage_), adjoint(*adjointImage_), last(*lastImage_),
      now(*newImage_);
  const auto addRows = [&](int begin, int end, double* total) {
    std::array<double, NumSums> sums{};
    for (int i = begin; i < end; ++i) {
      const auto square = [&](SC value) {
        return std::min(std::norm(value * inverseRowNorms_[i]), 1.0);
      };
      const double change = square(now[0][i] - first[0][i]);
      sums[First] += square(first[0][i]);
      sums[FromFirst] += change;
      sums[FromLast] += square(now[0][i] - last[0][i]);
      sums[FromAdjoint] += square(now[0][i] - adjoint[0][i]);
      sums[LargeChanges] += change > kLargeChange * kLargeChange ? 1 : 0;
    }
    std::copy(sums.begin(), sums.end(), total);
  };
  const std::vector<double> own = sumOverRows(first.length(), NumSums, addRows);
  Teuchos::reduceAll(*matrix.getComm(), Teuchos::REDUCE_SUM, int{NumSums}, own.data(),
                     sums_.data());
}

RBICG_INSTANTIATE_CLASS(MatrixDrift)

}  // namespace RBiCG::Details
