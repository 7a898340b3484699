/// \file
/// \brief A preconditioner of any type, kept while it serves.
#ifndef RBICG_KEPT_PRECONDITIONER_HPP
#define RBICG_KEPT_PRECONDITIONER_HPP

#include <memory>
#include <string>
#include <vector>

#include "RBiCG_DualPreconditioner.hpp"
#include "sequence/RenewalPolicy.hpp"

namespace RBiCG::Details {

template <class SC>
class KeptPreconditioner {
 public:
  using OP = Operator<SC>;

  /// \param own If not null, it takes the place of the type.
  KeptPreconditioner(const std::string& type, const Teuchos::ParameterList& params,
                     const Teuchos::RCP<DualPreconditioner<SC>>& own);

  /// \brief Renews the preconditioner if that is due. Returns whether it did.
  bool prepareFor(const Teuchos::RCP<const CrsMatrix<SC>>& matrix);
  void renew(const Teuchos::RCP<const CrsMatrix<SC>>& matrix);

  /// \brief Whether it was computed for another matrix, and may be renewed.
  bool isReplaceable() const { return isStale_ && reuse_ != Reuse::Always; }
  RenewalPolicy& rule() { return rule_; }

  const DualPreconditioner<SC>& current() const { return *current_; }

  const std::string& type() const { return type_; }
  const Teuchos::ParameterList& parameters() const { return params_; }

 private:
  enum class Reuse { Adaptive, Always, Never };

  double changeSinceRenewal(const CrsMatrix<SC>& matrix);
  void rememberMatrix(const CrsMatrix<SC>& matrix);

  std::string type_;
  Teuchos::ParameterList params_;
  Reuse reuse_ = Reuse::Adaptive;
  Teuchos::RCP<DualPreconditioner<SC>> current_;
  RenewalPolicy rule_;
  bool isStale_ = false;
  Teuchos::RCP<MultiVector<SC>> probe_, oldImage_, newImage_;
  std::vector<double> inverseRowNorms_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_KEPT_PRECONDITIONER_HPP
