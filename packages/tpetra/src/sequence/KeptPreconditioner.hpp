/// \file
/// \brief A preconditioner of any type, kept while it serves.
#ifndef RBICG_KEPT_PRECONDITIONER_HPP
#define RBICG_KEPT_PRECONDITIONER_HPP

#include <memory>
#include <string>
#include <vector>

#include "RBiCG_SplitIlut.hpp"
#include "sequence/RenewalRule.hpp"

namespace RBiCG::Details {

template <class SC>
class KeptPreconditioner {
 public:
  using OP = Operator<SC>;

  KeptPreconditioner(const std::string& type, const Teuchos::ParameterList& params);

  /// \brief Renews the preconditioner if that is due. Returns whether it did.
  bool prepareFor(const Teuchos::RCP<const CrsMatrix<SC>>& matrix);
  void renew(const Teuchos::RCP<const CrsMatrix<SC>>& matrix);

  /// \brief Whether it was computed for another matrix, and may be renewed.
  bool isReplaceable() const { return isStale_ && reuse_ != Reuse::Always; }
  RenewalRule& rule() { return rule_; }

  /// \brief Null unless the type is ILUT.
  const SplitIlut<SC>* ilut() const { return ilut_.get(); }
  Teuchos::RCP<const OP> left() const { return left_; }
  Teuchos::RCP<const OP> right() const { return right_; }
  Teuchos::RCP<const OP> whole() const { return whole_; }

  const std::string& type() const { return type_; }
  const Teuchos::ParameterList& parameters() const { return params_; }

 private:
  enum class Reuse { Adaptive, Always, Never };

  double changeSinceRenewal(const CrsMatrix<SC>& matrix);
  void rememberMatrix(const CrsMatrix<SC>& matrix);

  std::string type_;
  Teuchos::ParameterList params_;
  Reuse reuse_ = Reuse::Adaptive;
  std::unique_ptr<SplitIlut<SC>> ilut_;
  Teuchos::RCP<const OP> left_, right_, whole_;
  RenewalRule rule_;
  bool isStale_ = false;
  Teuchos::RCP<MultiVector<SC>> probe_, oldImage_, newImage_;
  std::vector<double> inverseRowNorms_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_KEPT_PRECONDITIONER_HPP
