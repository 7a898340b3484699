#include "RBiCG_Multigrid.hpp"

#include <algorithm>
#include <utility>
#include <variant>

#include "FinestRows.hpp"
#include "Hierarchy.hpp"
#include "kernels/PrivateRandomNumbers.hpp"
#include "preconditioner/Arguments.hpp"
#include "preconditioner/OneSidedPair.hpp"
#include "sparse/OwnRows.hpp"

#ifdef HAVE_TPETRACORE_MPI
#include <mpi.h>
#endif

namespace RBiCG {
namespace {

using Details::CoarseLevels;
using Details::DistributedRows;
using Details::Hierarchy;
using Details::LevelSource;
using Library = MultigridOptions::Coarsening;

#ifdef RBICG_HAVE_HYPRE
constexpr bool kHasHypre = true;
#else
constexpr bool kHasHypre = false;
#endif
#ifdef RBICG_HAVE_MUELU
constexpr bool kHasMueLu = true;
#else
constexpr bool kHasMueLu = false;
#endif

}  // namespace

template <class SC>
class Multigrid<SC>::Cycles : public Details::SidedOperator<SC> {
 public:
  using typename Details::SidedOperator<SC>::Pair;
  using Complex = std::complex<double>;

  explicit Cycles(const MultigridOptions& options) : options_(Details::withUsersTuning(options)) {}

  void build(const CrsMatrix<SC>& given, bool keepsTransfers) {
    const Belos::Details::MaskedTraps masked;
    const Details::PrivateRandomNumbers random;
    auto before = std::exchange(hierarchy_, {});
    const auto matrix = Details::withRowsOnDomain(given, "Multigrid");
    const auto oldMap = std::exchange(map_, matrix->getDomainMap());
    if (!keepsTransfers || oldMap.is_null() || !oldMap->isSameAs(*map_)) before = {};
    Details::OwnRows<SC> rows(*matrix, "Multigrid");
    if constexpr (std::is_same_v<SC, double>) {
      // A real form has the same bytes as its complex vectors.
      auto complex = Details::complexRowsIn(*map_->getComm(), rows);
      if (complex && isMeantAsComplex(*complex)) {
        static_cast<DistributedRows<SC>&>(rows) = {};
        return buildAs<Complex>(std::move(*complex), matrix, std::move(before));
      }
    }
    buildAs<SC>(std::move(rows), matrix, std::move(before));
  }

  /// visit(hierarchy), or `absent` before the first matrix.
  template <class Result, class Visit>
  Result ask(Result absent, const Visit& visit) const {
    return std::visit(
        [&](const auto& hierarchy) -> Result { return hierarchy ? visit(*hierarchy) : absent; },
        hierarchy_);
  }
  const std::string& origin() const { return origin_; }

  Teuchos::RCP<const Map> getDomainMap() const override {
    if (!ask(false, [](const auto& /*hierarchy*/) { return true; }))
      throw std::logic_error("RBiCG::Multigrid: call compute() first.");
    return map_;
  }

  void applyToSides(const typename Pair::Arguments& arguments) const override {
    const int length = localSize(*getDomainMap());
    const auto applyWith = [&](const auto& hierarchy) {
      if (auto* portable = hierarchy->portableCycle())
        return applyAs<false>(*portable, arguments, length);
      applyAs<true>(hierarchy->cycle(), arguments, length);
    };
    std::visit(applyWith, hierarchy_);
  }

  PreconditionerCosts costs() const {
    return ask(PreconditionerCosts(), [&](const auto& hierarchy) {
      const double size = std::max<double>(map_->getGlobalNumElements(), 1);
      return Details::multigridCosts(hierarchy.counts(), sizeof(hierarchy.cycle().rowFactors[0]),
                                     sizeof(SC) * size);
    });
  }

  double applyCost() const override { return costs().apply; }

  Teuchos::RCP<Pair> fuseAlone(const Operator<SC>& A, bool isLeft) const override {
    return Details::OneSidedPair<SC>::of(A, *this, isLeft, &inverse_);
  }

 private:
  struct AsInverse : Details::RoughInverse<SC> {
    explicit AsInverse(const Cycles& cycles) : Details::RoughInverse<SC>(cycles), cycles(cycles) {}
    bool hasMetNullSpace() const override {
      return cycles.ask(false, [](const auto& hierarchy) { return hierarchy.isSingular(); });
    }

    const Cycles& cycles;
  };

  using AnyHierarchy =
      std::variant<std::unique_ptr<Hierarchy<double>>, std::unique_ptr<Hierarchy<Complex>>>;

  template <bool IsOnHost, template <class> class AnyCycle, class T>
  static void applyAs(AnyCycle<T>& cycle, const typename Pair::Arguments& arguments, int length) {
    Details::forEachLaneSet<SC, IsOnHost>(
        arguments, length, "RBiCG::Multigrid", [&](const auto& lanes) {
          Details::LaneVectors<T> same{lanes};
          for (int lane = 0; lane < lanes.width; ++lane) {
            same.in[lane] = reinterpret_cast<const T*>(lanes.in[lane]);
            same.out[lane] = reinterpret_cast<T*>(lanes.out[lane]);
          }
          cycle.apply(same);
        });
  }

  // Two real equations can look the same. The sizes of what the user has given tell, if any.
  bool isMeantAsComplex(const DistributedRows<Complex>& rows) const {
    const Comm& comm = *map_->getComm();
    const Tpetra::global_size_t size = map_->getGlobalNumElements();
    const auto blockSize = static_cast<std::size_t>(std::max(options_.blockSize, 1));
    if (!options_.levels.is_null()) {
      const auto& transfers = options_.levels->transfers;
      return !onAnyRank(comm, !transfers.empty() && !transfers[0].prolongation.is_null() &&
                                  transfers[0].prolongation->getGlobalNumRows() == size);
    }
    if (!options_.nearNullSpace.is_null()) return options_.nearNullSpace->getGlobalLength() != size;
    if (!options_.coordinates.is_null()) {
      const Tpetra::global_size_t length = options_.coordinates->getGlobalLength();
      return length > 0 && size / 2 % length == 0 && length * blockSize != size;
    }
    if (onAnyRank(comm, rows.numRows() % blockSize != 0)) return false;
    return blockSize % 2 == 1 ||
           onAnyRank(comm, std::any_of(rows.values.begin(), rows.values.end(),
                                       [](Complex value) { return value.imag() != 0; }));
  }

  template <class T>
  void buildAs(DistributedRows<T> rows, const Teuchos::RCP<const CrsMatrix<SC>>& matrix,
               AnyHierarchy before) {
    const bool isUsers = !options_.levels.is_null() || options_.mueLu.numParams() > 0;
    auto rowFactors =
        Details::prepareFinestRows(*map_, rows, !isUsers || !std::is_same_v<T, double>);
    auto* same = std::get_if<std::unique_ptr<Hierarchy<T>>>(&before);
    LevelSource source{same != nullptr && *same != nullptr ? (*same)->takeTransfers()
                                                           : CoarseLevels()};
    before = {};
    if (source.ready.empty()) source = newSourceFor(rows, matrix);
    source.isUsers = isUsers;
    hierarchy_ = std::make_unique<Hierarchy<T>>(map_->getComm(), options_, std::move(rows),
                                                std::move(rowFactors), std::move(source));
  }

  Library libraryFor(const Details::Nodes& nodes) const {
    const bool hasList = options_.mueLu.numParams() > 0;
    if (options_.coarsening != Library::Auto) return options_.coarsening;
    const bool prefersMueLu = nodes.isSystem() || !isAvailable(Library::Hypre);
    return hasList || (prefersMueLu && isAvailable(Library::MueLu)) ? Library::MueLu
                                                                    : Library::Hypre;
  }

  template <class T>
  LevelSource newSourceFor(const DistributedRows<T>& rows,
                           const Teuchos::RCP<const CrsMatrix<SC>>& matrix) {
    const auto comm = map_->getComm();
    if (!options_.levels.is_null()) {
      origin_ = "given";
      return {Details::coarseLevelsIn(*options_.levels,
                                      std::is_same_v<T, SC> ? map_ : nodeMapOf(*map_, 2))};
    }
    const Details::Nodes nodes(
        options_, *comm, rows.numRows(),
        options_.mueLu.numParams() > 0 ? 1 : Details::blockSizeShownBy(*comm, rows));
    const Library library = libraryFor(nodes);
    origin_ = library == Library::Hypre ? "hypre" : "MueLu";
    if (!isAvailable(library))
      throw InputError("Multigrid: this needs an RBiCG that was built with " + origin_ +
                       ", and MPI");
    if constexpr (kHasHypre) {
      if (library == Library::Hypre) {
        return {{}, [this, comm, nodes](const DistributedRows<double>& level, bool isFinest) {
                  return Details::coarsenWithHypre(comm, level, options_,
                                                   isFinest ? &nodes : nullptr);
                }};
      }
    }
    if constexpr (kHasMueLu) {
      // A user's list may hold data on the user's own map.
      if constexpr (std::is_same_v<T, double>) {
        if (options_.mueLu.numParams() > 0)
          return {Details::coarsenWithMueLu(matrix, options_, nodes)};
      }
      return {Details::coarsenWithMueLu(Details::partsOf(comm, Details::realPartOf(rows)).real,
                                        options_, nodes)};
    }
    return {};
  }

  MultigridOptions options_;
  Teuchos::RCP<const Map> map_;
  AnyHierarchy hierarchy_;
  std::string origin_;
  mutable AsInverse inverse_{*this};
};

template <class SC>
bool Multigrid<SC>::isAvailable(Library coarsening) {
  int isRunning = 0;
#ifdef HAVE_TPETRACORE_MPI
  MPI_Initialized(&isRunning);
#endif
  return isRunning != 0 && ((kHasHypre && coarsening != Library::MueLu) ||
                            (kHasMueLu && coarsening != Library::Hypre));
}

template <class SC>
Multigrid<SC>::Multigrid(const Teuchos::ParameterList& params)
    : Multigrid(Belos::Details::readOptions(MultigridOptions(), params, "Multigrid")) {}

template <class SC>
Multigrid<SC>::Multigrid(const MultigridOptions& options)
    : cycles_(Teuchos::rcp(new Cycles(options))) {}

template <class SC>
Multigrid<SC>::~Multigrid() = default;

template <class SC>
void Multigrid<SC>::compute(const CrsMatrix<SC>& matrix) {
  cycles_->build(matrix, false);
}

template <class SC>
void Multigrid<SC>::update(const CrsMatrix<SC>& matrix) {
  cycles_->build(matrix, true);
}

template <class SC>
Teuchos::RCP<const Operator<SC>> Multigrid<SC>::left() const {
  return cycles_;
}

template <class SC>
PreconditionerCosts Multigrid<SC>::costs() const {
  return cycles_->costs();
}

template <class SC>
std::vector<GlobalIndex> Multigrid<SC>::levelSizes() const {
  return cycles_->ask(std::vector<GlobalIndex>(), [](const auto& hierarchy) {
    std::vector<GlobalIndex> sizes;
    for (const auto& level : hierarchy.cycle().levels) sizes.push_back(level.globalSize);
    return sizes;
  });
}

template <class SC>
std::string Multigrid<SC>::description() const {
  return cycles_->ask(std::string("no levels"), [&](const auto& hierarchy) {
    const auto& levels = hierarchy.cycle().levels;
    std::string text = cycles_->origin() + ", " + std::to_string(levels.size()) +
                       (levels.size() == 1 ? " level" : " levels");
    if (hierarchy.cycle().numVisits > 1) text += ", W-cycle";
    for (const auto& level : levels) {
      const std::string name = level.smoother ? ", " + level.smoother->name() : "";
      if (text.find(name) == std::string::npos) text += name;
    }
    return text;
  });
}

RBICG_INSTANTIATE_CLASS(Multigrid)

}  // namespace RBiCG
