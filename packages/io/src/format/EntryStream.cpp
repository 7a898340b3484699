#include "EntryStream.hpp"

#include <cmath>
#include <string>

#include "Limits.hpp"
#include "Numbers.hpp"
#include "Text.hpp"

namespace RBiCG::Format {
namespace {

std::string nameOf(Symmetry symmetry) {
  if (symmetry == Symmetry::Hermitian) return "Hermitian";
  return symmetry == Symmetry::SkewSymmetric ? "skew-symmetric" : "symmetric";
}

bool isPositiveZero(double value) { return value == 0 && !std::signbit(value); }

bool isLower(const MatrixEntry& entry) { return entry.row > entry.column; }

}  // namespace

std::int64_t requireDimension(LineReader& lines, std::string_view text, std::string_view name) {
  return requireInteger(lines, text, std::string("number of ").append(name), 0, maxDimension);
}

void requireShapeFits(LineReader& lines, const MatrixShape& shape, Symmetry symmetry) {
  if (symmetry == Symmetry::General || shape.rows == shape.columns) return;
  lines.fail("a " + nameOf(symmetry) + " matrix must be square, but this one is " +
             std::to_string(shape.rows) + " by " + std::to_string(shape.columns));
}

EntryStream::EntryStream(LineReader& lines, MatrixSink& sink, const MatrixShape& shape,
                         Symmetry symmetry)
    : lines_(lines), sink_(sink), symmetry_(symmetry) {
  sink_.begin(shape);
}

void EntryStream::add(const MatrixEntry& entry) {
  if (symmetry_ == Symmetry::General) {
    push(entry);
  } else if (entry.row == entry.column) {
    checkDiagonal(entry);
    push(entry);
  } else {
    checkTriangle(entry);
    push(entry);
    push({entry.column, entry.row, mirrored(entry.value)});
  }
}

void EntryStream::addUnlessZero(const MatrixEntry& entry) {
  if (!isPositiveZero(entry.value.real()) || !isPositiveZero(entry.value.imag())) add(entry);
}

void EntryStream::flush() {
  if (!batch_.empty()) sink_.add(batch_);
  batch_.clear();
}

void EntryStream::checkDiagonal(const MatrixEntry& entry) {
  const bool mustBeZero = symmetry_ == Symmetry::SkewSymmetric && entry.value != 0.0;
  const bool mustBeReal = symmetry_ == Symmetry::Hermitian && entry.value.imag() != 0;
  if (!mustBeZero && !mustBeReal) return;
  lines_.fail("the diagonal entry " + describePosition(entry.row, entry.column) + " of a " +
              nameOf(symmetry_) + " matrix must be " + (mustBeZero ? "zero" : "real"));
}

// Mirroring a file that holds both triangles would double its off-diagonal entries.
void EntryStream::checkTriangle(const MatrixEntry& entry) {
  if (!firstOffDiagonal_) firstOffDiagonal_ = entry;
  const MatrixEntry& first = *firstOffDiagonal_;
  if (isLower(entry) == isLower(first)) return;
  lines_.fail("the entries " + describePosition(first.row, first.column) + " and " +
              describePosition(entry.row, entry.column) +
              " lie on opposite sides of the diagonal; store one triangle of a " +
              nameOf(symmetry_) + " matrix, or declare it general");
}

std::complex<double> EntryStream::mirrored(std::complex<double> value) const {
  // Subtracting from zero, unlike negating, leaves a real entry's imaginary part at +0.
  if (symmetry_ == Symmetry::SkewSymmetric) return {0 - value.real(), 0 - value.imag()};
  if (symmetry_ == Symmetry::Hermitian) return {value.real(), 0 - value.imag()};
  return value;
}

void EntryStream::push(const MatrixEntry& entry) {
  batch_.push_back(entry);
  if (batch_.size() == batchSize) flush();
}

}  // namespace RBiCG::Format
