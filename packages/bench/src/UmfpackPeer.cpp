#include <umfpack.h>

#include <RBiCG_HostColumns.hpp>
#include <RBiCG_Stopwatch.hpp>
#include <optional>

#include "Peers.hpp"

namespace RBiCG::Bench {
namespace {

// One analysis for each pattern, one factorization for each matrix, and no refinement. UMFPACK
// reads columns, so it sees the transpose.
class Umfpack : public Peer {
 public:
  explicit Umfpack(const Teuchos::ParameterList& params) : Peer(params) {
    umfpack_di_defaults(control_);
    control_[UMFPACK_IRSTEP] = 0;
    control_[UMFPACK_ORDERING] =
        setting<std::string>("Ordering") == "METIS" ? UMFPACK_ORDERING_METIS : UMFPACK_ORDERING_AMD;
  }

  ~Umfpack() override {
    umfpack_di_free_numeric(&numeric_);
    umfpack_di_free_symbolic(&symbolic_);
  }

  SystemResult solve(const System& system) override {
    SystemResult result;
    const Stopwatch setup;
    bool works = factor(Rows(*system.A.real));
    result.setupSeconds = setup.seconds();
    works = works && substitute(UMFPACK_At, system.x, system.b) &&
            (system.c.count() == 0 || substitute(UMFPACK_A, system.y, system.c));
    result.status = works ? Belos::SolveStatus::Converged : Belos::SolveStatus::Breakdown;
    return result;
  }

 private:
  bool factor(Rows next) {
    const bool isSamePattern = rows_ && rows_->hasPatternOf(next);
    if (isSamePattern && rows_->values == next.values) return numeric_ != nullptr;
    const Rows& rows = rows_.emplace(std::move(next));
    umfpack_di_free_numeric(&numeric_);
    if (!isSamePattern) {
      umfpack_di_free_symbolic(&symbolic_);
      umfpack_di_symbolic(rows.size(), rows.size(), rows.starts.data(), rows.columns.data(),
                          rows.values.data(), &symbolic_, control_, nullptr);
    }
    return umfpack_di_numeric(rows.starts.data(), rows.columns.data(), rows.values.data(),
                              symbolic_, &numeric_, control_, nullptr) == UMFPACK_OK;
  }

  bool substitute(int kind, const VectorParts& x, const VectorParts& b) const {
    return umfpack_di_solve(kind, nullptr, nullptr, nullptr, HostColumns<double>(*x.real)[0],
                            HostColumns<const double>(*b.real)[0], numeric_, control_,
                            nullptr) == UMFPACK_OK;
  }

  double control_[UMFPACK_CONTROL];
  std::optional<Rows> rows_;
  void* symbolic_ = nullptr;
  void* numeric_ = nullptr;
};

}  // namespace

std::unique_ptr<PartsSolver> createUmfpack(const Teuchos::ParameterList& params) {
  return std::make_unique<Umfpack>(params);
}

}  // namespace RBiCG::Bench
