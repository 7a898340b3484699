// Makes the compiler generate every portable kernel for Kokkos's default execution space.

#include "kernels/portable/CycleKernels.hpp"
#include "kernels/portable/SparseProduct.hpp"
#include "kernels/portable/VectorPass.hpp"

namespace RBiCG::Details::Portable {

using Space = Kokkos::DefaultExecutionSpace;
#ifdef __CUDACC__
static_assert(std::is_same_v<Space, Kokkos::Cuda> && !kIsCpu<Space>);
#endif

template <class SC, class Single>
struct AllKernels {
  using T = Native<SC>;

  template <class Rows>
  static void products(const Rows& rows, const SC* const* in, SC* const* out, int count) {
    multiply<Space>(rows, in, out, count);
    multiplyWithTerms<Space>(TermsKernel<Rows>{rows, {}, {}, {}, {}});
  }

  static void launch(int count, Lanes lanes) {
    VectorPass<SC, Space>().run({}, count, nullptr);
    products(MatrixRows<T, std::size_t>{}, nullptr, nullptr, count);
    products(AdjointRows<T>{}, nullptr, nullptr, count);

    takeStep<Space>(PairedRows<T>{}, lanes, RowStep<T>{});
    takeStep<Space>(PairedRows<Native<Single>>{}, lanes, RowStep<T>{});
    takeStep<Space>(PairedRows<double>{}, lanes, RowStep<T>{});
    takeStep<Space>(PairedRows<float>{}, lanes, RowStep<T>{});
    const Range<Space> rows(0, count);
    Kokkos::parallel_for(rows, FirstStepKernel<T>{});
    Kokkos::parallel_for(rows, PackKernel<T>{});
    Kokkos::parallel_for(rows, InterleaveKernel<T, true>{});
    Kokkos::parallel_for(rows, InterleaveKernel<T, false>{});
    onDevice<Space>(std::vector<SC>(count));
  }
};

template struct AllKernels<double, float>;
template struct AllKernels<std::complex<double>, std::complex<float>>;

}  // namespace RBiCG::Details::Portable
