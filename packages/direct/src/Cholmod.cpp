#include "LocalFactors.hpp"

#include <cholmod.h>
#include <dlfcn.h>
#include <algorithm>
#include <array>

#include "Panels.hpp"

namespace RBiCG::Details {
namespace {

// CHOLMOD starts four OpenMP threads for each small loop, whatever the cores. On fewer free cores,
// that triples its time.
class NoOpenMpTeams {
 public:
  NoOpenMpTeams() {
    if (get_ == nullptr || set_ == nullptr) return;
    before_ = get_();
    set_(0);
  }

  ~NoOpenMpTeams() {
    if (before_ > 0) set_(before_);
  }

  NoOpenMpTeams(const NoOpenMpTeams&) = delete;
  NoOpenMpTeams& operator=(const NoOpenMpTeams&) = delete;

 private:
  int (*get_)() = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_active_levels"));
  void (*set_)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT,
                                                            "omp_set_max_active_levels"));
  int before_ = 0;
};

// The solves read the factor where CHOLMOD keeps it.
class CholmodFactors : public LocalFactors<double> {
 public:
  explicit CholmodFactors(const std::vector<int>& positions) : positions_(positions) {
    cholmod_start(&common_);
    common_.print = 0;
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.nmethods = 1;
    common_.method[0].ordering = CHOLMOD_GIVEN;
    common_.quick_return_if_not_posdef = 1;
    // Up to these widths, it merges panels at the price of more and more zeros. Its own defaults
    // leave so many panels that their calls cost a sixth of the time.
    constexpr std::array<std::size_t, 3> kMergedWidths{16, 32, 64};
    std::copy(kMergedWidths.begin(), kMergedWidths.end(), common_.nrelax);
    panels_.isSymmetric = true;
  }

  ~CholmodFactors() override {
    cholmod_free_factor(&factor_, &common_);
    cholmod_finish(&common_);
  }

  CholmodFactors(const CholmodFactors&) = delete;
  CholmodFactors& operator=(const CholmodFactors&) = delete;

  bool factor(const Rows<double>& matrix) override {
    if (factor_ == nullptr && !analyze(matrix)) return false;
    // A definite matrix has the sign of its diagonal.
    const double sign = std::copysign(1.0, matrix.values[triangle_.values.front()]);
    forEachRow("RBiCG::triangle", static_cast<int>(values_.size()),
               [sign, to = values_.data(), from = matrix.values.data(),
                sources = triangle_.values.data()](int e) { to[e] = sign * from[sources[e]]; });
    cholmod_sparse lower = viewOf(triangle_, values_, -1);
    double noShift[] = {0, 0};
    if (const NoOpenMpTeams alone;
        cholmod_super_numeric(&lower, nullptr, noShift, factor_, &common_) == 0 ||
        common_.status != CHOLMOD_OK)
      return false;

    panels_.lower.values = static_cast<double*>(factor_->x);
    panels_.middle.assign(positions_.size(), sign);
    panels_.invertBlocks();
    return true;
  }

  void solve(double* columns, int numPrimary, int numDual) override {
    panels_.solve(columns, numPrimary, numDual);
  }

  bool round() override { return panels_.round(); }

 private:
  // CHOLMOD reads our rows as columns.
  static cholmod_sparse viewOf(const Pattern& pattern, const std::vector<double>& values,
                               int triangle) {
    cholmod_sparse view{};
    view.nrow = view.ncol = pattern.numRows();
    view.nzmax = values.size();
    view.p = const_cast<int*>(pattern.starts.data());
    view.i = const_cast<int*>(pattern.columns.data());
    view.x = const_cast<double*>(values.data());
    view.stype = triangle;
    view.itype = CHOLMOD_INT;
    view.xtype = CHOLMOD_REAL;
    view.dtype = CHOLMOD_DOUBLE;
    view.packed = 1;
    return view;
  }

  bool analyze(const Rows<double>& matrix) {
    const int size = matrix.numRows();
    // An entry without a mirror is negligible, but must be in the analysis if it is factored.
    takeTriangle(matrix, identityPermutation(size));
    cholmod_sparse lower = viewOf(triangle_, values_, -1);
    std::vector<int> order = positionsIn(positions_, size);
    factor_ = cholmod_analyze_p(&lower, order.data(), nullptr, 0, &common_);
    if (factor_ == nullptr) return false;

    const auto* finalOrder = static_cast<const int*>(factor_->Perm);
    panels_.order.assign(finalOrder, finalOrder + size);
    takeTriangle(matrix, positionsIn(panels_.order, size));
    const auto *columns = static_cast<const int*>(factor_->super),
               *starts = static_cast<const int*>(factor_->pi),
               *rows = static_cast<const int*>(factor_->s);
    for (std::size_t s = 0; s < factor_->nsuper; ++s) {
      std::vector<int>& list = panels_.pattern.rows.columns;
      list.insert(list.end(), rows + starts[s], rows + starts[s + 1]);
      panels_.pattern.endPanel(columns[s + 1] - columns[s]);
    }

    factor_->xsize += PanelPattern::kPadding;
    if (cholmod_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, factor_, &common_) == 0) return false;
    adviseHugePages(factor_->x, factor_->xsize * sizeof(double));
    std::fill_n(static_cast<double*>(factor_->x) + panels_.pattern.firstValues.back(),
                PanelPattern::kPadding, 0.0);
    return !values_.empty() && triangle_.starts[1] > 0 && triangle_.columns[0] == 0;
  }

  // The lower triangle in that order, by sorted columns, so that a new matrix needs no permuting.
  void takeTriangle(const Rows<double>& matrix, const std::vector<int>& positions) {
    const auto forEachEntry = [&](const auto& visit) {
      for (int i = 0; i < matrix.numRows(); ++i) {
        for (int e = matrix.starts[i]; e < matrix.starts[i + 1] && matrix.columns[e] <= i; ++e) {
          const auto [column, row] = std::minmax(positions[i], positions[matrix.columns[e]]);
          visit(row, column, e);
        }
      }
    };
    SourceRows rows{{std::vector<int>(matrix.numRows() + 1), {}}, {}};
    forEachEntry([&](int row, int /*column*/, int /*entry*/) { ++rows.starts[row + 1]; });
    std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
    rows.columns = rows.values = std::vector<int>(rows.starts.back());
    std::vector<int> next = rows.starts;
    forEachEntry([&](int row, int column, int entry) {
      rows.columns[next[row]] = column;
      rows.values[next[row]++] = entry;
    });
    triangle_ = transposed(rows, matrix.numRows());
    values_.resize(triangle_.values.size());
  }

  std::vector<int> positions_;
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
  SourceRows triangle_;
  std::vector<double> values_;
  PanelFactors<double> panels_;
};

}  // namespace

std::unique_ptr<LocalFactors<double>> cholmodFactors(const std::vector<int>& positions) {
  return std::make_unique<CholmodFactors>(positions);
}

}  // namespace RBiCG::Details
