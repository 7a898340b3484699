/// \file
/// \brief Sorts the equations of a system by their fields and the size of their coefficients.
#ifndef BELOS_ROW_CLASSES_HPP
#define BELOS_ROW_CLASSES_HPP

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "kernels/BelosVectorPass.hpp"

namespace Belos::Details {

/// \brief The rows of one field that are of like size form a class.
///
/// The classes ascend by size, and are the same on all processes. A vector type that hides its
/// entries has one class.
template <class SC, class MV>
class RowClasses {
 public:
  /// \brief One number for each class.
  using Values = std::vector<double>;

  /// \param sizes Of each row.
  RowClasses(const MV& sizes, const Fields& fields) {
    if (!Entries::areAtHand(sizes)) {
      rows_ = {static_cast<double>(MultiVecTraits<SC, MV>::GetGlobalLength(sizes))};
      sizes_ = {1};
      fields_ = {0};
      return;
    }
    Values rowsByExponent(kNumExponents);
    {
      const auto entries = Entries::read(sizes);
      classOfRow_.resize(entries.size());
      const SC* entry = entries.get();
      for (std::size_t i = 0; i < classOfRow_.size(); ++i)
        classOfRow_[i] = exponentOf(std::abs(entry[i]));
      forEachRun([&](int exponent, std::size_t first, std::size_t last) {
        rowsByExponent[exponent] += last - first;
      });
    }
    const std::vector<std::uint16_t> classes = formClasses(Entries::sum(sizes, rowsByExponent));
    for (auto& entry : classOfRow_) entry = classes[entry];
    fields_.resize(count());
    if (fields.count > 1) splitBy(fields, sizes);
  }

  int count() const { return static_cast<int>(rows_.size()); }
  /// \brief How many rows each class has.
  const Values& rows() const { return rows_; }
  /// \brief The size of each class's rows.
  const Values& sizes() const { return sizes_; }

  /// \brief The field of each class.
  const std::vector<int>& fields() const { return fields_; }

  /// \brief The 2-norms of factor * vector within the classes.
  Values normsOf(const MV& vector, double factor = 1) const {
    if (!Entries::areAtHand(vector)) {
      std::vector<Magnitude<SC>> norm(1);
      MultiVecTraits<SC, MV>::MvNorm(vector, norm);
      return {factor * norm[0]};
    }
    Values norms(count());
    {
      const auto entries = Entries::read(vector);
      const auto square = [factor, entry = entries.get()](std::size_t i) {
        const double real = factor * std::real(entry[i]), imag = factor * std::imag(entry[i]);
        return Teuchos::ScalarTraits<SC>::isComplex ? real * real + imag * imag : real * real;
      };
      // Neighbours tend to be in one class, and would otherwise wait for each other's sum.
      std::size_t i = 0;
      for (; i + kInGroup <= classOfRow_.size(); i += kInGroup) {
        const std::uint16_t* classes = classOfRow_.data() + i;
        if (std::memcmp(classes, classes + 1, (kInGroup - 1) * sizeof *classes) == 0) {
          double even = 0, odd = 0;
#pragma GCC unroll 8
          for (std::size_t j = i; j < i + kInGroup; j += 2) {
            even += square(j);
            odd += square(j + 1);
          }
          norms[*classes] += even + odd;
        } else {
          for (std::size_t j = i; j < i + kInGroup; ++j) norms[classOfRow_[j]] += square(j);
        }
      }
      for (; i < classOfRow_.size(); ++i) norms[classOfRow_[i]] += square(i);
    }
    norms = Entries::sum(vector, norms);
    for (double& norm : norms) norm = std::sqrt(norm);
    return norms;
  }

  /// \brief Multiplies each entry by the factor of its class.
  void scale(MV& vector, const Values& factors) const {
    if (!Entries::areAtHand(vector)) return MultiVecTraits<SC, MV>::MvScale(vector, SC(factors[0]));
    const auto entries = Entries::modify(vector);
    SC* entry = entries.get();
    for (std::size_t i = 0; i < classOfRow_.size(); ++i)
      entry[i] *= static_cast<Magnitude<SC>>(factors[classOfRow_[i]]);
  }

 private:
  using Entries = LocalEntries<SC, MV>;

  static constexpr std::size_t kInGroup = 16;
  // The sizes in a class lie within a factor of 2^3, so none of its rows hides another.
  static constexpr int kExponentsInClass = 3;
  static constexpr int kLeastExponent = std::numeric_limits<double>::min_exponent - 2;
  static constexpr int kNumExponents = std::numeric_limits<double>::max_exponent - kLeastExponent;

  // 0 for a row that is empty or not finite.
  static std::uint16_t exponentOf(double size) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &size, sizeof bits);
    const auto biased =
        static_cast<std::uint16_t>(bits >> (std::numeric_limits<double>::digits - 1));
    return biased < kNumExponents ? biased : 0;
  }

  // visit(class, first, last) for each run of neighbours in one class.
  template <class Visit>
  void forEachRun(const Visit& visit) const {
    for (std::size_t first = 0, last = 0; first < classOfRow_.size(); first = last) {
      while (last < classOfRow_.size() && classOfRow_[last] == classOfRow_[first]) ++last;
      visit(classOfRow_[first], first, last);
    }
  }

  // Returns the class of each exponent. They start at the least one, so that scaling moves no row.
  std::vector<std::uint16_t> formClasses(const Values& rowsByExponent) {
    std::vector<std::uint16_t> classes(kNumExponents);
    for (int exponent = 1, end = 0; exponent < kNumExponents; ++exponent) {
      if (rowsByExponent[exponent] == 0) continue;
      if (exponent >= end) {
        end = exponent + kExponentsInClass;
        rows_.push_back(0);
        sizes_.push_back(std::ldexp(1.0, exponent + kLeastExponent));
      }
      rows_.back() += rowsByExponent[exponent];
      classes[exponent] = static_cast<std::uint16_t>(count() - 1);
    }
    if (rows_.empty()) sizes_ = {1};
    rows_.resize(sizes_.size());
    rows_.front() += rowsByExponent.front();
    return classes;
  }

  void splitBy(const Fields& fields, const MV& like) {
    invariant(fields.ofRow.size() == classOfRow_.size(), "a field for each row");
    Values rowsOfPart(rows_.size() * fields.count);
    for (std::size_t i = 0; i < classOfRow_.size(); ++i)
      ++rowsOfPart[classOfRow_[i] = classOfRow_[i] * fields.count + fields.ofRow[i]];
    rowsOfPart = Entries::sum(like, rowsOfPart);
    const Values sizes = std::exchange(sizes_, {});
    rows_.clear();
    fields_.clear();
    std::vector<std::uint16_t> classes(rowsOfPart.size());
    for (std::size_t part = 0; part < classes.size(); ++part) {
      if (rowsOfPart[part] == 0) continue;
      classes[part] = static_cast<std::uint16_t>(count());
      rows_.push_back(rowsOfPart[part]);
      sizes_.push_back(sizes[part / fields.count]);
      fields_.push_back(static_cast<int>(part % fields.count));
    }
    for (auto& entry : classOfRow_) entry = classes[entry];
  }

  std::vector<std::uint16_t> classOfRow_;  // Of this process's rows.
  Values rows_, sizes_;
  std::vector<int> fields_;
};

}  // namespace Belos::Details

#endif  // BELOS_ROW_CLASSES_HPP
