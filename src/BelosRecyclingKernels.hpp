/// \file
/// \brief The traits class through which the recycling solvers do their vector work.
#ifndef BELOS_RECYCLING_KERNELS_HPP
#define BELOS_RECYCLING_KERNELS_HPP

#include <deque>
#include <random>
#include <utility>
#include <vector>

#include "BelosMultiVecTraits.hpp"
#include "BelosOnePerProcess.hpp"
#include "Teuchos_Range1D.hpp"
#include "Teuchos_SerialDenseMatrix.hpp"
#include "dense/BelosSmallMatrix.hpp"
#include "kernels/BelosVectorAccess.hpp"

namespace Belos {
namespace Details {

/// \brief Consecutive columns of a multivector. Cheaper to make than a view, and may be empty.
template <class MV>
struct Columns {
  Columns() = default;
  /// The first column, so that a single vector converts by itself.
  Columns(const MV& vector) : vectors(&vector), count(1) {}
  Columns(const MV& block, int firstColumn, int numColumns)
      : vectors(&block), first(firstColumn), count(numColumns) {}

  Teuchos::Range1D range() const { return {first, first + count - 1}; }

  const MV* vectors = nullptr;
  int first = 0;
  int count = 0;
};

/// \brief Several ranges, read as one matrix [X Y ...].
template <class MV>
using ColumnList = std::vector<Columns<MV>>;

template <class MV>
int widthOf(const ColumnList<MV>& list) {
  int width = 0;
  for (const auto& columns : list) width += columns.count;
  return width;
}

/// \brief target(:, first : first + coefficients.cols()) = keep * itself + sources * coefficients.
///
/// With keep = 0 the target is not read. It overlaps none of the sources.
template <class SC, class MV>
struct Combination {
  MV* target;
  int first;
  SC keep;
  ColumnList<MV> sources;
  SmallMatrix<SC> coefficients;
};

/// \brief result = left^H right.
template <class SC, class MV>
struct InnerProducts {
  ColumnList<MV> left;
  ColumnList<MV> right;
  bool isHermitian;  ///< left and right are the same, so half of the work will do.
  SmallMatrix<SC> result;
};

/// \brief The kernels on nothing but MultiVecTraits. RecyclingKernels documents them.
template <class SC, class MV>
class GenericRecyclingKernels {
 public:
  static void run(const std::deque<Combination<SC, MV>>& combinations,
                  std::deque<InnerProducts<SC, MV>>& products) {
    for (const auto& combination : combinations) combine(combination);
    for (auto& product : products) multiply(product);
  }

  static Teuchos::RCP<MV> allocate(const MV& like, int count) { return MVT::Clone(like, count); }

  // MvRandom() draws from the caller's rand(), and so is the last resort.
  static void randomize(MV& vector, unsigned seed) {
    if (!LocalEntries<SC, MV>::areAtHand(vector)) return MVT::MvRandom(vector);
    std::seed_seq seeds{seed, static_cast<unsigned>(commOf(vector)->getRank())};
    std::mt19937 generator(seeds);
    std::uniform_real_distribution<Magnitude<SC>> noise(-1, 1);
    for (SC& entry : LocalEntries<SC, MV>::modify(vector)) {
      entry = noise(generator);
      if constexpr (Teuchos::ScalarTraits<SC>::isComplex) entry += SC(0, noise(generator));
    }
  }

  static bool haveSameLayout(const MV& first, const MV& second) {
    if constexpr (kIsLikeTpetra<MV>) return first.getMap()->isSameAs(*second.getMap());
    if constexpr (kIsLikeEpetra<MV>) return first.Map().SameAs(second.Map());
    if constexpr (kIsLikeThyra<MV>) return first.range()->isCompatible(*second.range());
    return MVT::GetGlobalLength(first) == MVT::GetGlobalLength(second);
  }

  static void agreeOn(SmallMatrix<SC>& matrix, const MV& distributedLike) {
    // Ranks that round differently can also keep different numbers of vectors.
    int shape[] = {matrix.rows(), matrix.cols()};
    broadcast(shape, 2, distributedLike);
    if (shape[0] != matrix.rows() || shape[1] != matrix.cols())
      matrix = SmallMatrix<SC>(shape[0], shape[1]);
    if (shape[0] * shape[1] > 0) broadcast(matrix.data(), shape[0] * shape[1], distributedLike);
  }

 private:
  using MVT = MultiVecTraits<SC, MV>;
  using Dense = Teuchos::SerialDenseMatrix<int, SC>;

  template <class T>
  static void broadcast(T* values, int count, const MV& like) {
    if constexpr (kIsLikeEpetra<MV>) {
      like.Comm().Broadcast(values, count, 0);
    } else {
      commOf(like)->broadcast(0, count * static_cast<int>(sizeof(T)),
                              reinterpret_cast<char*>(values));
    }
  }

  static void combine(const Combination<SC, MV>& combination) {
    const int width = combination.coefficients.cols();
    const auto target = MVT::CloneViewNonConst(
        *combination.target, Teuchos::Range1D(combination.first, combination.first + width - 1));
    // Not every vector type takes a factor of 0 to mean that NaN is overwritten.
    if (combination.keep == SC(0)) {
      MVT::MvInit(*target, SC(0));
    } else if (combination.keep != SC(1)) {
      MVT::MvScale(*target, combination.keep);
    }
    int row = 0;
    for (const auto& source : combination.sources) {
      if (source.count == 0) continue;
      auto part = combination.coefficients.rowRange(row, source.count);
      const Dense view(Teuchos::View, part.data(), part.rows(), part.rows(), width);
      MVT::MvTimesMatAddMv(SC(1), *MVT::CloneView(*source.vectors, source.range()), view, SC(1),
                           *target);
      row += source.count;
    }
  }

  static void multiply(InnerProducts<SC, MV>& product) {
    int row = 0;
    for (const auto& left : product.left) {
      int col = 0;
      for (const auto& right : product.right) {
        if (left.count == 0 || right.count == 0) {
          col += right.count;
          continue;
        }
        SmallMatrix<SC> part(left.count, right.count);
        Dense view(Teuchos::View, part.data(), part.rows(), part.rows(), part.cols());
        MVT::MvTransMv(SC(1), *MVT::CloneView(*left.vectors, left.range()),
                       *MVT::CloneView(*right.vectors, right.range()), view);
        product.result.setBlock(row, col, part);
        col += right.count;
      }
      row += left.count;
    }
  }
};

/// \brief The generic kernels, until a library installs faster ones when the program starts. All
/// translation units then see the same class, whether or not they know of that library.
template <class SC, class Vectors>
struct InstallableKernels : GenericRecyclingKernels<SC, Vectors> {
  using MV = Vectors;
  using Generic = GenericRecyclingKernels<SC, MV>;

  /// \brief It also takes Tpetra's Map in the place of vectors.
  struct Allocate : InstallableFunction<&Generic::allocate> {
    using InstallableFunction<&Generic::allocate>::operator=;
    using InstallableFunction<&Generic::allocate>::operator();
    template <class Map>
    Teuchos::RCP<MV> operator()(const Teuchos::RCP<Map>& map, int count) const {
      return (*this)(MV(map, 1, false), count);
    }
  };

  static inline InstallableFunction<&Generic::run> run;
  static inline Allocate allocate;
  static inline InstallableFunction<&Generic::randomize> randomize;
};

}  // namespace Details

/// \brief All vector work of the recycling solvers. Specialize it to fuse that work.
///
/// A specialization has these static members:
/// - `run(combinations, products)` forms the linear combinations in order, then the inner products.
///   Each row of a combination depends on that row alone, so one pass over memory and one
///   all-reduce can serve the whole list.
/// - `allocate(like, count)` makes the vectors that a solver keeps.
/// - `randomize(vector, seed)` fills a vector with noise.
/// - `haveSameLayout(x, y)` tells whether two multivectors can be combined.
/// - `agreeOn(matrix, x)` gives every process that shares x the same copy of a small matrix.
template <class SC, class MV>
class RecyclingKernels : public Details::InstallableKernels<SC, MV> {};

/// \brief As RecyclingKernels::run(), on vectors whose rows 2i and 2i + 1 are the parts of a
/// complex number. Their columns are adjacent.
template <class SC, class MV>
using RealFormKernels =
    void (*)(const std::deque<Details::Combination<std::complex<Details::Magnitude<SC>>, MV>>&,
             std::deque<Details::InnerProducts<std::complex<Details::Magnitude<SC>>, MV>>&);

}  // namespace Belos

// A package that specializes the kernels names its header here, for all code that links it. No
// translation unit can then instantiate a solver without having seen the specialization.
#ifdef BELOS_RECYCLING_KERNELS_HEADER
#include BELOS_RECYCLING_KERNELS_HEADER
#endif

#endif  // BELOS_RECYCLING_KERNELS_HPP
