/// \file
/// \brief A list of vector operations as one kernel.
#ifndef RBICG_PORTABLE_VECTOR_PASS_HPP
#define RBICG_PORTABLE_VECTOR_PASS_HPP

#include <algorithm>
#include <cstring>
#include <vector>

#include "kernels/TiledPass.hpp"
#include "kernels/portable/Basics.hpp"

namespace RBiCG::Details::Portable {

/// \brief Each team takes tiles of rows through the whole list, and keeps sums of its own. Unlike
/// Kokkos's reduction of an array, that has room for any number of them, and repeats exactly.
template <class T, class Space>
struct PassKernel {
  using Team = typename Kokkos::TeamPolicy<Space>::member_type;

  struct Term {
    T coefficient;
    const T* source;
  };
  struct Target {
    T keep;
    T* column;
    int firstTerm, lastTerm;
  };
  struct Product {
    const T *left, *right;
  };

  static constexpr int kTileRows = 1024;
  // The neighbouring rows of one thread. A CPU keeps them in its vector registers.
  static constexpr int kChunk = kIsCpu<Space> ? 128 / sizeof(T) : 1;

  KOKKOS_FUNCTION void operator()(const Team& team) const {
    T* const own = sums + static_cast<std::size_t>(team.league_rank()) * numProducts;
    const auto tileAt = [&](long long rank) {
      return static_cast<int>(rank * numTiles() / team.league_size());
    };
    for (int tile = tileAt(team.league_rank()), start = tile; tile < tileAt(team.league_rank() + 1);
         ++tile) {
      const int first = tile * kTileRows;
      const int length = numRows - first < kTileRows ? numRows - first : kTileRows;
      combine(team, first, length);
      Kokkos::parallel_for(Kokkos::TeamThreadRange(team, numProducts), [&](int p) {
        const T sum = multiply(team, products[p], first, length);
        Kokkos::single(Kokkos::PerThread(team),
                       [&] { own[p] = tile == start ? sum : own[p] + sum; });
      });
    }
  }

  KOKKOS_FUNCTION int numTiles() const { return numRows > 0 ? (numRows - 1) / kTileRows + 1 : 1; }

  KOKKOS_FUNCTION void combine(const Team& team, int first, int length) const {
    const int chunks = length / kChunk;
    for (int t = 0; t < numTargets; ++t) {
      const Target target = targets[t];
      Kokkos::parallel_for(Kokkos::TeamVectorRange(team, chunks),
                           [&](int chunk) { combineRows<kChunk>(target, first + chunk * kChunk); });
      Kokkos::parallel_for(Kokkos::TeamVectorRange(team, chunks * kChunk, length),
                           [&](int i) { combineRows<1>(target, first + i); });
      team.team_barrier();
    }
  }

  template <int Count>
  KOKKOS_FUNCTION void combineRows(const Target& target, int row) const {
    T* const column = target.column + row;
    T sum[Count] = {};
    if (target.keep != T(0)) forEachOf<Count>([&](int i) { sum[i] = target.keep * column[i]; });
    for (int k = target.firstTerm; k < target.lastTerm; ++k) {
      const T coefficient = terms[k].coefficient;
      const T* const source = terms[k].source + row;
      forEachOf<Count>([&](int i) { sum[i] += coefficient * source[i]; });
    }
    forEachOf<Count>([&](int i) { column[i] = sum[i]; });
  }

  KOKKOS_FUNCTION T multiply(const Team& team, const Product& product, int first,
                             int length) const {
    // So many sums need not wait for each other.
    constexpr int kSums = kChunk > 1 ? kChunk / 2 : 1;
    const T *const left = product.left + first, *const right = product.right + first;
    const int lanes = kIsCpu<Space> ? 1 : kDeviceLanes;
    T total = 0;
    Kokkos::parallel_reduce(
        Kokkos::ThreadVectorRange(team, lanes),
        [&](int lane, T& sum) {
          T parts[kSums] = {};
          int row = lane * kSums;
          for (; row + kSums <= length; row += lanes * kSums)
            forEachOf<kSums>(
                [&](int i) { parts[i] += conjugated(left[row + i]) * right[row + i]; });
          for (; row < length; ++row) sum += conjugated(left[row]) * right[row];
          forEachOf<kSums>([&](int i) { sum += parts[i]; });
        },
        total);
    return total;
  }

  static constexpr int kDeviceLanes = 32;

  const Term* terms;
  const Target* targets;
  const Product* products;
  T* sums;  ///< For each team.
  int numRows, numTargets, numProducts;
};

/// \brief Adds the sums of all teams to those of the first.
template <class T>
struct TeamTotals {
  KOKKOS_FUNCTION void operator()(std::ptrdiff_t p) const {
    for (std::ptrdiff_t team = 1; team < numTeams; ++team) sums[p] += sums[team * numProducts + p];
  }

  T* sums;
  int numTeams, numProducts;
};

/// \brief Runs passes whose columns are in the memory of `Space`, and keeps its storage.
template <class SC, class Space>
class VectorPass {
 public:
  /// \brief As TiledPass::run(), for all rows.
  void run(const TiledPass<SC>& pass, int numRows, SC* sums) {
    // Enough to fill a large GPU.
    constexpr int kMostTeams = 1024;
    list(pass);
    Kernel kernel = upload();
    kernel.numRows = numRows;
    const Space space;
    const int numTeams =
        std::min(kernel.numTiles(), kIsCpu<Space> ? space.concurrency() : kMostTeams);
    makeRoom(sums_, numTeams * products_.size());
    kernel.sums = sums_.data();
    using Policy = Kokkos::TeamPolicy<Space>;
    Kokkos::parallel_for("RBiCG::vectorPass",
                         kIsCpu<Space>
                             ? Policy(space, numTeams, 1)
                             : Policy(space, numTeams, Kokkos::AUTO, Kernel::kDeviceLanes),
                         kernel);
    if (products_.empty()) return;
    Kokkos::parallel_for("RBiCG::teamTotals", Range<Space>(space, 0, kernel.numProducts),
                         TeamTotals<T>{kernel.sums, numTeams, kernel.numProducts});
    std::vector<SC> totals(products_.size());
    toHost<Space>(totals.data(), kernel.sums, totals.size());
    for (std::size_t p = 0; p < totals.size(); ++p) sums[places_[p]] += totals[p];
  }

 private:
  using T = Native<SC>;
  using Kernel = PassKernel<T, Space>;

  void list(const TiledPass<SC>& pass) {
    terms_.clear();
    targets_.clear();
    products_.clear();
    places_.clear();
    for (const auto& combination : pass.combinations) {
      const SC* coefficient = combination.coefficients;
      for (SC* column : combination.targets) {
        const int first = static_cast<int>(terms_.size());
        for (const SC* source : combination.sources)
          terms_.push_back({T(*coefficient++), native(source)});
        targets_.push_back(
            {T(combination.keep), native(column), first, static_cast<int>(terms_.size())});
      }
    }
    for (const auto& block : pass.products) {
      for (std::size_t j = 0; j < block.right.size(); ++j) {
        for (std::size_t i = 0; i < (block.upperOnly ? j + 1 : block.left.size()); ++i) {
          products_.push_back({native(block.left[i]), native(block.right[j])});
          places_.push_back(block.offset + i + j * block.left.size());
        }
      }
    }
  }

  // The three lists go to the device in one copy.
  Kernel upload() {
    bytes_.clear();
    const auto append = [&](const auto& items) {
      const std::size_t start = bytes_.size();
      const auto* first = reinterpret_cast<const char*>(items.data());
      bytes_.insert(bytes_.end(), first, first + items.size() * sizeof(items[0]));
      return start;
    };
    const std::size_t terms = append(terms_), targets = append(targets_),
                      products = append(products_);
    makeRoom(lists_, bytes_.size());
    toDevice<Space>(lists_.data(), bytes_.data(), bytes_.size());
    return {reinterpret_cast<const typename Kernel::Term*>(lists_.data() + terms),
            reinterpret_cast<const typename Kernel::Target*>(lists_.data() + targets),
            reinterpret_cast<const typename Kernel::Product*>(lists_.data() + products),
            nullptr,
            0,
            static_cast<int>(targets_.size()),
            static_cast<int>(products_.size())};
  }

  std::vector<typename Kernel::Term> terms_;
  std::vector<typename Kernel::Target> targets_;
  std::vector<typename Kernel::Product> products_;
  std::vector<std::size_t> places_;  // Of each product in the caller's sums.
  std::vector<char> bytes_;
  Array<char, Space> lists_;
  Array<SC, Space> sums_;
};

}  // namespace RBiCG::Details::Portable

#endif  // RBICG_PORTABLE_VECTOR_PASS_HPP
