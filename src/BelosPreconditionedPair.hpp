/// \file
/// \brief The preconditioned operator and its adjoint, applied together.
#ifndef BELOS_PRECONDITIONED_PAIR_HPP
#define BELOS_PRECONDITIONED_PAIR_HPP

#include <cstdint>
#include <type_traits>
#include <vector>

#include "control/BelosProblemOperators.hpp"

namespace Belos {

/// \brief The argument and the result of an apply. A side that is left null is skipped.
template <class MV>
struct ApplyArguments {
  const MV* in = nullptr;  ///< Any number of columns.
  MV* out = nullptr;       ///< As many columns, and no overlap with `in`.
};

/// \brief A preconditioner so strong that a solve takes few steps, and a recycle space saves none.
template <class MV>
class NearInverse {
 public:
  virtual ~NearInverse() = default;

  /// \brief M^-1 on the primary side, M^-H on the dual.
  virtual void solve(const BySide<ApplyArguments<MV>>& arguments) = 0;

  /// \brief Whether it solves with A, or a matrix close to it, almost exactly, as direct factors do
  /// and a multigrid cycle does not.
  virtual bool isNearlyExact() const { return true; }

  /// \brief Whether its set-up has shown that A is singular.
  virtual bool hasMetNullSpace() const { return false; }
};

/// \brief Large groups of unknowns that the matrix links among themselves, and hardly to others.
///
/// As a rule they are different quantities, whose values may be of quite different sizes.
struct Fields {
  int count = 1;                    ///< With field 0, which has all unknowns outside such groups.
  std::vector<std::uint8_t> ofRow;  ///< For this process's rows; may be empty if `count` is 1.
  double numSampledLinks = -1;      ///< By which a matrix can tell that the fields still hold.
};

/// \brief What one pass over a matrix tells about its rows.
enum TermColumn {
  ProductColumn,  ///< A x
  TermsColumn,    ///< |A| |x|
  SizeColumn      ///< |A| times a vector of ones
};

/// \brief Of TermColumn.
inline constexpr int kNumTermColumns = 3;

/// \brief L^-1 A R^-1 and its adjoint, where L^-1 and R^-1 are the left and right preconditioners.
///
/// Each call serves both systems, so that an implementation can read its matrices once.
template <class SC, class MV>
class PreconditionedPair {
 public:
  /// \brief The arguments for the primary and the dual system.
  using Arguments = BySide<ApplyArguments<MV>>;

  virtual ~PreconditionedPair() = default;

  /// \brief L^-1 A R^-1 on the primary side, R^-H A^H L^-H on the dual.
  virtual void apply(const Arguments& arguments) = 0;

  /// \brief Takes true residuals to preconditioned ones: L^-1 and R^-H.
  virtual void precondition(const Arguments& arguments) = 0;

  /// \brief Takes solution updates to the user's coordinates: R^-1 and L^-H.
  virtual void recover(const Arguments& arguments) = 0;

  /// \brief The memory that apply() moves, in vectors, and the same on every process. The dearer it
  /// is, the sooner recycling pays.
  virtual double costInVectors() const {
    // A matrix and a preconditioner that are applied one side at a time, with moderate fill.
    constexpr double kUsualCost = 300;
    return kUsualCost;
  }

  /// \brief The columns on each side that go through it together at little more than the cost of
  /// one.
  virtual int columnsAtOnce() const { return 1; }

  /// \brief The whole preconditioner if it is a near inverse, and otherwise null.
  ///
  /// A solve then starts with an iteration that applies it less often than RBiCG would.
  virtual NearInverse<MV>* nearInverse() { return nullptr; }

  /// \brief A and its adjoint without the preconditioners, if that is faster than applying them in
  /// turn, and otherwise null.
  virtual PreconditionedPair* withoutPreconditioners() { return nullptr; }

  /// \brief For a pair without preconditioners: takes one column on a side to those of TermColumn.
  /// \return false if the entries of A are not at hand.
  virtual bool applyWithTerms(const Arguments& /*arguments*/) { return false; }

  /// \brief For a pair without preconditioners: null unless A is the real form of a complex matrix.
  ///
  /// Complex coefficients then make each earlier solution and each correction count twice.
  virtual RealFormKernels<SC, MV> realFormKernels() const { return nullptr; }

  /// \brief For a pair without preconditioners whose entries are at hand. The fields
  /// come in as those of an earlier matrix on the same vectors, or empty.
  virtual void updateFields(Fields& fields) { fields = {}; }
};

/// \brief A preconditioner that inherits from this can offer a faster PreconditionedPair.
template <class SC, class MV, class OP>
class FusablePreconditioner {
 public:
  virtual ~FusablePreconditioner() = default;

  /// \brief Called on a left preconditioner at the start of each solve; A may have changed in place
  /// since the last.
  /// \return A pair with exact adjoints, or null for operators that cannot be fused.
  virtual Teuchos::RCP<PreconditionedPair<SC, MV>> fuseWith(const OP& A, const OP& right) const = 0;

  /// \brief The same where this is the problem's only preconditioner, on the left or the right.
  virtual Teuchos::RCP<PreconditionedPair<SC, MV>> fuseAlone(const OP& /*A*/,
                                                             bool /*isLeft*/) const {
    return Teuchos::null;
  }
};

namespace Details {

/// \brief The pair that the problem's preconditioners offer, or null.
template <class SC, class MV, class OP>
Teuchos::RCP<PreconditionedPair<SC, MV>> fusedPairOf(const LinearProblem<SC, MV, OP>& problem) {
  if constexpr (std::is_polymorphic_v<OP>) {
    const auto first = problem.isLeftPrec() ? problem.getLeftPrec() : problem.getRightPrec();
    const auto* fusable = dynamic_cast<const FusablePreconditioner<SC, MV, OP>*>(first.get());
    if (fusable == nullptr || !ProblemOperators<SC, MV, OP>(problem).arePlain())
      return Teuchos::null;
    return problem.isLeftPrec() && problem.isRightPrec()
               ? fusable->fuseWith(*problem.getOperator(), *problem.getRightPrec())
               : fusable->fuseAlone(*problem.getOperator(), problem.isLeftPrec());
  }
  return Teuchos::null;
}

/// \brief A and its adjoint as the problem defines them, one column at a time.
template <class SC, class MV, class OP>
class MatrixPair : public PreconditionedPair<SC, MV> {
 public:
  using typename PreconditionedPair<SC, MV>::Arguments;

  explicit MatrixPair(const LinearProblem<SC, MV, OP>& problem) : operators_(problem) {}

  void apply(const Arguments& arguments) override {
    for (const SystemSide side : kBothSides) {
      const auto [in, out] = arguments[side];
      for (int j = 0; in != nullptr && j < MVT::GetNumberVecs(*in); ++j) {
        const Teuchos::Range1D column(j, j);
        operators_.apply(ProblemPart::Matrix, side, *MVT::CloneView(*in, column),
                         *MVT::CloneViewNonConst(*out, column));
      }
    }
  }

  void precondition(const Arguments& arguments) override {
    for (const auto& [in, out] : arguments) {
      if (in != nullptr) MVT::Assign(*in, *out);
    }
  }

  void recover(const Arguments& arguments) override { precondition(arguments); }

  double costInVectors() const override {
    // Two products with a matrix from finite elements.
    constexpr double kUsualCost = 60;
    return kUsualCost;
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  ProblemOperators<SC, MV, OP> operators_;
};

/// \brief The pair as one OperatorTraits::Apply after another.
template <class SC, class MV, class OP>
class ComposedPair : public PreconditionedPair<SC, MV> {
 public:
  using typename PreconditionedPair<SC, MV>::Arguments;

  /// \param scratch One vector.
  ComposedPair(const LinearProblem<SC, MV, OP>& problem, const Teuchos::RCP<MV>& scratch)
      : operators_(problem), scratch_(scratch) {}

  void apply(const Arguments& arguments) override {
    for (const SystemSide side : kBothSides) {
      const auto [in, out] = arguments[side];
      for (int j = 0; in != nullptr && j < MVT::GetNumberVecs(*in); ++j) {
        const Teuchos::Range1D column(j, j);
        applyToVector(side, *MVT::CloneView(*in, column), *MVT::CloneViewNonConst(*out, column));
      }
    }
  }

  void precondition(const Arguments& arguments) override {
    for (const SystemSide side : kBothSides) applyOrCopy(kOuter[side], side, arguments[side]);
  }

  void recover(const Arguments& arguments) override {
    for (const SystemSide side : kBothSides) {
      applyOrCopy(kOuter[opposite(side)], side, arguments[side]);
    }
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  // The preconditioner that each side applies last.
  static constexpr BySide<ProblemPart> kOuter{ProblemPart::Left, ProblemPart::Right};

  void applyOrCopy(ProblemPart part, SystemSide side, const ApplyArguments<MV>& arguments) const {
    if (arguments.in == nullptr) return;
    if (operators_.has(part)) {
      operators_.apply(part, side, *arguments.in, *arguments.out);
    } else {
      MVT::Assign(*arguments.in, *arguments.out);
    }
  }

  void applyToVector(SystemSide side, const MV& in, MV& out) {
    if (operators_.has(ProblemPart::Whole))
      return operators_.apply(ProblemPart::Whole, side, in, out);
    const bool hasFirst = operators_.has(kOuter[opposite(side)]);
    const bool hasLast = operators_.has(kOuter[side]);
    // The results alternate between `out` and the scratch vector, so as to end in `out`.
    MV& product = hasLast ? *scratch_ : out;
    MV& factor = hasLast ? out : *scratch_;
    if (hasFirst) operators_.apply(kOuter[opposite(side)], side, in, factor);
    operators_.apply(ProblemPart::Matrix, side, hasFirst ? factor : in, product);
    if (hasLast) operators_.apply(kOuter[side], side, product, out);
  }

  ProblemOperators<SC, MV, OP> operators_;
  Teuchos::RCP<MV> scratch_;
};

}  // namespace Details
}  // namespace Belos

#endif  // BELOS_PRECONDITIONED_PAIR_HPP
