#include "DirectSolver.hpp"

#include <limits>
#include <variant>

#include "Factorizer.hpp"
#include "RBiCG_HostColumns.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "kernels/Reductions.hpp"
#include "kernels/RootExchange.hpp"
#include "sparse/OwnRows.hpp"
#include "sparse/Structure.hpp"

namespace RBiCG::Details {
namespace {

// Brings the matrix and the vectors to rank 0, from where MUMPS spreads them as its tree requires.
template <class SC>
class GatheringSolver : public DirectSolver<SC> {
 public:
  using MV = MultiVector<SC>;
  using Complex = std::complex<double>;

  GatheringSolver(const Teuchos::RCP<const Map>& map, const DirectOptions& options)
      : map_(map),
        comm_(map->getComm()),
        options_(options),
        rows_(*comm_, localSize(*map)),
        factorizer_(std::in_place_type<Factorizer<SC>>, comm_, options.memoryLimit) {}

  void setMatrix(const CrsMatrix<SC>& matrix, bool maySingle) override {
    requireRoomFor(matrix);
    Rows<SC> whole = gathered(OwnRows<SC>(matrix, "Direct"));
    if constexpr (std::is_same_v<SC, double>) {
      // A real form has the same bytes as its complex vectors, and half of the arithmetic.
      std::optional<Rows<Complex>> complex;
      onRootRank(*comm_, [&] { complex = complexMatrixIn(whole); });
      if (fromRootRank(*comm_, complex.has_value())) {
        whole = {};
        return handOver(std::move(complex).value_or(Rows<Complex>()), maySingle);
      }
    }
    handOver(std::move(whole), maySingle);
  }

  void factor() override {
    std::visit([](auto& factorizer) { factorizer.factor(); }, factorizer_);
  }

  void round() override {
    std::visit([](auto& factorizer) { factorizer.round(); }, factorizer_);
  }

  void solve(const Belos::BySide<Belos::ApplyArguments<MV>>& arguments) override {
    const auto countOn = [&](Belos::SystemSide side) {
      return arguments[side].in != nullptr ? static_cast<int>(arguments[side].in->getNumVectors())
                                           : 0;
    };
    onRoot(arguments, [&](auto& factorizer, auto* columns) {
      factorizer.solve(columns, countOn(Belos::PrimarySide), countOn(Belos::DualSide));
    });
  }

  void multiplyByAdjoint(const MV& in, MV& out) override {
    onRoot({{{}, {&in, &out}}}, [&](auto& factorizer, auto* columns) {
      factorizer.multiplyByAdjoint(columns, static_cast<int>(in.getNumVectors()));
    });
  }

  bool isSingular() override {
    return std::visit([](auto& factorizer) { return factorizer.isSingular(); }, factorizer_);
  }
  bool isSingle() const override {
    return std::visit([](const auto& factorizer) { return factorizer.isSingle(); }, factorizer_);
  }
  DirectWork work() const override {
    return std::visit([](const auto& factorizer) { return factorizer.work(); }, factorizer_);
  }
  std::string description() const override {
    return std::visit([](const auto& factorizer) { return factorizer.description(); }, factorizer_);
  }
  int numAnalyses() const override { return numAnalyses_; }

 private:
  bool isRoot() const { return comm_->getRank() == 0; }

  void requireRoomFor(const CrsMatrix<SC>& matrix) {
    FactorCounts counts;
    counts.rows = static_cast<double>(matrix.getGlobalNumRows());
    counts.matrixEntries = static_cast<double>(matrix.getGlobalNumEntries());
    counts.isComplex = Teuchos::ScalarTraits<SC>::isComplex;
    if (counts.matrixEntries <= mostEntries_) return;
    // The graph for the order has each entry twice.
    if (2 * std::max(counts.matrixEntries, counts.rows) > std::numeric_limits<int>::max()) {
      throw MemoryError("direct factors take matrices of at most 2^30 entries");
    }
    MemoryBudget(comm_, options_.memoryLimit)
        .require(preparationBytes(counts), "the analysis for direct factors");
    mostEntries_ = counts.matrixEntries;
  }

  Rows<SC> gathered(OwnRows<SC> own) const {
    if (comm_->getSize() == 1) return std::move(static_cast<Rows<SC>&>(own));
    const int size = own.numRows();
    const RootExchange entries(*comm_, own.starts.back());
    Rows<SC> renumbered, whole;
    failTogether(*comm_, [&] {
      renumbered.reserve(own.columns.size());
      std::vector<std::pair<int, SC>> row;
      for (int i = 0; i < size; ++i) {
        for (int e = own.starts[i]; e < own.starts[i + 1]; ++e) {
          const int j = own.columns[e];
          const Unknown unknown = j < size ? Unknown{comm_->getRank(), j} : own.ghosts[j - size];
          row.emplace_back(rows_.startOf(unknown.rank) + unknown.index, own.values[e]);
        }
        appendSorted(row, renumbered);
      }
      for (int& start : renumbered.starts) start += entries.startOf(comm_->getRank());
      if (!isRoot()) return;
      whole.starts.resize(rows_.total() + 1);
      resizeLarge(whole.columns, entries.total());
      resizeLarge(whole.values, entries.total());
    });
    rows_.gather(renumbered.starts.data() + 1, whole.starts.data() + 1);
    entries.gather(renumbered.columns.data(), whole.columns.data());
    entries.gather(renumbered.values.data(), whole.values.data());
    return whole;
  }

  template <class T>
  void handOver(Rows<T> matrix, bool maySingle) {
    if (!std::holds_alternative<Factorizer<T>>(factorizer_)) {
      factorizer_.template emplace<Factorizer<T>>(comm_, options_.memoryLimit);
    }
    if (std::get<Factorizer<T>>(factorizer_).setMatrix(std::move(matrix), maySingle))
      ++numAnalyses_;
  }

  template <class T>
  T* columnsFor(const Factorizer<T>& /*factorizer*/) {
    return reinterpret_cast<T*>(columns_.data());
  }

  // work(factorizer, columns), with the primary columns and then the dual ones on rank 0.
  template <class Work>
  void onRoot(const Belos::BySide<Belos::ApplyArguments<MV>>& arguments, const Work& work) {
    const std::size_t length = isRoot() ? rows_.total() : 0;
    std::size_t count = 0;
    for (const auto& [in, out] : arguments) {
      if (in == nullptr) continue;
      const HostColumns<const SC> from(*in);
      if (from.length() != localSize(*map_) || out->getLocalLength() != in->getLocalLength() ||
          out->getNumVectors() != in->getNumVectors()) {
        throw std::invalid_argument("RBiCG::DirectFactors: the vectors do not fit the factors.");
      }
      columns_.resize(std::max(columns_.size(), (count + from.count()) * length));
      for (int j = 0; j < from.count(); ++j)
        rows_.gather(from[j], columns_.data() + length * count++);
    }
    std::visit([&](auto& factorizer) { work(factorizer, columnsFor(factorizer)); }, factorizer_);
    count = 0;
    for (const auto& [in, out] : arguments) {
      if (in == nullptr) continue;
      const HostColumns<SC> to(*out);
      for (int j = 0; j < to.count(); ++j) rows_.scatter(columns_.data() + length * count++, to[j]);
    }
  }

  Teuchos::RCP<const Map> map_;
  Teuchos::RCP<const Comm> comm_;
  DirectOptions options_;
  RootExchange rows_;
  std::variant<Factorizer<double>, Factorizer<Complex>> factorizer_;
  std::vector<SC> columns_;
  double mostEntries_ = -1;  // That are known to fit.
  int numAnalyses_ = 0;
};

}  // namespace

template <class SC>
std::unique_ptr<DirectSolver<SC>> makeDirectSolver(const Teuchos::RCP<const Map>& map,
                                                   const DirectOptions& options) {
  return std::make_unique<GatheringSolver<SC>>(map, options);
}

#define RBICG_INSTANTIATE(SC)                                                                 \
  template std::unique_ptr<DirectSolver<SC>> makeDirectSolver(const Teuchos::RCP<const Map>&, \
                                                              const DirectOptions&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
