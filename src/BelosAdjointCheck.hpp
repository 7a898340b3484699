/// \file
/// \brief Tests that the operators of a problem have true adjoints.
#ifndef BELOS_ADJOINT_CHECK_HPP
#define BELOS_ADJOINT_CHECK_HPP

#include <cmath>
#include <optional>
#include <sstream>
#include <string>
#include <utility>

#include "BelosLinearProblem.hpp"
#include "BelosVectorBlock.hpp"
#include "dense/BelosSmallFactorizations.hpp"

namespace Belos {

/// \brief The operator or a preconditioner has no adjoint, or a wrong one.
class AdjointError : public BelosError {
 public:
  using BelosError::BelosError;
};

namespace Details {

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
    for (const auto& [name, op] : {std::pair{"the operator", problem.getOperator()},
                                   std::pair{"the left preconditioner", problem.getLeftPrec()},
                                   std::pair{"the right preconditioner", problem.getRightPrec()}}) {
      if (op.is_null()) continue;
      if (const auto fault = faultOf(*op)) return name + *fault;
    }
    return std::nullopt;
  }

 private:
  using OPT = OperatorTraits<SC, MV, OP>;

  std::optional<std::string> faultOf(const OP& op) {
    OPT::Apply(op, u_, image_, NOTRANS);
    MultiVecTraits<SC, MV>::MvInit(adjointImage_, SC(0));
    try {
      OPT::Apply(op, v_, adjointImage_, CONJTRANS);
    } catch (const std::exception& error) {
      if (OPT::HasApplyTranspose(op)) throw;
      return std::string(" has no adjoint (") + error.what() + ")";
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
    fault << " has " << (OPT::HasApplyTranspose(op) ? "a wrong" : "no")
          << " adjoint: for random u and v, (v, M u) = " << forward(0, 1)
          << " but (M^H v, u) = " << backward(0, 1);
    return fault.str();
  }

  MV& u_;
  MV& v_;
  MV& image_;
  MV& adjointImage_;
};

}  // namespace Details
}  // namespace Belos

#endif  // BELOS_ADJOINT_CHECK_HPP
