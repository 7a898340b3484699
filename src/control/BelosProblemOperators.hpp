/// \file
/// \brief The operators of a problem and their adjoints, as its class defines them.
#ifndef BELOS_PROBLEM_OPERATORS_HPP
#define BELOS_PROBLEM_OPERATORS_HPP

#include <array>
#include <exception>
#include <string>
#include <typeinfo>

#include "BelosDualLinearProblem.hpp"
#include "BelosVectorBlock.hpp"

namespace Belos::Details {

/// \brief A base for a subclass of LinearProblem that overrides no apply, and so may be fused.
struct HasPlainApplies {};

enum class ProblemPart { Matrix, Left, Right, Whole };

/// \brief Goes through the virtual applies of a subclass, which must then outlive this object.
template <class SC, class MV, class OP>
class ProblemOperators {
 public:
  /// \param orientation With DualSide, the two sides change places.
  explicit ProblemOperators(const LinearProblem<SC, MV, OP>& problem,
                            SystemSide orientation = PrimarySide)
      : operators_{problem.getOperator(), problem.getLeftPrec(), problem.getRightPrec()},
        orientation_(orientation) {
    const bool isPlain = typeid(problem) == typeid(LinearProblem<SC, MV, OP>) ||
                         typeid(problem) == typeid(Dual) ||
                         dynamic_cast<const HasPlainApplies*>(&problem) != nullptr;
    if (!isPlain) subclass_ = &problem;
  }

  /// \brief Without preconditioners.
  explicit ProblemOperators(const Teuchos::RCP<const OP>& A)
      : operators_{A}, orientation_(PrimarySide) {}

  /// \brief Whether the applies are those of the operators, and nothing else.
  bool arePlain() const { return subclass_ == nullptr; }
  bool isPreconditioned() const { return has(ProblemPart::Left) || has(ProblemPart::Right); }

  /// \brief The whole is a part of its own where a subclass may have redefined it.
  bool has(ProblemPart part) const {
    return part == ProblemPart::Whole ? !arePlain() && isPreconditioned()
                                      : !operatorOf(part).is_null();
  }

  bool claimsAdjoint(ProblemPart part) const {
    return part == ProblemPart::Whole || OPT::HasApplyTranspose(*operatorOf(part));
  }

  static std::string nameOf(ProblemPart part) {
    constexpr std::array kNames{"the operator", "the left preconditioner",
                                "the right preconditioner", "the preconditioned operator"};
    return kNames.at(static_cast<std::size_t>(part));
  }

  /// \brief The part on the primary side, its adjoint on the dual.
  /// \throws AdjointError if the adjoint throws whenever it is applied, and the part itself does
  /// not.
  void apply(ProblemPart part, SystemSide side, const MV& in, MV& out) const {
    // Without preconditioners, stock solvers see a subclass through apply() alone.
    const ProblemPart applied = arePlain() || isPreconditioned() ? part : ProblemPart::Whole;
    if (side == orientation_) return applyForward(applied, in, out);
    try {
      applyAdjoint(applied, in, out);
    } catch (const std::exception& error) {
      if (!throws([&] { applyAdjoint(applied, in, out); }) ||
          throws([&] { applyForward(applied, in, out); }))
        throw;
      throw AdjointError(nameOf(part) + " has no adjoint (" + error.what() + ")");
    }
  }

 private:
  using OPT = OperatorTraits<SC, MV, OP>;
  using Dual = DualLinearProblem<SC, MV, OP>;

  const Teuchos::RCP<const OP>& operatorOf(ProblemPart part) const {
    return operators_.at(static_cast<std::size_t>(part));
  }

  template <class Work>
  static bool throws(const Work& work) {
    try {
      work();
      return false;
    } catch (const std::exception&) {
      return true;
    }
  }

  void applyForward(ProblemPart part, const MV& in, MV& out) const {
    if (arePlain()) return OPT::Apply(*operatorOf(part), in, out, NOTRANS);
    if (part == ProblemPart::Matrix) return subclass_->applyOp(in, out);
    if (part == ProblemPart::Left) return subclass_->applyLeftPrec(in, out);
    if (part == ProblemPart::Right) return subclass_->applyRightPrec(in, out);
    subclass_->apply(in, out);
  }

  void applyAdjoint(ProblemPart part, const MV& in, MV& out) const {
    const auto* dual = dynamic_cast<const Dual*>(subclass_);
    if (dual == nullptr && part == ProblemPart::Whole) {
      Dual plain;
      plain.setOperator(operatorOf(ProblemPart::Matrix));
      plain.setLeftPrec(operatorOf(ProblemPart::Left));
      plain.setRightPrec(operatorOf(ProblemPart::Right));
      return plain.applyAdjoint(in, out);
    }
    if (dual == nullptr) return OPT::Apply(*operatorOf(part), in, out, CONJTRANS);
    if (part == ProblemPart::Matrix) return dual->applyOpAdjoint(in, out);
    if (part == ProblemPart::Left) return dual->applyLeftPrecAdjoint(in, out);
    if (part == ProblemPart::Right) return dual->applyRightPrecAdjoint(in, out);
    dual->applyAdjoint(in, out);
  }

  std::array<Teuchos::RCP<const OP>, 3> operators_;
  SystemSide orientation_;
  const LinearProblem<SC, MV, OP>* subclass_ = nullptr;
};

}  // namespace Belos::Details

#endif  // BELOS_PROBLEM_OPERATORS_HPP
