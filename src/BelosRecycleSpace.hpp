/// \file
/// \brief A recycle space as a value.
#ifndef BELOS_RECYCLE_SPACE_HPP
#define BELOS_RECYCLE_SPACE_HPP

#include <complex>
#include <stdexcept>
#include <utility>
#include <vector>

#include "BelosMultiVecTraits.hpp"
#include "Teuchos_RCP.hpp"

namespace Belos {

/// \brief The basis that one solve hands to the next.
///
/// It approximates an invariant subspace of the preconditioned operator, in that operator's
/// coordinates. Any basis is safe to use: a poor one costs iterations, not accuracy.
template <class SC, class MV>
class RecycleSpace {
 public:
  /// \brief The empty space.
  RecycleSpace() = default;

  /// \param basis U, whose columns need not be orthogonal.
  /// \param dualBasis The dual system's own basis, or null if U serves both.
  /// \param ritzValues For information only.
  /// \throws std::invalid_argument if the two bases differ in shape.
  explicit RecycleSpace(Teuchos::RCP<const MV> basis,
                        Teuchos::RCP<const MV> dualBasis = Teuchos::null,
                        std::vector<std::complex<double>> ritzValues = {})
      : basis_(std::move(basis)),
        dualBasis_(std::move(dualBasis)),
        ritzValues_(std::move(ritzValues)) {
    if (!isShared() && (MVT::GetNumberVecs(*dualBasis_) != dimension() ||
                        MVT::GetGlobalLength(*dualBasis_) != MVT::GetGlobalLength(*basis_))) {
      throw std::invalid_argument("Belos::RecycleSpace: the two bases differ in shape.");
    }
  }

  /// \brief The number of basis vectors.
  int dimension() const { return basis_.is_null() ? 0 : MVT::GetNumberVecs(*basis_); }

  /// \brief Whether the dimension is 0.
  bool empty() const { return dimension() == 0; }

  /// \brief Whether one basis serves both systems.
  bool isShared() const { return dualBasis_.is_null(); }

  /// \brief U, or null if the space is empty.
  Teuchos::RCP<const MV> basis() const { return basis_; }

  /// \brief The dual system's basis, which is U if the space is shared.
  Teuchos::RCP<const MV> dualBasis() const { return isShared() ? basis_ : dualBasis_; }

  /// \brief The approximate eigenvalues that the space was chosen for, by ascending magnitude.
  const std::vector<std::complex<double>>& ritzValues() const { return ritzValues_; }

 private:
  using MVT = MultiVecTraits<SC, MV>;

  Teuchos::RCP<const MV> basis_;
  Teuchos::RCP<const MV> dualBasis_;
  std::vector<std::complex<double>> ritzValues_;
};

}  // namespace Belos

#endif  // BELOS_RECYCLE_SPACE_HPP
