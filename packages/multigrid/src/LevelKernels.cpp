#include "LevelKernels.hpp"

#include "kernels/CpuDispatch.hpp"

namespace RBiCG::Details {
namespace {

template <class Reader>
struct ReaderTag {
  using Type = Reader;
};

// kernel(ReaderTag<Reader>()) with the reader for this storage and these lanes.
template <class T, class Value, class Kernel>
void withReader(const PairedMatrix<Value>& matrix, bool isSingle, int width, const Kernel& kernel) {
  const auto withStorage = [&](auto lanes, auto stored) {
    const auto run = [&](auto isShared) {
      runVectorized([&](auto registers) {
        kernel(ReaderTag<RowReader<T, lanes(), registers(), decltype(stored), isShared()>>());
      });
    };
    matrix.isShared ? run(std::true_type()) : run(std::false_type());
  };
  const auto withLanes = [&](auto lanes) {
    if (isSingle) return withStorage(lanes, SinglePrecision<Value>());
    withStorage(lanes, Value());
  };
  if (width == 1) return withLanes(WidthTag<1>());
  width == 2 ? withLanes(WidthTag<2>()) : withLanes(WidthTag<LaneShape::kWidest>());
}

}  // namespace

template <class T, class Value>
void subtractProduct(const PairedMatrix<Value>& matrix, const LaneRows& rows, const T* x,
                     const T* base, T* out) {
  withReader<T>(matrix, matrix.values.empty(), rows.shape.width, [=, &matrix](auto tag) {
    using Reader = typename decltype(tag)::Type;
    using P = typename Reader::P;
    constexpr std::size_t kWidth = sizeof(P) / sizeof(T);
    const Reader reader(matrix, rows.shape.firstSide);
    const T* const known = x;
    const T* const from = base;
    T* const to = out;
    for (int first = rows.first, last = rows.last, i = first; i < last; ++i) {
      const P start = from == nullptr ? P{} : P::load(from + i * kWidth);
      reader.template subtractRow<1>(start, i - first, known).store(to + i * kWidth);
    }
  });
}

template <class T>
void relaxRows(SeidelSweep kind, const Triangles<T>& matrix, const LaneRows& rows, const T* b,
               T* x) {
  const bool isSingle = matrix.lower.values.empty() && matrix.upper.values.empty();
  withReader<T>(matrix.lower, isSingle, rows.shape.width, [=, &matrix](auto tag) {
    using Reader = typename decltype(tag)::Type;
    using P = typename Reader::P;
    constexpr std::size_t kWidth = sizeof(P) / sizeof(T);
    const Reader lower(matrix.lower, rows.shape.firstSide);
    const Reader upper(matrix.upper, rows.shape.firstSide);
    const T* const inverse = matrix.inverseDiagonal.data();
    const T* const rhs = b;
    T* const solution = x;
    const int first = rows.first;
    const int last = rows.last;
    if (kind == SeidelSweep::Backward) {
      for (int i = last - 1; i >= first; --i) {
        const P sum = lower.template subtractRow<1>(P::load(rhs + i * kWidth), i - first, solution);
        upper.template subtractRow<-1>(sum, i - first, solution)
            .timesStored(inverse[i - first])
            .store(solution + i * kWidth);
      }
      return;
    }
    const bool hasGuess = kind == SeidelSweep::Forward;
    for (int i = first; i < last; ++i) {
      P sum = P::load(rhs + i * kWidth);
      if (hasGuess) sum = upper.template subtractRow<1>(sum, i - first, solution);
      lower.template subtractRow<1>(sum, i - first, solution)
          .timesStored(inverse[i - first])
          .store(solution + i * kWidth);
    }
  });
}

using Complex = std::complex<double>;
template void subtractProduct(const PairedMatrix<double>&, const LaneRows&, const double*,
                              const double*, double*);
template void subtractProduct(const PairedMatrix<double>&, const LaneRows&, const Complex*,
                              const Complex*, Complex*);
template void subtractProduct(const PairedMatrix<Complex>&, const LaneRows&, const Complex*,
                              const Complex*, Complex*);
template void relaxRows(SeidelSweep, const Triangles<double>&, const LaneRows&, const double*,
                        double*);
template void relaxRows(SeidelSweep, const Triangles<Complex>&, const LaneRows&, const Complex*,
                        Complex*);

}  // namespace RBiCG::Details
