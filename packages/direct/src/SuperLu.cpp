#include "SuperLu.hpp"

#include <slu_ddefs.h>

#include <algorithm>
#include <array>
#include <complex>

#include "LocalFactors.hpp"
#include "Panels.hpp"

// Its header cannot stand beside the real one in every version of SuperLU.
extern "C" decltype(dgstrf) zgstrf;

namespace RBiCG::Details {
namespace {

// SuperLU takes columns, so it gets the transpose. Its L is then our U. The pattern must be
// symmetric, so that both triangles fit the same panels.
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

  // Returns false if a pivot was zero. `values` get the storage of L and U.
  bool copyTo(PanelFactors<T>& panels, std::array<std::vector<T>, 2>& values) const {
    if (status_ != 0 || rowPositions_ != columnPositions_) return false;
    panels.order = positionsIn(rowPositions_, size_);
    const PanelPattern& pattern = panels.pattern = patternOfPanels();
    for (int triangle = 0; triangle < (panels.isSymmetric ? 1 : 2); ++triangle) {
      values[triangle].clear();
      resizeLarge(values[triangle], pattern.firstValues.back() + PanelPattern::kPadding);
      (triangle == 0 ? panels.lower : panels.upper).values = values[triangle].data();
    }

    panels.middle.resize(size_);
    std::vector<int> placeOf(size_);
    for (int s = 0; s < pattern.numPanels(); ++s)
      copyPanel(s, panels, placeOf, values[panels.isSymmetric ? 0 : 1].data());
    if (!panels.isSymmetric && !copyTransposed(panels, values[0].data())) return false;
    panels.invertBlocks();
    return true;
  }

 private:
  static constexpr int kPanelSize = 1, kRelaxation = 2;  // What sp_ienv() is asked for.

  const SCformat& supernodes() const { return *static_cast<const SCformat*>(l_.Store); }
  const T* columnOf(int k) const {
    return static_cast<const T*>(supernodes().nzval) + supernodes().nzval_colptr[k];
  }

  PanelPattern patternOfPanels() const {
    const SCformat& nodes = supernodes();
    PanelPattern pattern;
    std::vector<int>& rows = pattern.rows.columns;
    for (int s = 0; s <= nodes.nsuper; ++s) {
      const int first = nodes.sup_to_col[s];
      rows.insert(rows.end(), nodes.rowind + nodes.rowind_colptr[first],
                  nodes.rowind + nodes.rowind_colptr[first + 1]);
      std::sort(rows.begin() + pattern.rows.starts.back(), rows.end());
      pattern.endPanel(nodes.sup_to_col[s + 1] - first);
    }
    return pattern;
  }

  void copyPanel(int s, PanelFactors<T>& panels, std::vector<int>& placeOf, T* values) const {
    const PanelPattern& pattern = panels.pattern;
    const int first = pattern.firstColumns[s], height = pattern.heightOf(s);
    const int* rows = supernodes().rowind + supernodes().rowind_colptr[first];
    for (int i = 0; i < height; ++i) placeOf[pattern.rowsOf(s)[i]] = i;
    T* target = values + pattern.firstValues[s];
    for (int j = 0; j < pattern.widthOf(s); ++j, target += height) {
      const T* column = columnOf(first + j);
      panels.middle[first + j] = T(1) / column[j];
      target[j] = 1;
      for (int i = j + 1; i < height; ++i) target[placeOf[rows[i]]] = column[i];
    }
  }

  // Column k of SuperLU's U is row k of our L, once it is divided by the pivots.
  bool copyTransposed(const PanelFactors<T>& panels, T* values) const {
    const PanelPattern& pattern = panels.pattern;
    const auto& upper = *static_cast<const NCformat*>(u_.Store);
    std::vector<int> places(pattern.numPanels());  // Of row k, in each panel.
    const auto put = [&](int k, int j, T value) {
      const int s = supernodes().col_to_sup[j], height = pattern.heightOf(s);
      int& place = places[s];
      while (place + 1 < height && pattern.rowsOf(s)[place] < k) ++place;
      if (pattern.rowsOf(s)[place] != k) return value == T(0);
      values[pattern.firstValues[s] +
             static_cast<std::size_t>(j - pattern.firstColumns[s]) * height + place] =
          times(value, panels.middle[j]);
      return true;
    };
    bool fits = true;
    for (int k = 0; k < size_; ++k) {
      for (int e = upper.colptr[k]; e < upper.colptr[k + 1]; ++e)
        fits &= put(k, upper.rowind[e], static_cast<const T*>(upper.nzval)[e]);
      const int first = pattern.firstColumns[supernodes().col_to_sup[k]];
      for (int j = first; j <= k; ++j) fits &= put(k, j, columnOf(k)[j - first]);
    }
    return fits;
  }

  int size_;
  std::vector<int> rowPositions_, columnPositions_;
  SuperMatrix l_{}, u_{};
  int status_ = 0;
};

template <class T>
class SuperLuFactors : public LocalFactors<T> {
 public:
  SuperLuFactors(const std::vector<int>& positions, bool isSymmetric) : positions_(positions) {
    panels_.isSymmetric = isSymmetric;
  }

  bool factor(const Rows<T>& matrix) override {
    if (sources_.empty()) {
      const Pattern transpose = transposedPattern(matrix, matrix.numRows(), [](int, int) {});
      static_cast<Pattern&>(padded_) =
          united(matrix, transpose, [&](int own, int /*mirror*/) { sources_.push_back(own); });
    }
    const bool isPadded = sources_.size() > matrix.values.size();
    padded_.values.resize(isPadded ? sources_.size() : 0);
    for (std::size_t e = 0; e < padded_.values.size(); ++e)
      padded_.values[e] = sources_[e] == kNoEntry ? T(0) : matrix.values[sources_[e]];
    return SuperLuRun<T>(isPadded ? padded_ : matrix, positions_).copyTo(panels_, values_);
  }

  void solve(T* columns, int numPrimary, int numDual) override {
    panels_.solve(columns, numPrimary, numDual);
  }

  bool round() override { return panels_.round(); }

  const PanelFactors<T>& panels() const { return panels_; }

 private:
  std::vector<int> positions_;
  Rows<T> padded_;  // With a zero for each entry that lacks its mirror.
  std::vector<int> sources_;
  std::array<std::vector<T>, 2> values_;
  PanelFactors<T> panels_;
};

}  // namespace

template <class T>
std::unique_ptr<LocalFactors<T>> superLuFactors(const std::vector<int>& positions,
                                                bool isSymmetric) {
  return std::make_unique<SuperLuFactors<T>>(positions, isSymmetric);
}

template <class T>
std::vector<T> pivotsBySuperLu(const Rows<T>& matrix) {
  SuperLuFactors<T> factors(identityPermutation(matrix.numRows()), true);
  std::vector<T> pivots = factors.factor(matrix) ? factors.panels().middle : std::vector<T>();
  for (T& pivot : pivots) pivot = T(1) / pivot;
  return pivots;
}

#define RBICG_INSTANTIATE(T)                                                               \
  template std::unique_ptr<LocalFactors<T>> superLuFactors(const std::vector<int>&, bool); \
  template std::vector<T> pivotsBySuperLu(const Rows<T>&);
RBICG_INSTANTIATE(double)
RBICG_INSTANTIATE(std::complex<double>)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
