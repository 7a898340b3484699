#include "preconditioner/JacobiCandidate.hpp"

#include "kernels/HostThreads.hpp"
#include "kernels/Pack.hpp"
#include "preconditioner/Arguments.hpp"
#include "preconditioner/OneSidedPair.hpp"

namespace RBiCG::Details {
namespace {

template <class SC>
class InverseDiagonal : public SidedOperator<SC> {
 public:
  using typename SidedOperator<SC>::Pair;

  explicit InverseDiagonal(const CrsMatrix<SC>& matrix) : entries_(matrix.getDomainMap(), false) {
    withRowsOnDomain(matrix, "Jacobi")->getLocalDiagCopy(entries_);
    const HostColumns<SC> entries(entries_);
    bool isFinite = true, isRegular = true;
    for (int i = 0; i < entries.length(); ++i) {
      isFinite = isFinite && Details::isFinite(entries[0][i]);
      entries[0][i] = SC(1) / entries[0][i];
      isRegular = isRegular && Details::isFinite(entries[0][i]);
    }
    if (onAnyRank(*matrix.getComm(), !isFinite))
      throw InputError("Jacobi: the matrix holds NaN or Inf");
    if (onAnyRank(*matrix.getComm(), !isRegular))
      throw PreconditionerError("Jacobi: the matrix has a zero on its diagonal");
  }

  Teuchos::RCP<const Map> getDomainMap() const override { return entries_.getMap(); }

  void applyToSides(const typename Pair::Arguments& arguments) const override {
    const HostColumns<const SC> entries(entries_);
    for (const Belos::SystemSide side : Belos::kBothSides) {
      if (arguments[side].in == nullptr) continue;
      const HostColumns<const SC> in(*arguments[side].in);
      const HostColumns<SC> out(*arguments[side].out);
      forEachRowRange("RBiCG::jacobi", in.length(), [&](int first, int last) {
        for (int j = 0; j < in.count(); ++j) {
          for (int i = first; i < last; ++i)
            out[j][i] =
                (side == Belos::DualSide ? conjugated(entries[0][i]) : entries[0][i]) * in[j][i];
        }
      });
    }
  }

  Teuchos::RCP<Pair> fuseAlone(const Operator<SC>& A, bool isLeft) const override {
    return OneSidedPair<SC>::of(A, *this, isLeft);
  }

 private:
  Tpetra::Vector<SC> entries_;
};

template <class SC>
class Jacobi : public DualPreconditioner<SC> {
 public:
  std::string name() const override { return "Jacobi"; }
  void compute(const CrsMatrix<SC>& matrix) override {
    inverse_ = Teuchos::rcp(new InverseDiagonal<SC>(matrix));
  }
  Teuchos::RCP<const Operator<SC>> left() const override { return inverse_; }
  bool hasAdjoints() const override { return true; }

 private:
  Teuchos::RCP<const Operator<SC>> inverse_;
};

}  // namespace

template <class SC>
std::unique_ptr<Candidate<SC>> jacobiCandidate() {
  return std::make_unique<FixedCandidate<SC>>(Teuchos::rcp(new Jacobi<SC>));
}

#define RBICG_INSTANTIATE(SC) template std::unique_ptr<Candidate<SC>> jacobiCandidate<SC>();
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
