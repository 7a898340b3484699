/// \file
/// \brief A linear problem with a second, adjoint system.
#ifndef BELOS_DUAL_LINEAR_PROBLEM_HPP
#define BELOS_DUAL_LINEAR_PROBLEM_HPP

#include <string>
#include <utility>

#include "BelosLinearProblem.hpp"
#include "BelosRecyclingKernels.hpp"

namespace Belos {

/// \brief The operator or a preconditioner has no adjoint, or a wrong one.
class AdjointError : public BelosError {
 public:
  using BelosError::BelosError;
};

/// \brief The pair A x = b and A^H y = c.
///
/// The preconditioners are those of the primary system. The dual system uses their adjoints: that
/// of the right one on its left, and that of the left one on its right.
template <class SC, class MV, class OP>
class DualLinearProblem : public LinearProblem<SC, MV, OP> {
 public:
  /// \brief An empty problem, to be filled by the setters.
  DualLinearProblem() = default;

  /// \brief The primary system; setDualLHS() and setDualRHS() add the other.
  DualLinearProblem(const Teuchos::RCP<const OP>& A, const Teuchos::RCP<MV>& X,
                    const Teuchos::RCP<const MV>& B)
      : LinearProblem<SC, MV, OP>(A, X, B) {}

  /// \brief Both systems. X and Y hold the guesses, and later the solutions.
  DualLinearProblem(const Teuchos::RCP<const OP>& A, const Teuchos::RCP<MV>& X,
                    const Teuchos::RCP<const MV>& B, const Teuchos::RCP<MV>& Y,
                    const Teuchos::RCP<const MV>& C)
      : LinearProblem<SC, MV, OP>(A, X, B), Y_(Y), C_(C) {}

  /// \brief Sets y. Call setProblem() afterwards.
  void setDualLHS(const Teuchos::RCP<MV>& Y) {
    Y_ = Y;
    this->isSet_ = false;
  }

  /// \brief Sets c. Call setProblem() afterwards.
  void setDualRHS(const Teuchos::RCP<const MV>& C) {
    C_ = C;
    this->isSet_ = false;
  }

  /// \brief y, or null.
  Teuchos::RCP<MV> getDualLHS() const { return Y_; }

  /// \brief c, or null.
  Teuchos::RCP<const MV> getDualRHS() const { return C_; }

  /// \brief Names a matrix that stands for A, such as an approximate Jacobian, or null.
  ///
  /// A solver with a "Preconditioner Type" builds its preconditioner from that matrix.
  void setPreconditionerMatrix(const Teuchos::RCP<const OP>& matrix) { matrix_ = matrix; }

  /// \brief That matrix, or null.
  Teuchos::RCP<const OP> getPreconditionerMatrix() const { return matrix_; }

  /// \brief False if the problem was set with neither x nor b. It then has zeros in their place.
  bool hasPrimary() const { return zeroB_.is_null() || this->B_ != zeroB_; }

  /// \brief As in LinearProblem. Without y and c, the problem is the primary system alone, and
  /// without x and b the dual one.
  /// \return false if A is missing, or both systems, or half of one.
  /// \throws LinearProblemError if the vectors do not fit each other.
  bool setProblem(const Teuchos::RCP<MV>& newX = Teuchos::null,
                  const Teuchos::RCP<const MV>& newB = Teuchos::null) override {
    this->isSet_ = false;
    if (!newX.is_null()) this->X_ = newX;
    if (!newB.is_null()) this->B_ = newB;
    renewZeros();
    if (this->X_.is_null() || this->B_.is_null() || Y_.is_null() != C_.is_null()) return false;
    requireShapeOfRhs(*this->X_, "solution");
    if (!Y_.is_null()) {
      requireShapeOfRhs(*Y_, "dual solution");
      requireShapeOfRhs(*C_, "dual right-hand side");
      if (Y_.get() == this->X_.get()) {
        throw LinearProblemError("Belos::DualLinearProblem: x and y are the same multivector.");
      }
    }
    // The base class would reuse these for vectors of another length.
    if (!this->R0_.is_null() && !Kernels::haveSameLayout(*this->R0_, *this->B_)) {
      this->R0_ = this->PR0_ = Teuchos::null;
    }
    return LinearProblem<SC, MV, OP>::setProblem();
  }

  /// \brief y = A^H x. A subclass that overrides an apply overrides its adjoint too.
  virtual void applyOpAdjoint(const MV& x, MV& y) const { applyAdjointOf(this->A_, x, y); }

  /// \brief Applies the adjoint of the left preconditioner, or copies x if there is none.
  virtual void applyLeftPrecAdjoint(const MV& x, MV& y) const { applyAdjointOf(this->LP_, x, y); }

  /// \brief Applies the adjoint of the right preconditioner, or copies x if there is none.
  virtual void applyRightPrecAdjoint(const MV& x, MV& y) const { applyAdjointOf(this->RP_, x, y); }

  /// \brief The adjoint of apply(), which is A with both preconditioners.
  virtual void applyAdjoint(const MV& x, MV& y) const {
    const auto between = MVT::Clone(x, MVT::GetNumberVecs(x));
    applyLeftPrecAdjoint(x, y);
    applyOpAdjoint(y, *between);
    applyRightPrecAdjoint(*between, y);
  }

 protected:
  /// \cond
  /// Beside a dual system alone, a primary one with b = 0 supplies the shadow residual.
  void renewZeros() {
    if (this->X_ == std::exchange(zeroX_, Teuchos::null)) this->X_ = Teuchos::null;
    if (this->B_ == std::exchange(zeroB_, Teuchos::null)) this->B_ = Teuchos::null;
    if (!this->X_.is_null() || !this->B_.is_null() || C_.is_null()) return;
    for (auto* zeros : {&zeroX_, &zeroB_}) {
      *zeros = MVT::Clone(*C_, MVT::GetNumberVecs(*C_));
      MVT::MvInit(**zeros, SC(0));
    }
    this->X_ = zeroX_;
    this->B_ = zeroB_;
  }
  /// \endcond

 private:
  using MVT = MultiVecTraits<SC, MV>;
  using Kernels = RecyclingKernels<SC, MV>;

  static void applyAdjointOf(const Teuchos::RCP<const OP>& op, const MV& x, MV& y) {
    if (op.is_null()) {
      MVT::Assign(x, y);
    } else {
      OperatorTraits<SC, MV, OP>::Apply(*op, x, y, CONJTRANS);
    }
  }

  void requireShapeOfRhs(const MV& vectors, const std::string& name) const {
    const auto shape = [](const MV& v) {
      return std::to_string(MVT::GetGlobalLength(v)) + " x " +
             std::to_string(MVT::GetNumberVecs(v));
    };
    const std::string prefix = "Belos::DualLinearProblem: the " + name;
    if (shape(vectors) != shape(*this->B_)) {
      throw LinearProblemError(prefix + " is " + shape(vectors) + ", but the right-hand side is " +
                               shape(*this->B_) + ".");
    }
    if (!Kernels::haveSameLayout(vectors, *this->B_)) {
      throw LinearProblemError(prefix + " is not distributed like the right-hand side.");
    }
  }

  Teuchos::RCP<MV> Y_;
  Teuchos::RCP<const MV> C_;
  Teuchos::RCP<const OP> matrix_;
  Teuchos::RCP<MV> zeroX_, zeroB_;
};

}  // namespace Belos

#endif  // BELOS_DUAL_LINEAR_PROBLEM_HPP
