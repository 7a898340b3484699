/// \file
/// \brief Runs the solvers' lists of vector operations as one TiledPass, for any vectors with plain
/// columns.
#ifndef RBICG_FUSED_PASS_HPP
#define RBICG_FUSED_PASS_HPP

#include <algorithm>
#include <deque>
#include <vector>

#include "BelosRecyclingKernels.hpp"
#include "kernels/HostThreads.hpp"
#include "kernels/Pack.hpp"
#include "kernels/TiledPass.hpp"

namespace RBiCG::Details {

/// \brief Does all rows, on the host's threads, and leaves their products in `sums`.
template <class SC>
void runOnHost(const TiledPass<SC>& pass, int rows, std::vector<SC>& sums) {
  const std::vector<double> parts = sumOverRows(
      rows, sums.size() * kDoublesIn<SC>,
      [&](int first, int last, double* own) { pass.run(first, last, reinterpret_cast<SC*>(own)); });
  std::copy(parts.begin(), parts.end(), reinterpret_cast<double*>(sums.data()));
}

/// \tparam Access Has these static members, of which the first is overloaded for const vectors:
/// - `columnsOf(vectors)` gives a function from a column's number to its address.
/// - `rowsOf(vectors)` gives the number of local rows.
/// - `sumOverRanks(vectors, sums)` adds up a std::vector in place.
/// \tparam Run Is like runOnHost().
template <class SC, class MV, class Access, auto Run = runOnHost<SC>>
class FusedPass {
 public:
  using Combinations = std::deque<Belos::Details::Combination<SC, MV>>;
  using Products = std::deque<Belos::Details::InnerProducts<SC, MV>>;

  static void run(const Combinations& combinations, Products& products) {
    FusedPass fused;
    for (const auto& combination : combinations) fused.add(combination);
    for (const auto& product : products) fused.add(product);
    if (fused.anyVector_ == nullptr) return;

    const std::vector<SC> sums = fused.runAndSum();
    const SC* next = sums.data();
    for (auto& product : products) {
      auto& result = product.result;
      std::copy_n(next, result.size(), result.data());
      next += result.size();
      for (int j = 0; product.isHermitian && j < result.cols(); ++j) {
        for (int i = 0; i < j; ++i) result(j, i) = conjugated(result(i, j));
      }
    }
  }

 private:
  void add(const Belos::Details::Combination<SC, MV>& combination) {
    anyVector_ = combination.target;
    const auto column = Access::columnsOf(*combination.target);
    std::vector<SC*> targets(combination.coefficients.cols());
    for (int j = 0; j < combination.coefficients.cols(); ++j)
      targets[j] = column(combination.first + j);
    pass_.combinations.push_back({std::move(targets), combination.keep,
                                  addresses(combination.sources), combination.coefficients.data()});
  }

  void add(const Belos::Details::InnerProducts<SC, MV>& products) {
    if (products.result.size() == 0) return;
    pass_.products.push_back(
        {addresses(products.left), addresses(products.right), products.isHermitian, numSums_});
    numSums_ += products.result.size();
  }

  std::vector<const SC*> addresses(const Belos::Details::ColumnList<MV>& list) {
    std::vector<const SC*> result;
    result.reserve(Belos::Details::widthOf(list));
    for (const auto& columns : list) {
      if (columns.count == 0) continue;
      anyVector_ = columns.vectors;
      const auto column = Access::columnsOf(*columns.vectors);
      for (int j = 0; j < columns.count; ++j) result.push_back(column(columns.first + j));
    }
    return result;
  }

  std::vector<SC> runAndSum() const {
    std::vector<SC> sums(numSums_);
    Run(pass_, Access::rowsOf(*anyVector_), sums);
    if (numSums_ > 0) Access::sumOverRanks(*anyVector_, sums);
    return sums;
  }

  TiledPass<SC> pass_;
  int numSums_ = 0;
  const MV* anyVector_ = nullptr;
};

}  // namespace RBiCG::Details

#endif  // RBICG_FUSED_PASS_HPP
