#include "sequence/KeptPreconditioner.hpp"

#include <cmath>

#include "RBiCG_HostColumns.hpp"
#include "RBiCG_SplitIlut.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "preconditioner/Ifpack2Preconditioner.hpp"

namespace RBiCG::Details {
namespace {

constexpr const char* kNone = "None";
constexpr const char* kIlut = "ILUT";

template <class Visitor, class Reuse>
void visitReuse(Visitor& v, Reuse& reuse) {
  v.choice("Reuse", reuse, {"Adaptive", "Always", "Never"},
           "Whether the preconditioner is kept when the matrix changes. Adaptive renews it once "
           "that is cheaper than going on. Other types than ILUT are renewed unless this is "
           "Always.");
}

template <class SC>
struct NoPreconditioner : DualPreconditioner<SC> {
  std::string name() const override { return kNone; }
  void compute(const CrsMatrix<SC>& /*matrix*/) override {}
};

}  // namespace

template <class SC>
KeptPreconditioner<SC>::KeptPreconditioner(const std::string& type,
                                           const Teuchos::ParameterList& params,
                                           const Teuchos::RCP<DualPreconditioner<SC>>& own)
    : type_(own.is_null() ? type : own->name()), current_(own) {
  for (const char* ours : {kNone, kIlut}) {
    if (Belos::Details::lowerCase(type) == Belos::Details::lowerCase(ours)) type_ = ours;
  }
  Belos::Details::ParameterReader reader(params, "Preconditioner");
  visitReuse(reader, reuse_);
  if (!own.is_null()) {
    reader.rejectUnknownNames();
  } else if (type_ == kIlut || type_ == kNone) {
    IlutOptions options;
    options.visit(reader);
    reader.rejectUnknownNames();
    current_ = Teuchos::rcp(new NoPreconditioner<SC>);
    if (type_ == kIlut) {
      current_ = Teuchos::rcp(new SplitIlut<SC>(options));
      params_ = Belos::Details::writeOptions(options, "Preconditioner");
    }
  } else {
    params_ = params;
    params_.remove("Reuse", false);
    const auto stock = Teuchos::rcp(new Ifpack2Preconditioner<SC>(type_, params_));
    params_ = stock->parameters();
    current_ = stock;
  }
  Belos::Details::ParameterWriter writer(params_);
  visitReuse(writer, reuse_);
}

template <class SC>
bool KeptPreconditioner<SC>::prepareFor(const Teuchos::RCP<const CrsMatrix<SC>>& matrix) {
  if (type_ == kNone) return false;
  bool isDue = probe_.is_null() || !probe_->getMap()->isSameAs(*matrix->getDomainMap());
  if (!isDue) {
    const double change = changeSinceRenewal(*matrix);
    isStale_ = change != 0;
    const bool mayBeKept =
        reuse_ == Reuse::Adaptive && !rule_.isDue() && change < RenewalPolicy::kLargestChange;
    isDue = isReplaceable() && !mayBeKept;
  }
  if (isDue) renew(matrix);
  return isDue;
}

template <class SC>
void KeptPreconditioner<SC>::renew(const Teuchos::RCP<const CrsMatrix<SC>>& matrix) {
  current_->compute(*matrix);
  rule_ = RenewalPolicy(current_->costs());
  isStale_ = false;
  rememberMatrix(*matrix);
}

// One product with a fixed random vector stands for the matrix, in place of a copy of it.
template <class SC>
void KeptPreconditioner<SC>::rememberMatrix(const CrsMatrix<SC>& matrix) {
  const auto map = matrix.getDomainMap();
  for (auto* vector : {&probe_, &oldImage_, &newImage_}) {
    *vector = Teuchos::rcp(new MultiVector<SC>(map, 1));
  }
  TpetraKernels<SC>::randomize(*probe_, 1);
  matrix.apply(*probe_, *oldImage_);

  // Rows count relative to their size, where that is at hand.
  inverseRowNorms_.assign(localSize(*map), 1.0);
  if (!matrix.getRowMap()->isSameAs(*map)) return;
  const auto local = matrix.getLocalMatrixHost();
  for (int i = 0; i < localSize(*map); ++i) {
    double sum = 0;
    for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e) {
      sum += std::abs(SC(local.values(e)));
    }
    if (sum > 0) inverseRowNorms_[i] = 1 / sum;
  }
}

template <class SC>
double KeptPreconditioner<SC>::changeSinceRenewal(const CrsMatrix<SC>& matrix) {
  matrix.apply(*probe_, *newImage_);
  double local[2] = {0, 0};
  {
    const HostColumns<const SC> before(*oldImage_);
    const HostColumns<const SC> after(*newImage_);
    for (int i = 0; i < before.length(); ++i) {
      local[0] += std::norm((after[0][i] - before[0][i]) * inverseRowNorms_[i]);
      local[1] += std::norm(before[0][i] * inverseRowNorms_[i]);
    }
  }
  double sums[2] = {0, 0};
  Teuchos::reduceAll(*matrix.getComm(), Teuchos::REDUCE_SUM, 2, local, sums);
  // Messages may be added up in another order each time.
  const double change = std::sqrt(sums[0] / sums[1]);
  return change < 1e-15 ? 0 : change;
}

#define RBICG_INSTANTIATE(SC) template class KeptPreconditioner<SC>;
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
