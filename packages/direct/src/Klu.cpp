#include "LocalFactors.hpp"

#include <klu.h>
#include <algorithm>
#include <complex>

namespace RBiCG::Details {
namespace {

// KLU takes columns, so it factors the transpose. Later matrices get the pivots of the first, which
// spares them all work on the pattern.
template <class T>
class KluFactors : public LocalFactors<T> {
 public:
  explicit KluFactors(const std::vector<int>& positions)
      : order_(positionsIn(positions, static_cast<int>(positions.size()))) {
    klu_defaults(&common_);
    common_.btf = 0;
    common_.scale = -1;  // The matrix comes scaled and checked.
    // MUMPS's threshold. KLU's own loses too many digits on saddle points.
    constexpr double kLeastPivotInColumn = 0.01;
    common_.tol = kLeastPivotInColumn;
  }

  ~KluFactors() override {
    klu_free_numeric(&numeric_, &common_);
    klu_free_symbolic(&symbolic_, &common_);
  }

  KluFactors(const KluFactors&) = delete;
  KluFactors& operator=(const KluFactors&) = delete;

  bool factor(const Rows<T>& matrix) override {
    int* starts = const_cast<int*>(matrix.starts.data());
    int* columns = const_cast<int*>(matrix.columns.data());
    auto* values = reinterpret_cast<double*>(const_cast<T*>(matrix.values.data()));
    if (symbolic_ == nullptr)
      symbolic_ =
          klu_analyze_given(size(), starts, columns, order_.data(), order_.data(), &common_);
    hasOldPivots_ = numeric_ != nullptr;
    if (hasOldPivots_) {
      return (kIsReal ? klu_refactor : klu_z_refactor)(starts, columns, values, symbolic_, numeric_,
                                                       &common_) != 0;
    }
    numeric_ = (kIsReal ? klu_factor : klu_z_factor)(starts, columns, values, symbolic_, &common_);
    return numeric_ != nullptr;
  }

  bool forgetPivots() override {
    klu_free_numeric(&numeric_, &common_);
    return hasOldPivots_;
  }

  void solve(T* columns, int numPrimary, int numDual) override {
    auto* primary = reinterpret_cast<double*>(columns);
    T* dual = columns + static_cast<std::size_t>(numPrimary) * size();
    if constexpr (kIsReal) {
      klu_tsolve(symbolic_, numeric_, size(), numPrimary, primary, &common_);
      klu_solve(symbolic_, numeric_, size(), numDual, dual, &common_);
    } else {
      const auto conjugateDual = [&] {
        std::transform(dual, dual + static_cast<std::size_t>(numDual) * size(), dual,
                       [](T value) { return std::conj(value); });
      };
      klu_z_tsolve(symbolic_, numeric_, size(), numPrimary, primary, 0, &common_);
      conjugateDual();
      klu_z_solve(symbolic_, numeric_, size(), numDual, reinterpret_cast<double*>(dual), &common_);
      conjugateDual();
    }
  }

 private:
  static constexpr bool kIsReal = std::is_same_v<T, double>;

  int size() const { return static_cast<int>(order_.size()); }

  std::vector<int> order_;
  klu_common common_{};
  klu_symbolic* symbolic_ = nullptr;
  klu_numeric* numeric_ = nullptr;
  bool hasOldPivots_ = false;
};

}  // namespace

template <class T>
std::unique_ptr<LocalFactors<T>> kluFactors(const std::vector<int>& positions) {
  return std::make_unique<KluFactors<T>>(positions);
}

template std::unique_ptr<LocalFactors<double>> kluFactors(const std::vector<int>&);
template std::unique_ptr<LocalFactors<std::complex<double>>> kluFactors(const std::vector<int>&);

}  // namespace RBiCG::Details
