#include "Arrays.hpp"

#include <RBiCG_HostColumns.hpp>
#include <algorithm>

#include "kernels/HugePages.hpp"

namespace RBiCG::Python {
namespace {

constexpr const char* kReal = "d";
constexpr const char* kComplex = "Zd";

pybind11::buffer_info contiguous(const pybind11::buffer& array) {
  pybind11::buffer_info info = array.request();
  if (info.ndim < 1 || info.ndim > 2 || PyBuffer_IsContiguous(info.view(), 'F') == 0)
    throw std::invalid_argument("an array is not contiguous by columns");
  return info;
}

// Calls visit(column of a part, place of its first number in the array, distance of the numbers).
template <class T, class Visit>
void forEachColumn(const VectorParts& parts, bool isComplex, const Visit& visit) {
  const std::size_t step = isComplex ? 2 : 1;
  for (std::size_t part = 0; part < step; ++part) {
    const HostColumns<T> columns(part == 0 ? *parts.real : *parts.imaginary);
    for (int j = 0; j < columns.count(); ++j)
      visit(columns[j], step * j * columns.length() + part, step);
  }
}

}  // namespace

DenseView::DenseView(const pybind11::buffer& array) {
  const pybind11::buffer_info info = contiguous(array);
  if (info.format != kReal && info.format != kComplex)
    throw std::invalid_argument("an array is not of float64 or complex128");
  numbers = static_cast<const double*>(info.ptr);
  rows = info.shape[0];
  columns = info.ndim == 2 ? static_cast<int>(info.shape[1]) : 1;
  isComplex = info.format == kComplex;
}

VectorParts DenseView::toParts(const Teuchos::RCP<const Map>& map, bool makeComplex) const {
  VectorParts parts = VectorParts::zeros(map, columns, isComplex || makeComplex);
  copyTo(parts);
  return parts;
}

void DenseView::copyTo(const VectorParts& parts) const {
  if (parts.count() != columns || parts.real->getLocalLength() != rows ||
      (isComplex && !parts.isComplex()))
    throw std::invalid_argument("an array does not fit the matrix");
  forEachColumn<double>(parts, isComplex, [&](double* column, std::size_t first, std::size_t step) {
    for (std::size_t i = 0; i < rows; ++i) column[i] = numbers[first + step * i];
  });
}

DenseMatrix DenseView::toSmallMatrix() const {
  if (isComplex) throw std::invalid_argument("a model must be real");
  DenseMatrix matrix(static_cast<int>(rows), columns);
  std::copy_n(numbers, matrix.size(), matrix.data());
  return matrix;
}

Dense::Dense(const VectorParts& parts)
    : rows(parts.real->getLocalLength()), columns(parts.count()), isComplex(parts.isComplex()) {
  Details::resizeLarge(numbers, rows * columns * (isComplex ? 2 : 1));
  forEachColumn<const double>(parts, isComplex,
                              [&](const double* column, std::size_t first, std::size_t step) {
                                for (std::size_t i = 0; i < rows; ++i)
                                  numbers[first + step * i] = column[i];
                              });
}

Dense::Dense(const DenseMatrix& matrix)
    : numbers(matrix.data(), matrix.data() + matrix.size()),
      rows(matrix.rows()),
      columns(matrix.cols()) {}

pybind11::buffer_info Dense::buffer() {
  const pybind11::ssize_t itemSize = (isComplex ? 2 : 1) * sizeof(double);
  const auto length = static_cast<pybind11::ssize_t>(rows);
  return {numbers.data(),
          itemSize,
          isComplex ? kComplex : kReal,
          2,
          {length, pybind11::ssize_t{columns}},
          {itemSize, itemSize * length}};
}

IndexView::IndexView(const pybind11::buffer& array) {
  const pybind11::buffer_info info = contiguous(array);
  if (info.itemsize != 4 && info.itemsize != 8)
    throw std::invalid_argument("indices must have 32 or 64 bits");
  data = info.ptr;
  size = info.size;
  isWide = info.itemsize == 8;
}

SparseView::SparseView(const pybind11::handle& matrix)
    : name(matrix.attr("name").cast<std::string>()),
      format(matrix.attr("format").cast<std::string>()),
      size(matrix.attr("size").cast<std::size_t>()),
      outer(matrix.attr("outer").cast<pybind11::buffer>()),
      inner(matrix.attr("inner").cast<pybind11::buffer>()),
      values(matrix.attr("values").cast<pybind11::buffer>()) {}

}  // namespace RBiCG::Python
