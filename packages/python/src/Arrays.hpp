/// \file
/// \brief Dense and sparse arrays on their way between Python and Tpetra.
#ifndef RBICG_ARRAYS_HPP
#define RBICG_ARRAYS_HPP

#include <pybind11/pybind11.h>

#include <RBiCG_Parts.hpp>
#include <RBiCG_ReducedModel.hpp>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// The buffer protocol is used in place of pybind11's NumPy support, which would tie the module to
// one major version of NumPy. Only the constructors from Python's objects need the GIL.
namespace RBiCG::Python {

/// \brief Borrows a column-major array of doubles or complex doubles.
struct DenseView {
  explicit DenseView(const pybind11::buffer& array);

  VectorParts toParts(const Teuchos::RCP<const Map>& map, bool makeComplex = false) const;
  /// \brief The parts must have its shape, and be complex if it is.
  void copyTo(const VectorParts& parts) const;
  DenseMatrix toSmallMatrix() const;

  const double* numbers;
  std::size_t rows;
  int columns;
  bool isComplex;
};

/// \brief Owns such an array, and lends it to NumPy.
struct Dense {
  Dense() = default;
  explicit Dense(const VectorParts& parts);
  explicit Dense(const DenseMatrix& matrix);

  pybind11::buffer_info buffer();

  std::vector<double> numbers;
  std::size_t rows = 0;
  int columns = 0;
  bool isComplex = false;
};

/// \brief Borrows integers of 32 or 64 bits.
struct IndexView {
  explicit IndexView(const pybind11::buffer& array);

  std::int64_t operator[](std::size_t i) const {
    return isWide ? static_cast<const std::int64_t*>(data)[i]
                  : static_cast<const std::int32_t*>(data)[i];
  }
  std::string_view bytes() const {
    return {static_cast<const char*>(data), size * (isWide ? 8 : 4)};
  }

  const void* data;
  std::size_t size;
  bool isWide;
};

/// \brief Borrows a square matrix in one of three of SciPy's formats, unchecked.
struct SparseView {
  /// \param matrix A `Sparse` of _arrays.py.
  explicit SparseView(const pybind11::handle& matrix);

  std::string name;    ///< For messages.
  std::string format;  ///< csr, csc or coo.
  std::size_t size;
  IndexView outer;  ///< The starts of the rows or columns; for coo, each entry's row.
  IndexView inner;
  DenseView values;
};

/// \brief Nothing for None.
template <class View>
std::optional<View> viewIfGiven(const pybind11::object& object) {
  return object.is_none() ? std::nullopt : std::optional(View(object));
}

}  // namespace RBiCG::Python

#endif  // RBICG_ARRAYS_HPP
