/// \file
/// \brief The three ways in which a solver can hold a system that is given in parts.
#ifndef RBICG_REPRESENTATIONS_HPP
#define RBICG_REPRESENTATIONS_HPP

#include <complex>

#include "RBiCG_Parts.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "sparse/parts/RealFormMatrix.hpp"

// Each has a Scalar, matrix(parts), vectors(parts) and parts(vectors). matrix() comes first, or
// useMap() where there is no matrix. matrix() works in place while the graph stays the same.
namespace RBiCG::Details {

struct RealRepresentation {
  using Scalar = double;
  static void useMap(const Teuchos::RCP<const Map>& /*map*/) {}
  static Teuchos::RCP<const CrsMatrix<double>> matrix(const MatrixParts& parts) {
    return parts.real;
  }
  static Teuchos::RCP<MultiVector<double>> vectors(const VectorParts& parts) { return parts.real; }
  static VectorParts parts(const MultiVector<double>& vectors) { return toParts(vectors); }
};

/// \brief Each entry a + ib becomes the block [a -b; b a], and each unknown two neighbours.
///
/// Transposing this form gives the form of the adjoint, and norms are the same in both.
class RealFormRepresentation {
 public:
  using Scalar = double;
  void useMap(const Teuchos::RCP<const Map>& map);
  Teuchos::RCP<const CrsMatrix<double>> matrix(const MatrixParts& parts);
  Teuchos::RCP<MultiVector<double>> vectors(const VectorParts& parts) const;
  VectorParts parts(const MultiVector<double>& vectors) const;

 private:
  Teuchos::RCP<const Map> map_, doubledMap_;
  Teuchos::RCP<const Tpetra::CrsGraph<>> graph_;
  Teuchos::RCP<RealFormMatrix> doubled_;
};

/// \brief Exists where Tpetra has complex scalars.
template <class SC>
class NativeRepresentation {
 public:
  using Scalar = SC;
  static void useMap(const Teuchos::RCP<const Map>& /*map*/) {}
  Teuchos::RCP<const CrsMatrix<SC>> matrix(const MatrixParts& parts);
  static Teuchos::RCP<MultiVector<SC>> vectors(const VectorParts& parts) {
    return fromParts<SC>(parts);
  }
  static VectorParts parts(const MultiVector<SC>& vectors) { return toParts(vectors); }

 private:
  Teuchos::RCP<CrsMatrix<SC>> matrix_;
};

/// \brief The entries of a matrix in parts, in the order in which they are stored.
class PartValues {
 public:
  explicit PartValues(const MatrixParts& parts)
      : real_(parts.real->getLocalMatrixHost()), isComplex_(!parts.imaginary.is_null()) {
    if (isComplex_) imaginary_ = parts.imaginary->getLocalMatrixHost();
  }
  std::complex<double> operator[](std::size_t e) const {
    return {real_.values(e), isComplex_ ? imaginary_.values(e) : 0.0};
  }
  const auto& graph() const { return real_.graph; }

 private:
  CrsMatrix<double>::local_matrix_host_type real_, imaginary_;
  bool isComplex_;
};

template <class SC>
Teuchos::RCP<const CrsMatrix<SC>> NativeRepresentation<SC>::matrix(const MatrixParts& parts) {
  if (matrix_.is_null() || matrix_->getCrsGraph() != parts.real->getCrsGraph()) {
    matrix_ = Teuchos::rcp(new CrsMatrix<SC>(parts.real->getCrsGraph()));
    matrix_->fillComplete(parts.real->getDomainMap(), parts.real->getRangeMap());
  }
  const PartValues from(parts);
  const auto to = matrix_->getLocalMatrixHost().values;
  for (std::size_t e = 0; e < to.size(); ++e) to(e) = from[e];
  return matrix_;
}

}  // namespace RBiCG::Details

#endif  // RBICG_REPRESENTATIONS_HPP
