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
#include <type_traits>
#include <utility>
#include <vector>

#include "BelosPreconditionedPair.hpp"
#include "kernels/BelosRowThreads.hpp"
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

  /// \brief The sizes in a class lie within a factor of 2^3, so none of its rows hides another.
  static constexpr int kExponentsInClass = 3;

  /// \param sizes Of each row.
  RowClasses(const MV& sizes, const Fields& fields) {
    if (!Entries::areAtHand(sizes)) {
      rows_ = {static_cast<double>(MultiVecTraits<SC, MV>::GetGlobalLength(sizes))};
      sizes_ = {1};
      fields_ = {0};
      return;
    }
    Values rowsByExponent;
    {
      const auto entries = Entries::read(sizes);
      classOfRow_.resize(entries.size());
      rowsByExponent = reassign(kNumExponents, [entry = entries.get()](int i, int /*before*/) {
        return exponentOf(std::abs(entry[i]));
      });
    }
    renumber(formClasses(Entries::sum(sizes, rowsByExponent)));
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
    Values norms;
    {
      const auto entries = Entries::read(vector);
      norms = RowThreads::sum(numRows(), count(),
                              [&, entry = entries.get()](int first, int last, double* sums) {
                                addSquares(entry, factor, first, last, sums);
                              });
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

  static constexpr int kInGroup = 16;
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

  int numRows() const { return static_cast<int>(classOfRow_.size()); }

  // Gives each row the class classOf(row, its class so far), and counts the rows of each.
  template <class ClassOf>
  Values reassign(std::size_t numClasses, const ClassOf& classOf) {
    return RowThreads::sum(numRows(), numClasses,
                           [&, classes = classOfRow_.data()](int first, int last, double* rows) {
                             for (int i = first; i < last; ++i)
                               classes[i] = static_cast<std::uint16_t>(classOf(i, classes[i]));
                             forEachGroup(first, last, [=](int rowClass, int /*row*/, int length) {
                               rows[rowClass] += length;
                             });
                           });
  }

  void renumber(const std::vector<std::uint16_t>& newClasses) {
    RowThreads::sum(numRows(), 0,
                    [&, classes = classOfRow_.data()](int first, int last, double* /*none*/) {
                      for (int i = first; i < last; ++i) classes[i] = newClasses[classes[i]];
                    });
  }

  // visit(class, first row, length) for rows that are all in that class. Neighbours tend to be, and
  // would otherwise wait for each other's sum.
  template <class Visit>
  void forEachGroup(int first, int last, const Visit& visit) const {
    const std::uint16_t* classes = classOfRow_.data();
    for (int i = first; i < last; i += kInGroup) {
      if (i + kInGroup <= last &&
          std::memcmp(classes + i, classes + i + 1, (kInGroup - 1) * sizeof *classes) == 0) {
        visit(classes[i], i, std::integral_constant<int, kInGroup>());
        continue;
      }
      for (int j = i; j < std::min(i + kInGroup, last); ++j)
        visit(classes[j], j, std::integral_constant<int, 1>());
    }
  }

  void addSquares(const SC* entries, double factor, int first, int last, double* sums) const {
    forEachGroup(first, last, [=](int rowClass, int row, auto length) {
      constexpr int kLength = decltype(length)::value;
      double parts[2] = {};
#pragma GCC unroll 16
      for (int j = 0; j < kLength; ++j) {
        const double real = factor * std::real(entries[row + j]),
                     imag = factor * std::imag(entries[row + j]);
        parts[j % 2] +=
            Teuchos::ScalarTraits<SC>::isComplex ? real * real + imag * imag : real * real;
      }
      sums[rowClass] += parts[0] + parts[1];
    });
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
    const Values rowsOfPart = Entries::sum(
        like, reassign(rows_.size() * fields.count,
                       [&](int i, int before) { return before * fields.count + fields.ofRow[i]; }));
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
    renumber(classes);
  }

  std::vector<std::uint16_t> classOfRow_;  // Of this process's rows.
  Values rows_, sizes_;
  std::vector<int> fields_;
};

}  // namespace Belos::Details

#endif  // BELOS_ROW_CLASSES_HPP
