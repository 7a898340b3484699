#include "ImportedMatrix.hpp"

#include <RBiCG_Collective.hpp>
#include <algorithm>
#include <limits>

namespace RBiCG::Python {
namespace {

std::string kindOf(const SparseView& matrix) {
  return matrix.format + ' ' + std::to_string(matrix.size) + ' ' +
         std::to_string(matrix.outer.size) + ' ' + std::to_string(matrix.inner.size) + ' ' +
         std::to_string(matrix.values.rows);
}

// SciPy checks none of this when a matrix is made from arrays, or when they are changed later.
std::size_t numCheckedEntries(const SparseView& matrix) {
  const auto require = [&](bool condition, const char* fault) {
    if (!condition) throw InputError(matrix.name + ": " + fault);
  };
  const auto areInside = [&](const IndexView& indices, std::size_t count) {
    std::uint64_t largest = 0;
    for (std::size_t e = 0; e < count; ++e) largest = std::max<std::uint64_t>(largest, indices[e]);
    return largest < matrix.size;
  };
  const bool isCompressed = matrix.format != "coo";
  if (isCompressed) {
    bool ascends = matrix.outer.size == matrix.size + 1 && matrix.outer[0] == 0;
    for (std::size_t i = 0; ascends && i < matrix.size; ++i)
      ascends = matrix.outer[i] <= matrix.outer[i + 1];
    require(ascends, "its indptr does not ascend from 0, with one entry more than it has rows");
  }
  const std::size_t count = isCompressed ? matrix.outer[matrix.size] : matrix.outer.size;
  require(count <= matrix.inner.size && count <= matrix.values.rows,
          "it lacks some of its indices or values");
  // The real form of a complex matrix has four times as many.
  require(std::max(count, matrix.size) <= std::numeric_limits<int>::max() / 4,
          "it has too many entries for one process");
  require(areInside(matrix.inner, count) && (isCompressed || areInside(matrix.outer, count)),
          "one of its indices is outside its shape");
  return count;
}

// Calls visit(row, column, entry).
template <class Visit>
void forEachEntry(const SparseView& matrix, const Visit& visit) {
  const auto index = [](const IndexView& indices, std::size_t i) {
    return static_cast<int>(indices[i]);
  };
  if (matrix.format == "coo") {
    for (int e = 0; e < static_cast<int>(matrix.outer.size); ++e)
      visit(index(matrix.outer, e), index(matrix.inner, e), e);
    return;
  }
  const bool isByRows = matrix.format == "csr";
  for (int i = 0; i < static_cast<int>(matrix.size); ++i) {
    for (int e = index(matrix.outer, i), end = index(matrix.outer, i + 1); e < end; ++e)
      isByRows ? visit(i, index(matrix.inner, e), e) : visit(index(matrix.inner, e), i, e);
  }
}

}  // namespace

bool ImportedMatrix::hasPatternOf(const SparseView& matrix) const {
  return kind_ == kindOf(matrix) && outer_ == matrix.outer.bytes() &&
         inner_ == matrix.inner.bytes();
}

void ImportedMatrix::takePatternOf(const SparseView& matrix, const Teuchos::RCP<const Map>& map) {
  const std::size_t count = numCheckedEntries(matrix);
  *this = {};
  entries_ = {map, map, count, [&](const auto& visit) { forEachEntry(matrix, visit); }};
  outer_ = matrix.outer.bytes();
  inner_ = matrix.inner.bytes();
  kind_ = kindOf(matrix);
}

const MatrixParts& ImportedMatrix::assign(const SparseView& matrix,
                                          const Teuchos::RCP<const Map>& map) {
  if (!hasPatternOf(matrix)) takePatternOf(matrix, map);
  const std::size_t step = matrix.values.isComplex ? 2 : 1;
  if (step == 1) parts_.imaginary = Teuchos::null;
  for (std::size_t part = 0; part < step; ++part)
    entries_.setValues(part == 0 ? parts_.real : parts_.imaginary, matrix.values.numbers + part,
                       step);
  return parts_;
}

}  // namespace RBiCG::Python
