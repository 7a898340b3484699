/// \file
/// \brief Products with a sparse matrix and with its adjoint.
#ifndef RBICG_PORTABLE_SPARSE_PRODUCT_HPP
#define RBICG_PORTABLE_SPARSE_PRODUCT_HPP

#include "kernels/portable/Basics.hpp"

namespace RBiCG::Details::Portable {

template <class T, class Offset>
struct MatrixRows {
  using Scalar = T;

  KOKKOS_FUNCTION T operator[](Offset e) const { return values[e]; }

  int numRows;
  const Offset* starts;
  const int* columns;
  const T* values;
};

/// \brief The transposed pattern over the matrix's own values. So new values need no set-up, and
/// the sums no atomic operations.
template <class T>
struct AdjointRows {
  using Scalar = T;

  KOKKOS_FUNCTION T operator[](int e) const { return conjugated(values[sources[e]]); }

  int numRows;
  const int* starts;
  const int* columns;
  const int* sources;
  const T* values;
};

template <class Rows, int Count>
struct ProductKernel {
  using T = typename Rows::Scalar;

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t i) const {
    T sum[Count] = {};
    for (auto e = rows.starts[i], end = rows.starts[i + 1]; e < end; ++e) {
      const T value = rows[e];
      const int j = rows.columns[e];
      forEachOf<Count>([&](int k) { sum[k] += value * in[k][j]; });
    }
    forEachOf<Count>([&](int k) { out[k][i] = sum[k]; });
  }

  Rows rows;
  const T* in[Count];
  T* out[Count];
};

/// \brief A x, |A| |x| and |A| 1
template <class Rows>
struct TermsKernel {
  using T = typename Rows::Scalar;

  KOKKOS_FUNCTION void operator()(std::ptrdiff_t i) const {
    T sum = 0;
    double sumOfTerms = 0, size = 0;
    for (auto e = rows.starts[i], end = rows.starts[i + 1]; e < end; ++e) {
      const T value = rows[e], entry = x[rows.columns[e]];
      sum += value * entry;
      sumOfTerms += roughSizeOf(value) * roughSizeOf(entry);
      size += roughSizeOf(value);
    }
    product[i] = sum;
    terms[i] = sumOfTerms;
    sizes[i] = size;
  }

  Rows rows;
  const T* x;
  T *product, *terms, *sizes;
};

/// \brief out[j] = rows in[j], for j below `count`.
template <class Space, class Rows, class In, class Out>
void multiply(const Rows& rows, const In& in, const Out& out, int count) {
  constexpr int kTogether = 4;
  int first = 0;
  const auto launch = [&](auto kernel, int width) {
    for (; first + width <= count; first += width) {
      for (int k = 0; k < width; ++k) {
        kernel.in[k] = native(in[first + k]);
        kernel.out[k] = native(out[first + k]);
      }
      Kokkos::parallel_for("RBiCG::product", Range<Space>(0, rows.numRows), kernel);
    }
  };
  launch(ProductKernel<Rows, kTogether>{rows, {}, {}}, kTogether);
  launch(ProductKernel<Rows, 1>{rows, {}, {}}, 1);
}

template <class Space, class Rows>
void multiplyWithTerms(const TermsKernel<Rows>& kernel) {
  Kokkos::parallel_for("RBiCG::productWithTerms", Range<Space>(0, kernel.rows.numRows), kernel);
}

}  // namespace RBiCG::Details::Portable

#endif  // RBICG_PORTABLE_SPARSE_PRODUCT_HPP
