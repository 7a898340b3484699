/// \file
/// \brief Tests that the operators of a problem have true adjoints.
#ifndef BELOS_ADJOINT_CHECK_HPP
#define BELOS_ADJOINT_CHECK_HPP

#include <cmath>
#include <optional>
#include <sstream>
#include <string>

#include "BelosVectorBlock.hpp"
#include "control/BelosProblemOperators.hpp"
#include "dense/BelosSmallFactorizations.hpp"

namespace Belos::Details {

/// \brief Compares (v, M u) with (M^H v, u) for random u and v.
///
/// HasApplyTranspose proves nothing: some Ifpack2 operators claim a transpose and ignore the mode,
/// and others deny one that works.
template <class SC, class MV, class OP>
class AdjointCheck {
 public:
  /// \brief Overwrites these four vectors.
  AdjointCheck(MV& u, MV& v, MV& image, MV& adjointImage)
      : u_(u), v_(v), image_(image), adjointImage_(adjointImage) {}

  /// \return What is wrong with which operator, or nothing.
  /// \throws NotFiniteError
  std::optional<std::string> findFault(const LinearProblem<SC, MV, OP>& problem) {
    RecyclingKernels<SC, MV>::randomize(u_, 1);
    RecyclingKernels<SC, MV>::randomize(v_, 2);
    const Operators operators(problem);
    for (const ProblemPart part :
         {ProblemPart::Matrix, ProblemPart::Left, ProblemPart::Right, ProblemPart::Whole}) {
      if (!operators.has(part)) continue;
      if (auto fault = faultOf(operators, part)) return fault;
    }
    return std::nullopt;
  }

 private:
  using Operators = ProblemOperators<SC, MV, OP>;

  std::optional<std::string> faultOf(const Operators& operators, ProblemPart part) {
    operators.apply(part, PrimarySide, u_, image_);
    MultiVecTraits<SC, MV>::MvInit(adjointImage_, SC(0));
    try {
      operators.apply(part, DualSide, v_, adjointImage_);
    } catch (const AdjointError& error) {
      return error.what();
    }

    VectorPass<SC, MV> pass;
    const auto& forward = pass.gram({v_, image_});
    const auto& backward = pass.gram({adjointImage_, u_});
    pass.run();
    // What an inner product of unrelated vectors with these norms comes to.
    const auto length = static_cast<double>(MultiVecTraits<SC, MV>::GetGlobalLength(u_));
    const double typical =
        (normIn(forward, 0) * normIn(forward, 1) + normIn(backward, 0) * normIn(backward, 1)) /
        std::sqrt(length);
    const double difference = std::abs(forward(0, 1) - backward(0, 1));
    // Loose enough for finite differences and for single precision inside an operator.
    if (!(difference > std::cbrt(kEpsilon<SC>) * typical)) return std::nullopt;
    std::ostringstream fault;
    fault << Operators::nameOf(part) << " has "
          << (operators.claimsAdjoint(part) ? "a wrong" : "no")
          << " adjoint: for random u and v, (v, M u) = " << forward(0, 1)
          << " but (M^H v, u) = " << backward(0, 1);
    return fault.str();
  }

  MV& u_;
  MV& v_;
  MV& image_;
  MV& adjointImage_;
};

/// \brief For a solver that is given A^H as its operator, and so cannot tell a wrong one.
/// \throws AdjointError, whose message starts with `prefix`.
template <class SC, class MV, class OP>
void requireAdjointOf(const Teuchos::RCP<const OP>& A, const MV& like, const std::string& prefix) {
  LinearProblem<SC, MV, OP> problem;
  problem.setOperator(A);
  const auto vector = [&] { return MultiVecTraits<SC, MV>::Clone(like, 1); };
  const auto u = vector(), v = vector(), image = vector(), adjointImage = vector();
  try {
    if (const auto fault =
            AdjointCheck<SC, MV, OP>(*u, *v, *image, *adjointImage).findFault(problem))
      throw AdjointError(prefix + *fault + ".");
  } catch (const NotFiniteError&) {
    // The solve meets the same NaN, and reports it in its status.
  }
}

}  // namespace Belos::Details

#endif  // BELOS_ADJOINT_CHECK_HPP
