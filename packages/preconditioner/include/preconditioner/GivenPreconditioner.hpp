/// \file
/// \brief A preconditioner that is not computed: the user's operator, or none.
#ifndef RBICG_GIVEN_PRECONDITIONER_HPP
#define RBICG_GIVEN_PRECONDITIONER_HPP

#include <string>
#include <utility>

#include "RBiCG_DualPreconditioner.hpp"

namespace RBiCG::Details {

template <class SC>
class GivenPreconditioner : public DualPreconditioner<SC> {
 public:
  explicit GivenPreconditioner(Teuchos::RCP<const Operator<SC>> given = Teuchos::null)
      : given_(std::move(given)) {}

  std::string name() const override { return given_.is_null() ? "None" : "User"; }
  void compute(const CrsMatrix<SC>& /*matrix*/) override {}
  Teuchos::RCP<const Operator<SC>> left() const override { return given_; }

 private:
  Teuchos::RCP<const Operator<SC>> given_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_GIVEN_PRECONDITIONER_HPP
