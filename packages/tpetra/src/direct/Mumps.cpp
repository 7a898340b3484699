#include "direct/Mumps.hpp"

#include <dmumps_c.h>
#include <zmumps_c.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <string>

#include "RBiCG_Collective.hpp"
#include "direct/RootExchange.hpp"
#include "kernels/Pack.hpp"
#include "preconditioner/Reductions.hpp"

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

}  // namespace

template <class T>
struct Mumps<T>::Instance {
  using Data = std::conditional_t<std::is_same_v<T, double>, DMUMPS_STRUC_C, ZMUMPS_STRUC_C>;
  using Number = std::remove_pointer_t<decltype(Data::a)>;

  Instance(Teuchos::RCP<const Comm> ranks, bool isSymmetric) : comm(std::move(ranks)) {
    data.comm_fortran = static_cast<MUMPS_INT>(MPI_Comm_c2f(rawCommOf(*comm)));
    data.par = 1;
    data.sym = isSymmetric ? kGeneralSymmetric : 0;
    require(Job::Start);
    for (const Control stream : {ErrorStream, DiagnosticStream, InfoStream}) set(stream, -1);
    // The matrix comes matched and scaled.
    for (const Control off : {PrintLevel, Transversal, ScalingMethod}) set(off, 0);
    // ScaLAPACK would stop at a null pivot in the last front.
    for (const Control on : {SymmetricOrdering, FindsNullPivots, AvoidsScalapack}) set(on, 1);
  }

  ~Instance() {
    int isFinalized = 0;
    MPI_Finalized(&isFinalized);
    if (isFinalized == 0) run(Job::End);
  }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  void set(Control control, int value) { data.icntl[control - 1] = value; }
  int result(Results which) const { return data.infog[which - 1]; }

  int run(Job job) {
    data.job = static_cast<int>(job);
    callMumps(data);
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
        if (data.sym == 0 || pattern.columns[e] <= i) visit(i, e);
      }
    }
  }

  // Ours is on huge pages and lasts over all factorizations, which saves a third of their time.
  void allocateWorkspace() {
    const double wanted = growth * workspaceEntries + 1;
    const double millions = std::ceil(wanted / kMillion);
    data.lwk_user =
        static_cast<MUMPS_INT>(wanted < std::numeric_limits<int>::max() ? wanted : -millions);
    const auto entries = static_cast<std::size_t>(decodedCount(data.lwk_user));
    workspace.reset();
    failTogether(*comm, [&] { workspace.reset(new Number[entries]); });
    adviseHugePages(workspace.get(), entries * sizeof(T));
    data.wk_user = workspace.get();
  }

  void solve(T* first, int count, bool isTransposed) {
    if (count == 0) return;
    data.rhs = reinterpret_cast<Number*>(first);
    data.nrhs = count;
    data.lrhs = data.n;
    set(SolvesWithA, isTransposed ? 0 : 1);
    require(Job::Solve);
  }

  Teuchos::RCP<const Comm> comm;
  Data data{};
  FactorCounts counts;
  double bytes = 0, workspaceEntries = 0;
  double growth = 1;  // Of the workspace, over what the analysis foresaw.
  std::vector<MUMPS_INT> rows, columns;
  std::vector<T> values;
  std::unique_ptr<Number[]> workspace;
};

template <class T>
Mumps<T>::Mumps(Teuchos::RCP<const Comm> comm, const Pattern& pattern, bool isSymmetric,
                const std::vector<int>* positions, bool mergesFronts)
    : instance_(std::make_unique<Instance>(std::move(comm), isSymmetric)) {
  Instance& mumps = *instance_;
  std::vector<MUMPS_INT> order;
  onRootRank(*mumps.comm, [&] {
    mumps.forEachEntry(pattern, [&](int i, int e) {
      mumps.rows.push_back(i + 1);
      mumps.columns.push_back(pattern.columns[e] + 1);
    });
    if (positions != nullptr) order.assign(positions->begin(), positions->end());
    for (MUMPS_INT& position : order) ++position;
    mumps.set(OrderingMethod, positions != nullptr    ? GivenOrder
                              : hasDenseRows(pattern) ? MinimumDegreeWithDenseRows
                                                      : MinimumFill);
  });
  // KEEP(1), the size below which fronts are merged. This halves a solve on a 2D mesh.
  constexpr int kLeastPivotsInFront = 12;
  if (mergesFronts) mumps.data.keep[0] = kLeastPivotsInFront;
  mumps.data.n = pattern.numRows();
  mumps.data.nnz = static_cast<MUMPS_INT8>(mumps.rows.size());
  mumps.data.irn = mumps.rows.data();
  mumps.data.jcn = mumps.columns.data();
  mumps.data.perm_in = order.data();
  mumps.require(Job::Analyze);
  mumps.data.perm_in = nullptr;

  const double triangles = isSymmetric ? 2 : 1;
  mumps.counts =
      fromRootRank(*mumps.comm, FactorCounts{static_cast<double>(pattern.numRows()),
                                             static_cast<double>(pattern.columns.size()),
                                             triangles * decodedCount(mumps.result(FactorEntries)),
                                             triangles * mumps.data.rinfog[Flops - 1],
                                             static_cast<double>(mumps.result(NumFronts)),
                                             isSymmetric, !std::is_same_v<T, double>});
  mumps.workspaceEntries = decodedCount(mumps.data.info[WorkspaceEntries - 1]);
  mumps.bytes = kMillion * mumps.result(MostMegabytes);
}

template <class T>
Mumps<T>::~Mumps() = default;

template <class T>
FactorCounts Mumps<T>::counts() const {
  return instance_->counts;
}

template <class T>
double Mumps<T>::bytes() const {
  return instance_->growth * instance_->bytes;
}

template <class T>
std::vector<int> Mumps<T>::positions() const {
  const auto& data = instance_->data;
  std::vector<int> result(data.sym_perm, data.sym_perm + data.n);
  for (int& position : result) --position;
  return result;
}

template <class T>
void Mumps<T>::factor(const Rows<T>& matrix, const MemoryBudget& budget, double heldBytes) {
  // Pivots that are put off make fronts larger than the analysis foresaw.
  constexpr int kMostEnlargements = 16;
  constexpr double kEnlargement = 1.6;
  Instance& mumps = *instance_;
  onRootRank(*mumps.comm, [&] {
    mumps.values.resize(mumps.rows.size());
    T* next = mumps.values.data();
    mumps.forEachEntry(matrix, [&](int /*row*/, int e) { *next++ = matrix.values[e]; });
  });
  mumps.data.a = reinterpret_cast<typename Instance::Number*>(mumps.values.data());
  if (onAnyRank(*mumps.comm, !mumps.workspace)) mumps.allocateWorkspace();
  for (int tries = 0; mumps.run(Job::Factor) < 0; ++tries) {
    const int status = mumps.result(Status);
    if (tries == kMostEnlargements || !(isShortOfWorkspace(status) || isShortOfBuffers(status)))
      mumps.refuse();
    budget.require(heldBytes + kEnlargement * bytes(), "direct factors, with their pivoting,");
    mumps.growth *= kEnlargement;
    mumps.set(ExtraSpacePercent, 2 * mumps.data.icntl[ExtraSpacePercent - 1]);
    mumps.allocateWorkspace();
  }
}

template <class T>
int Mumps<T>::numNullPivots() const {
  return instance_->result(NullPivots);
}

// MUMPS solves with the plain transpose, so the dual columns are conjugated around it.
template <class T>
void Mumps<T>::solve(T* columns, int numPrimary, int numDual) {
  Instance& mumps = *instance_;
  const std::size_t size = mumps.comm->getRank() == 0 ? mumps.data.n : 0;
  T* dual = columns + numPrimary * size;
  const auto conjugateDual = [&] {
    std::transform(dual, dual + numDual * size, dual, [](T value) { return conjugated(value); });
  };
  conjugateDual();
  if (mumps.counts.isSymmetric) {
    mumps.solve(columns, numPrimary + numDual, false);
  } else {
    mumps.solve(columns, numPrimary, false);
    mumps.solve(dual, numDual, true);
  }
  conjugateDual();
}

template class Mumps<double>;
template class Mumps<std::complex<double>>;

}  // namespace RBiCG::Details
