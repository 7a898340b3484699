/// \file
/// \brief Any of Ifpack2's types, as a right preconditioner.
#ifndef RBICG_IFPACK2PRECONDITIONER_HPP
#define RBICG_IFPACK2PRECONDITIONER_HPP

#include <string>

#include "RBiCG_DualPreconditioner.hpp"

namespace RBiCG::Details {

/// \brief It states no cost of set-up, and so is computed for every matrix: most of these types
/// read the matrix while they are applied.
template <class SC>
class Ifpack2Preconditioner : public DualPreconditioner<SC> {
 public:
  /// \brief Whether it is a name that Ifpack2's factory knows, or "Ifpack2 ILUT".
  static bool isType(const std::string& type);

  Ifpack2Preconditioner(std::string type, const Teuchos::ParameterList& params);

  std::string name() const override { return type_; }
  void compute(const CrsMatrix<SC>& matrix) override;
  Teuchos::RCP<const Operator<SC>> right() const override { return computed_; }

  /// \brief With the types that Ifpack2 expects.
  const Teuchos::ParameterList& parameters() const { return params_; }

 private:
  std::string type_;
  Teuchos::ParameterList params_;
  Teuchos::RCP<const Operator<SC>> computed_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_IFPACK2PRECONDITIONER_HPP
