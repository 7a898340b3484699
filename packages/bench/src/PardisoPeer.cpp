#include "Peers.hpp"

#include <dlfcn.h>
#include <RBiCG_HostColumns.hpp>
#include <algorithm>
#include <complex>
#include <cstdlib>

#include "RBiCG_Threads.hpp"

namespace RBiCG::Bench {
namespace {

// MKL is loaded when the benchmark runs, so that no build needs it. Its BLAS stays its own.
void* symbolInMkl(const char* name) {
  const char* path = std::getenv("MKL_RT");
  if (path == nullptr) return nullptr;
  static void* const library = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
  if (library == nullptr)
    throw InputError(std::string("MKL_RT names no library that loads: ") + path);
  return dlsym(library, name);
}

// One analysis for each pattern, one factorization for each matrix, and one triangle of a symmetric
// one.
template <class T>
class Pardiso : public Peer {
 public:
  using Peer::Peer;

  ~Pardiso() override {
    if (type_ != 0) run(Phase::Free);
  }

 private:
  enum class Phase { Free = -1, Analyze = 11, Factor = 22, Solve = 33 };
  // Entries of iparm, from 0.
  enum Option { RefinementSteps = 7, Transposition = 11, CountsFromZero = 34 };
  static constexpr bool kIsComplex = !std::is_same_v<T, double>;

  static bool isSymmetric(const Teuchos::RCP<CrsMatrix<double>>& part) {
    return part.is_null() || Workload{"", 0, {{{part}, {}, {}}}}.isSymmetric();
  }

  void convert(const MatrixParts& A) override {
    if (type_ == 0) start(isSymmetric(A.real) && isSymmetric(A.imaginary));
    const Rows real(*A.real), imaginary = A.imaginary.is_null() ? Rows() : Rows(*A.imaginary);
    Rows pattern;
    pattern.starts = {0};
    std::vector<T> values;
    for (int i = 0; i < real.size(); ++i) {
      for (int e = real.starts[i]; e < real.starts[i + 1]; ++e) {
        if (isSymmetric_ && real.columns[e] < i) continue;
        pattern.columns.push_back(real.columns[e]);
        values.push_back(real.values[e]);
        if constexpr (kIsComplex)
          values.back().imag(imaginary.values.empty() ? 0 : imaginary.values[e]);
      }
      pattern.starts.push_back(static_cast<int>(values.size()));
    }
    isNewPattern_ = !pattern_.hasPatternOf(pattern);
    isNewMatrix_ = isNewPattern_ || values != values_;
    pattern_ = std::move(pattern);
    values_ = std::move(values);
  }

  void start(bool isSymmetric) {
    constexpr int kDefinite = 2, kComplexSymmetric = 6, kGeneral = 11, kComplexGeneral = 13;
    isSymmetric_ = isSymmetric;
    type_ = isSymmetric ? (kIsComplex ? kComplexSymmetric : kDefinite)
                        : (kIsComplex ? kComplexGeneral : kGeneral);
    reinterpret_cast<void (*)(int)>(symbolInMkl("MKL_Set_Num_Threads"))(numThreads());
    reinterpret_cast<void (*)(void*, const int*, int*)>(symbolInMkl("pardisoinit"))(
        handle_.data(), &type_, options_.data());
    options_[RefinementSteps] = 0;  // Unless it has perturbed a pivot.
    options_[CountsFromZero] = 1;
  }

  int run(Phase phase, int numColumns = 1, T* rhs = nullptr, T* solutions = nullptr) {
    using Int = const int*;
    using Call = void (*)(void*, Int, Int, Int, Int, Int, const void*, Int, Int, int*, Int, int*,
                          Int, void*, void*, int*);
    const int one = 1, silent = 0, size = pattern_.size(), number = static_cast<int>(phase);
    int error = 0;
    reinterpret_cast<Call>(symbolInMkl("pardiso"))(
        handle_.data(), &one, &one, &type_, &number, &size, values_.data(), pattern_.starts.data(),
        pattern_.columns.data(), nullptr, &numColumns, options_.data(), &silent, rhs, solutions,
        &error);
    return error;
  }

  void setUp(bool /*renews*/) override {
    options_[Transposition] = 0;
    if ((isNewPattern_ && run(Phase::Analyze) != 0) || (isNewMatrix_ && run(Phase::Factor) != 0))
      throw std::runtime_error("PARDISO cannot factor the matrix");
  }

  bool solveTogether(const System& system) override {
    return isSymmetric_ && solveFor({{system.b, system.x, false}, {system.c, system.y, true}});
  }

  std::optional<int> solveSide(Belos::SystemSide side, const VectorParts& x,
                               const VectorParts& b) override {
    constexpr int kPlainTranspose = 2;
    options_[Transposition] = side == Belos::DualSide ? kPlainTranspose : 0;
    return solveFor({{b, x, side == Belos::DualSide}}) ? std::optional(b.count()) : std::nullopt;
  }

  struct Columns {
    VectorParts rhs, solutions;
    bool isConjugated;
  };

  // visit(entry of a part, the same number in `numbers`, its sign there)
  template <class Visit>
  static void forEachNumber(const VectorParts& parts, bool isConjugated, T* numbers,
                            const Visit& visit) {
    for (int part = 0; part < (parts.count() == 0 ? 0 : parts.isComplex() ? 2 : 1); ++part) {
      const HostColumns<double> columns(part == 0 ? *parts.real : *parts.imaginary);
      T* next = numbers;
      for (int j = 0; j < columns.count(); ++j) {
        for (int i = 0; i < columns.length(); ++i)
          visit(columns[j][i], reinterpret_cast<double*>(next++)[part],
                part == 1 && isConjugated ? -1 : 1);
      }
    }
  }

  bool solveFor(const std::vector<Columns>& sides) {
    const std::size_t size = pattern_.size();
    int count = 0;
    for (const Columns& side : sides) {
      rhs_.resize(count * size);
      rhs_.resize((count + side.rhs.count()) * size);
      forEachNumber(side.rhs, side.isConjugated, rhs_.data() + count * size,
                    [](double given, double& own, int sign) { own = sign * given; });
      count += side.rhs.count();
    }
    solutions_.resize(rhs_.size());
    if (run(Phase::Solve, count, rhs_.data(), solutions_.data()) != 0) return false;
    T* next = solutions_.data();
    for (const Columns& side : sides) {
      forEachNumber(side.solutions, side.isConjugated, next,
                    [](double& given, double own, int sign) { given = sign * own; });
      next += side.rhs.count() * size;
    }
    return true;
  }

  std::array<void*, 64> handle_{};
  std::array<int, 64> options_{};
  int type_ = 0;
  bool isSymmetric_ = false, isNewPattern_ = true, isNewMatrix_ = true;
  Rows pattern_;
  std::vector<T> values_, rhs_, solutions_;
};

}  // namespace

std::unique_ptr<PartsSolver> createPardiso(const Teuchos::ParameterList& params,
                                           const Workload& workload, bool isComplex) {
  if (symbolInMkl("pardiso") == nullptr) return nullptr;
  if (isComplex) return std::make_unique<Pardiso<std::complex<double>>>(params, workload);
  return std::make_unique<Pardiso<double>>(params, workload);
}

}  // namespace RBiCG::Bench
