#include "Mumps.hpp"

#include <cmumps_c.h>
#include <dmumps_c.h>
#include <smumps_c.h>
#include <zmumps_c.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <string>

#include "RBiCG_Collective.hpp"
#include "kernels/FlushedDenormals.hpp"
#include "kernels/Pack.hpp"
#include "kernels/PrivateRandomNumbers.hpp"
#include "kernels/Reductions.hpp"
#include "kernels/RootExchange.hpp"
#include "sparse/sweeps/PairedMatrix.hpp"

namespace RBiCG::Details {
namespace {

// The numbers of MUMPS's manual.
enum class Job { End = -2, Start = -1, Analyze = 1, Factor = 2, Solve = 3 };
enum Control {
  ErrorStream = 1,
  DiagnosticStream = 2,
  InfoStream = 3,
  PrintLevel = 4,
  Transversal = 6,
  OrderingMethod = 7,
  ScalingMethod = 8,
  SolvesWithA = 9,
  SymmetricOrdering = 12,
  AvoidsScalapack = 13,
  ExtraSpacePercent = 14,
  FindsNullPivots = 24
};
enum OrderingMethods { GivenOrder = 1, MinimumFill = 2, MinimumDegreeWithDenseRows = 6 };
enum Results {
  Status = 1,
  StatusDetail = 2,
  Flops = 1,
  NumFronts = 6,
  WorkspaceEntries = 8,
  MostMegabytes = 16,
  FactorEntries = 20,
  NullPivots = 28
};
constexpr int kGeneralSymmetric = 2;
constexpr double kMillion = 1e6;

// Counts that exceed an int are negative, and in millions.
double decodedCount(int count) { return count >= 0 ? count : -kMillion * count; }
bool isShortOfWorkspace(int status) { return status == -9 || status == -11; }
bool isShortOfBuffers(int status) {
  return status == -8 || status == -14 || status == -15 || status == -17 || status == -20;
}
bool isOutOfMemory(int status) {
  return status == -5 || status == -7 || status == -13 || status == -19;
}

template <class Stored, class Real, class Complex>
using RealOrComplex = std::conditional_t<std::is_floating_point_v<Stored>, Real, Complex>;

void callMumps(SMUMPS_STRUC_C& data) { smumps_c(&data); }
void callMumps(CMUMPS_STRUC_C& data) { cmumps_c(&data); }
void callMumps(DMUMPS_STRUC_C& data) { dmumps_c(&data); }
void callMumps(ZMUMPS_STRUC_C& data) { zmumps_c(&data); }

bool hasDenseRows(const Pattern& pattern) {
  // The bound that AMD uses, beyond which a row makes minimum-degree orders quadratic.
  constexpr double kDenseFactor = 10;
  const double dense = kDenseFactor * std::sqrt(pattern.numRows());
  std::vector<int> degree(pattern.numRows());
  for (int i = 0; i < pattern.numRows(); ++i) degree[i] = pattern.starts[i + 1] - pattern.starts[i];
  for (const int j : pattern.columns) ++degree[j];
  return std::any_of(degree.begin(), degree.end(), [&](int d) { return d > dense; });
}

template <class T, class Stored>
class MumpsIn : public Mumps<T> {
 public:
  MumpsIn(Teuchos::RCP<const Comm> comm, bool isSymmetric) : comm_(std::move(comm)) {
    data_.comm_fortran = static_cast<MUMPS_INT>(MPI_Comm_c2f(rawCommOf(*comm_)));
    data_.par = 1;
    data_.sym = isSymmetric ? kGeneralSymmetric : 0;
    require(Job::Start);
    for (const Control stream : {ErrorStream, DiagnosticStream, InfoStream}) set(stream, -1);
    // The matrix comes matched and scaled.
    for (const Control off : {PrintLevel, Transversal, ScalingMethod}) set(off, 0);
    // ScaLAPACK would stop at a null pivot in the last front.
    for (const Control on : {SymmetricOrdering, FindsNullPivots, AvoidsScalapack}) set(on, 1);
  }

  // The other ranks may never come, and the communicator may have been freed. To release its
  // memory, MUMPS needs neither.
  ~MumpsIn() override {
    int isFinalized = 0;
    MPI_Finalized(&isFinalized);
    if (isFinalized != 0) return;
    data_.comm_fortran = static_cast<MUMPS_INT>(MPI_Comm_c2f(MPI_COMM_SELF));
    run(Job::End);
  }
  MumpsIn(const MumpsIn&) = delete;
  MumpsIn& operator=(const MumpsIn&) = delete;

  void analyzePattern(const Pattern& pattern, const MumpsPlan& plan) {
    std::vector<MUMPS_INT> order;
    onRootRank(*comm_, [&] {
      forEachEntry(pattern, [&](int i, int e) {
        rows_.push_back(i + 1);
        columns_.push_back(pattern.columns[e] + 1);
      });
      // MUMPS refuses a matrix without entries, so it gets a zero.
      if (rows_.empty()) rows_ = columns_ = {1};
      if (plan.positions != nullptr) order.assign(plan.positions->begin(), plan.positions->end());
      for (MUMPS_INT& position : order) ++position;
      set(OrderingMethod, plan.positions != nullptr ? GivenOrder
                          : hasDenseRows(pattern)   ? MinimumDegreeWithDenseRows
                                                    : MinimumFill);
    });
    // KEEP(1), the size below which fronts are merged.
    if (plan.mergesFronts) data_.keep[0] = kLeastPivotsInFront;
    data_.n = pattern.numRows();
    data_.nnz = static_cast<MUMPS_INT8>(rows_.size());
    data_.irn = rows_.data();
    data_.jcn = columns_.data();
    data_.perm_in = order.data();
    require(Job::Analyze);
    data_.perm_in = nullptr;

    const double triangles = plan.isSymmetric ? 2 : 1;
    counts_ = fromRootRank(*comm_, FactorCounts{static_cast<double>(pattern.numRows()),
                                                static_cast<double>(pattern.columns.size()),
                                                triangles * decodedCount(result(FactorEntries)),
                                                triangles * data_.rinfog[Flops - 1],
                                                static_cast<double>(result(NumFronts)),
                                                plan.isSymmetric, !std::is_same_v<T, double>});
    workspaceEntries_ = decodedCount(data_.info[WorkspaceEntries - 1]);
    bytes_ = kMillion * result(MostMegabytes);
  }

  FactorCounts counts() const override { return counts_; }
  bool isSingle() const override { return kIsSingle; }
  double bytes() const override { return growth_ * bytes_; }
  bool hasFactors() const override { return workspace_ != nullptr; }
  int numNullPivots() const override { return result(NullPivots); }

  std::vector<int> positions() const override {
    std::vector<int> positions(data_.sym_perm, data_.sym_perm + data_.n);
    for (int& position : positions) --position;
    return positions;
  }

  void factor(const Rows<T>& matrix, const MemoryBudget& budget, double heldBytes) override {
    // Pivots that are put off make fronts larger than the analysis foresaw.
    constexpr int kMostEnlargements = 16;
    constexpr double kEnlargement = 1.6;
    onRootRank(*comm_, [&] {
      values_.resize(rows_.size());
      Stored* next = values_.data();
      forEachEntry(matrix, [&](int /*row*/, int e) { *next++ = Stored(matrix.values[e]); });
    });
    data_.a = reinterpret_cast<Number*>(values_.data());
    if (onAnyRank(*comm_, !workspace_)) allocateWorkspace();
    for (int tries = 0; run(Job::Factor) < 0; ++tries) {
      const int status = result(Status);
      if (tries == kMostEnlargements || !(isShortOfWorkspace(status) || isShortOfBuffers(status)))
        refuse();
      budget.require(heldBytes + kEnlargement * bytes(), "direct factors, with their pivoting,");
      growth_ *= kEnlargement;
      set(ExtraSpacePercent, 2 * data_.icntl[ExtraSpacePercent - 1]);
      allocateWorkspace();
    }
  }

  // MUMPS solves with the plain transpose, so the dual columns are conjugated around it. Each
  // column is brought near 1, for the range of single precision.
  void solve(T* columns, int numPrimary, int numDual) override {
    const std::size_t size = comm_->getRank() == 0 ? data_.n : 0;
    const int count = numPrimary + numDual;
    std::vector<double> units(count, 1.0);
    rhs_.resize(count * size);
    for (int j = 0; j < count; ++j) {
      const T* column = columns + j * size;
      if (kIsSingle) units[j] = unitOf(column, size);
      std::transform(column, column + size, rhs_.data() + j * size,
                     [isDual = j >= numPrimary, factor = 1 / units[j]](T value) {
                       return Stored(factor * (isDual ? conjugated(value) : value));
                     });
    }
    solveStored(rhs_.data(), counts_.isSymmetric ? count : numPrimary, false);
    if (!counts_.isSymmetric) solveStored(rhs_.data() + numPrimary * size, numDual, true);
    for (int j = 0; j < count; ++j) {
      const Stored* column = rhs_.data() + j * size;
      std::transform(column, column + size, columns + j * size,
                     [isDual = j >= numPrimary, unit = units[j]](Stored value) {
                       return unit * (isDual ? conjugated(T(value)) : T(value));
                     });
    }
  }

 private:
  static constexpr bool kIsSingle = !std::is_same_v<T, Stored>;
  using Data = std::conditional_t<kIsSingle, RealOrComplex<T, SMUMPS_STRUC_C, CMUMPS_STRUC_C>,
                                  RealOrComplex<T, DMUMPS_STRUC_C, ZMUMPS_STRUC_C>>;
  using Number = std::remove_pointer_t<decltype(Data::a)>;

  static double unitOf(const T* column, std::size_t size) {
    double largest = 0;
    for (std::size_t i = 0; i < size; ++i)
      largest = std::max({largest, std::abs(std::real(column[i])), std::abs(std::imag(column[i]))});
    return std::isnormal(largest) ? largest : 1;
  }

  void set(Control control, int value) { data_.icntl[control - 1] = value; }
  int result(Results which) const { return data_.infog[which - 1]; }

  int run(Job job) {
    const FlushedDenormals flushed(kIsSingle);
    const PrivateRandomNumbers random;
    data_.job = static_cast<int>(job);
    callMumps(data_);
    return result(Status);
  }

  [[noreturn]] void refuse() const {
    if (isOutOfMemory(result(Status))) throw MemoryError("direct factors ran out of memory");
    throw InputError("Direct: MUMPS failed with INFOG(1) = " + std::to_string(result(Status)) +
                     " and INFOG(2) = " + std::to_string(result(StatusDetail)));
  }

  void require(Job job) {
    if (run(job) < 0) refuse();
  }

  // visit(row, entry) for the entries that MUMPS gets.
  template <class Visit>
  void forEachEntry(const Pattern& pattern, const Visit& visit) const {
    for (int i = 0; i < pattern.numRows(); ++i) {
      for (int e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
        if (data_.sym == 0 || pattern.columns[e] <= i) visit(i, e);
      }
    }
  }

  // Ours is on huge pages and lasts over all factorizations, which saves a third of their time.
  void allocateWorkspace() {
    const double wanted = growth_ * workspaceEntries_ + 1;
    const double millions = std::ceil(wanted / kMillion);
    data_.lwk_user =
        static_cast<MUMPS_INT>(wanted < std::numeric_limits<int>::max() ? wanted : -millions);
    const auto entries = static_cast<std::size_t>(decodedCount(data_.lwk_user));
    workspace_.reset();
    failTogether(*comm_, [&] { workspace_.reset(new Number[entries]); });
    adviseHugePages(workspace_.get(), entries * sizeof(Number));
    data_.wk_user = workspace_.get();
  }

  void solveStored(Stored* first, int count, bool isTransposed) {
    if (count == 0) return;
    data_.rhs = reinterpret_cast<Number*>(first);
    data_.nrhs = count;
    data_.lrhs = data_.n;
    set(SolvesWithA, isTransposed ? 0 : 1);
    require(Job::Solve);
  }

  Teuchos::RCP<const Comm> comm_;
  Data data_{};
  FactorCounts counts_;
  double bytes_ = 0, workspaceEntries_ = 0;
  double growth_ = 1;  // Of the workspace, over what the analysis foresaw.
  std::vector<MUMPS_INT> rows_, columns_;
  std::vector<Stored> values_, rhs_;
  std::unique_ptr<Number[]> workspace_;
};

}  // namespace

template <class T>
std::unique_ptr<Mumps<T>> Mumps<T>::analyze(const Teuchos::RCP<const Comm>& comm,
                                            const Pattern& pattern, const MumpsPlan& plan) {
  const auto analyzeIn = [&](auto stored) -> std::unique_ptr<Mumps> {
    auto mumps = std::make_unique<MumpsIn<T, decltype(stored)>>(comm, plan.isSymmetric);
    mumps->analyzePattern(pattern, plan);
    return mumps;
  };
  if (plan.isSingle) return analyzeIn(SinglePrecision<T>());
  return analyzeIn(T());
}

template class Mumps<double>;
template class Mumps<std::complex<double>>;

}  // namespace RBiCG::Details
