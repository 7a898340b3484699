#include "SuperLu.hpp"

#include <slu_ddefs.h>

#include <algorithm>
#include <complex>

// Its header cannot stand beside the real one in every version of SuperLU.
extern "C" decltype(dgstrf) zgstrf;

namespace RBiCG::Details {
namespace {

// SuperLU takes columns, so it gets the transpose. A column of its U is then a row of our lower
// triangle, and a column of its L a row of our upper one.
template <class T>
class SuperLuRun {
 public:
  SuperLuRun(const Rows<T>& matrix, std::vector<int> positions)
      : size_(matrix.numRows()), rowPositions_(std::move(positions)), columnPositions_(size_) {
    constexpr bool kIsReal = std::is_same_v<T, double>;
    superlu_options_t options;
    set_default_options(&options);
    options.ColPerm = MY_PERMC;
    options.SymmetricMode = YES;
    options.DiagPivotThresh = 0;
    NCformat store{static_cast<int>(matrix.values.size()), const_cast<T*>(matrix.values.data()),
                   const_cast<int*>(matrix.columns.data()), const_cast<int*>(matrix.starts.data())};
    SuperMatrix transpose{SLU_NC, kIsReal ? SLU_D : SLU_Z, SLU_GE, size_, size_, &store};
    SuperMatrix ordered{};
    std::vector<int> tree(size_);
    sp_preorder(&options, &transpose, rowPositions_.data(), tree.data(), &ordered);
    SuperLUStat_t statistics;
    StatInit(&statistics);
    GlobalLU_t memory{};
    (kIsReal ? dgstrf : zgstrf)(&options, &ordered, sp_ienv(kRelaxation), sp_ienv(kPanelSize),
                                tree.data(), nullptr, 0, rowPositions_.data(),
                                columnPositions_.data(), &l_, &u_, &memory, &statistics, &status_);
    StatFree(&statistics);
    Destroy_CompCol_Permuted(&ordered);
  }

  ~SuperLuRun() {
    if (l_.Store != nullptr) Destroy_SuperNode_Matrix(&l_);
    if (u_.Store != nullptr) Destroy_CompCol_Matrix(&u_);
  }
  SuperLuRun(const SuperLuRun&) = delete;
  SuperLuRun& operator=(const SuperLuRun&) = delete;

  std::optional<PermutedFactors<T>> factors() {
    if (status_ != 0) return std::nullopt;
    plain_.lower.reserve(upper().nnz);
    plain_.upper.reserve(supernodes().nnz);
    for (int s = 0; s <= supernodes().nsuper; ++s) copySupernode(s);
    return PermutedFactors<T>{positionsIn(rowPositions_, size_),
                              positionsIn(columnPositions_, size_), std::move(plain_)};
  }

 private:
  static constexpr int kPanelSize = 1, kRelaxation = 2;  // What sp_ienv() is asked for.

  const SCformat& supernodes() const { return *static_cast<const SCformat*>(l_.Store); }
  const NCformat& upper() const { return *static_cast<const NCformat*>(u_.Store); }

  // Its columns share one list of rows, which starts with the diagonal block.
  void copySupernode(int s) {
    const SCformat& nodes = supernodes();
    const int first = nodes.sup_to_col[s];
    const int* rows = nodes.rowind + nodes.rowind_colptr[first];
    std::vector<int> sorted =
        identityPermutation(nodes.rowind_colptr[first + 1] - nodes.rowind_colptr[first]);
    std::sort(sorted.begin(), sorted.end(), [&](int a, int b) { return rows[a] < rows[b]; });
    for (int k = first; k < nodes.sup_to_col[s + 1]; ++k) {
      const T* values = static_cast<const T*>(nodes.nzval) + nodes.nzval_colptr[k];
      const T pivot = values[k - first];
      plain_.pivots.push_back(pivot);
      inversePivots_.push_back(T(1) / pivot);
      copyAboveSupernode(k);
      for (const int place : sorted) {
        if (rows[place] < k) addToLower(rows[place], values[place]);
        if (rows[place] > k && values[place] != T(0))
          plain_.upper.add(rows[place], times(pivot, values[place]));
      }
      plain_.lower.endRow();
      plain_.upper.endRow();
    }
  }

  // That part of a column comes as runs of consecutive rows, in no order.
  void copyAboveSupernode(int k) {
    const NCformat& u = upper();
    runs_.clear();
    for (int e = u.colptr[k]; e < u.colptr[k + 1]; ++e) {
      if (runs_.empty() || u.rowind[e] != u.rowind[e - 1] + 1) runs_.emplace_back(e, e);
      ++runs_.back().second;
    }
    std::sort(runs_.begin(), runs_.end(),
              [&](const auto& a, const auto& b) { return u.rowind[a.first] < u.rowind[b.first]; });
    for (const auto& [begin, end] : runs_) {
      for (int e = begin; e < end; ++e) addToLower(u.rowind[e], static_cast<const T*>(u.nzval)[e]);
    }
  }

  void addToLower(int column, T value) {
    if (value != T(0)) plain_.lower.add(column, times(value, inversePivots_[column]));
  }

  int size_;
  std::vector<int> rowPositions_, columnPositions_;
  SuperMatrix l_{}, u_{};
  int status_ = 0;
  PlainFactors<T> plain_;
  std::vector<T> inversePivots_;
  std::vector<std::pair<int, int>> runs_;
};

}  // namespace

template <class T>
std::optional<PermutedFactors<T>> factorBySuperLu(const Rows<T>& matrix,
                                                  std::vector<int> positions) {
  return SuperLuRun<T>(matrix, std::move(positions)).factors();
}

template std::optional<PermutedFactors<double>> factorBySuperLu(const Rows<double>&,
                                                                std::vector<int>);
template std::optional<PermutedFactors<std::complex<double>>> factorBySuperLu(
    const Rows<std::complex<double>>&, std::vector<int>);

}  // namespace RBiCG::Details
