#include <umfpack.h>

#include <RBiCG_HostColumns.hpp>

#include "Peers.hpp"

namespace RBiCG::Bench {
namespace {

// One analysis for each pattern, one factorization for each matrix, and no refinement. UMFPACK
// reads columns, so it sees the transpose.
class Umfpack : public Peer {
 public:
  Umfpack(const Teuchos::ParameterList& params, const Workload& workload, bool isComplex)
      : Peer(params, workload), isComplex_(isComplex) {
    umfpack_di_defaults(control_);
    control_[UMFPACK_IRSTEP] = 0;
    control_[UMFPACK_ORDERING] = setting<std::string>("Preconditioner") == "METIS"
                                     ? UMFPACK_ORDERING_METIS
                                     : UMFPACK_ORDERING_AMD;
  }

  ~Umfpack() override {
    freeFactors();
    freeAnalysis();
  }

 private:
  void freeFactors() {
    (isComplex_ ? umfpack_zi_free_numeric : umfpack_di_free_numeric)(&numeric_);
  }
  void freeAnalysis() {
    (isComplex_ ? umfpack_zi_free_symbolic : umfpack_di_free_symbolic)(&symbolic_);
  }

  void convert(const MatrixParts& A) override {
    Rows next(*A.real);
    std::vector<double> imaginary = A.imaginary.is_null()
                                        ? std::vector<double>(isComplex_ ? next.values.size() : 0)
                                        : Rows(*A.imaginary).values;
    if (!rows_.hasPatternOf(next)) freeAnalysis();
    if (symbolic_ == nullptr || rows_.values != next.values || imaginary_ != imaginary)
      freeFactors();
    rows_ = std::move(next);
    imaginary_ = std::move(imaginary);
  }

  void setUp(bool /*renews*/) override {
    const int size = rows_.size();
    const int *starts = rows_.starts.data(), *columns = rows_.columns.data();
    const double* values = rows_.values.data();
    if (symbolic_ == nullptr) {
      isComplex_
          ? umfpack_zi_symbolic(size, size, starts, columns, values, imaginary_.data(), &symbolic_,
                                control_, nullptr)
          : umfpack_di_symbolic(size, size, starts, columns, values, &symbolic_, control_, nullptr);
    }
    if (numeric_ == nullptr) {
      isComplex_
          ? umfpack_zi_numeric(starts, columns, values, imaginary_.data(), symbolic_, &numeric_,
                               control_, nullptr)
          : umfpack_di_numeric(starts, columns, values, symbolic_, &numeric_, control_, nullptr);
    }
  }

  // The adjoint is the conjugate of what UMFPACK sees.
  std::optional<int> solveSide(Belos::SystemSide side, const VectorParts& x,
                               const VectorParts& given) override {
    const bool conjugates = isComplex_ && side == Belos::DualSide;
    const int kind = side == Belos::PrimarySide ? UMFPACK_Aat : UMFPACK_A;
    const VectorParts b = isComplex_ ? given.copy(true) : given;
    if (conjugates) b.imaginary->scale(-1);
    for (int j = 0; j < b.count(); ++j) {
      const auto of = [&](const Teuchos::RCP<MultiVector<double>>& part) {
        return HostColumns<double>(*part)[j];
      };
      const int status = isComplex_ ? umfpack_zi_solve(kind, nullptr, nullptr, nullptr, nullptr,
                                                       of(x.real), of(x.imaginary), of(b.real),
                                                       of(b.imaginary), numeric_, control_, nullptr)
                                    : umfpack_di_solve(kind, nullptr, nullptr, nullptr, of(x.real),
                                                       of(b.real), numeric_, control_, nullptr);
      if (status != UMFPACK_OK) return std::nullopt;
    }
    if (conjugates) x.imaginary->scale(-1);
    return b.count();
  }

  bool isComplex_;
  double control_[UMFPACK_CONTROL];
  Rows rows_;
  std::vector<double> imaginary_;
  void* symbolic_ = nullptr;
  void* numeric_ = nullptr;
};

}  // namespace

std::unique_ptr<PartsSolver> createUmfpack(const Teuchos::ParameterList& params,
                                           const Workload& workload, bool isComplex) {
  return std::make_unique<Umfpack>(params, workload, isComplex);
}

}  // namespace RBiCG::Bench
