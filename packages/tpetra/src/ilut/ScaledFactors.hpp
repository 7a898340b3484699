/// \file
/// \brief An incomplete factorization, in the form that the paired sweeps read.
#ifndef RBICG_SCALED_FACTORS_HPP
#define RBICG_SCALED_FACTORS_HPP

#include <complex>
#include <type_traits>
#include <vector>

namespace RBiCG::Details {

template <class SC>
using SinglePrecision = std::conditional_t<std::is_same_v<SC, double>, float, std::complex<float>>;

/// \brief Compressed rows with two values an entry: the primary system's and the dual's.
template <class SC>
struct PairedMatrix {
  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<SC> values;  ///< Empty if `singleValues` is used.
  std::vector<SinglePrecision<SC>> singleValues;

  std::size_t bytes() const {
    return (starts.size() + columns.size()) * sizeof(int) + values.size() * sizeof(SC) +
           singleValues.size() * sizeof(SinglePrecision<SC>);
  }
};

/// \brief Sr Pr A Pc^T Sc is close to L U, and both L and U have unit diagonals.
///
/// |Sr| = |Sc| = |D|^-1/2 for the pivots D, which splits them evenly between the two sides. It also
/// brings the factors' entries near 1, so single precision holds them whatever the scale of A.
template <class SC>
struct ScaledFactors {
  std::vector<int> rowOrder, columnOrder;  ///< The local index at each position.
  std::vector<int> slabStarts{0, 0};       ///< As in SlabOrder.
  std::vector<SC> rowScale, columnScale;
  PairedMatrix<SC> lower;  ///< L beside U^H, without the diagonal.
  PairedMatrix<SC> upper;  ///< U beside L^H.
  bool isSingle = false;

  int size() const { return static_cast<int>(rowOrder.size()); }
};

}  // namespace RBiCG::Details

#endif  // RBICG_SCALED_FACTORS_HPP
