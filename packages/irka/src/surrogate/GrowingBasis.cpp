#include "surrogate/GrowingBasis.hpp"

#include <RBiCG_TpetraKernels.hpp>

#include "models/SmallMatrices.hpp"

namespace RBiCG::Details {
namespace {

Teuchos::RCP<Tall> leadingColumnsOf(Tall& vectors, int count) {
  return vectors.subViewNonConst(Teuchos::Range1D(0, count - 1));
}

Teuchos::RCP<Tall> withUnitColumns(const Tall& vectors) {
  std::vector<double> factors(vectors.getNumVectors());
  vectors.norm2(Teuchos::arrayViewFromVector(factors));
  for (double& factor : factors) factor = factor > 0 ? 1 / factor : 0;
  auto result = Teuchos::rcp(new Tall(vectors, Teuchos::Copy));
  result->scale(Teuchos::arrayViewFromVector(factors));
  return result;
}

// Orthonormalizes each set, without the places at which any of them adds less than `least`.
// Returns how many are left.
int dropDependent(const std::vector<Teuchos::RCP<Tall>>& sets, int count, double least) {
  int kept = 0;
  for (int j = 0; j < count; ++j) {
    bool isNew = true;
    for (const auto& vectors : sets) {
      const auto column = vectors->getVectorNonConst(kept);
      if (kept < j) column->assign(*vectors->getVector(j));
      isNew = isNew && appendToBasis(*vectors, kept, *column)(kept) > least;
    }
    kept += isNew ? 1 : 0;
  }
  return kept;
}

}  // namespace

void GrowingBasis::reserve(const Teuchos::RCP<const Map>& map, int count) {
  if (count <= capacity()) return;
  // Columns that are never written take no memory.
  const auto larger = Teuchos::rcp(new Tall(map, count, false));
  if (size_ > 0) leadingColumnsOf(*larger, size_)->assign(*vectors());
  storage_ = larger;
}

// Block Gram-Schmidt twice. The first round finds what is new, and the second makes it orthogonal.
void GrowingBasis::extendTogether(
    const std::vector<std::pair<GrowingBasis*, Teuchos::RCP<Tall>>>& additions) {
  // Less of a unit vector is the rounding error of the first round, and then of the second.
  constexpr double kRounding = 1e-13, kLeastRemainder = 0.1;
  const int size = additions.front().first->size_;
  const int room = additions.front().first->capacity() - size;
  auto count = room > 0 ? static_cast<int>(additions.front().second->getNumVectors()) : 0;
  std::vector<Teuchos::RCP<Tall>> sets;
  sets.reserve(additions.size());
  for (const auto& [basis, columns] : additions) sets.push_back(withUnitColumns(*columns));
  for (const double least : {kRounding, kLeastRemainder}) {
    for (std::size_t k = 0; k < sets.size() && size > 0 && count > 0; ++k) {
      const auto known = additions[k].first->vectors();
      const auto columns = leadingColumnsOf(*sets[k], count);
      subtractTimes(*known, transposeTimes(*known, *columns), *columns);
    }
    count = std::min(dropDependent(sets, count, least), room);
  }
  for (std::size_t k = 0; k < sets.size() && size + count > 0; ++k) {
    GrowingBasis& basis = *additions[k].first;
    if (count > 0)
      basis.storage_->subViewNonConst(Teuchos::Range1D(size, size + count - 1))
          ->assign(*leadingColumnsOf(*sets[k], count));
    basis.size_ += count;
    const int numOlder = std::min(basis.offered_.cols(), basis.capacity());
    const DenseMatrix older = basis.offered_.colRange(basis.offered_.cols() - numOlder, numOlder);
    basis.offered_ = Belos::Details::sideBySide(
        {Belos::Details::stacked({older, DenseMatrix(basis.size_ - older.rows(), numOlder)}),
         transposeTimes(*basis.vectors(), *additions[k].second)});
  }
}

DenseMatrix GrowingBasis::keepNewest(int count) {
  count = std::min({count, size_, offered_.cols()});
  DenseMatrix kept = orthogonalFactorOf(offered_.colRange(offered_.cols() - count, count));
  TpetraKernels<double>::agreeOn(kept, *storage_);
  leadingColumnsOf(*storage_, count)->assign(*times(*vectors(), kept));
  size_ = count;
  offered_ = kept.adjoint() * offered_.colRange(offered_.cols() - count, count);
  return kept;
}

}  // namespace RBiCG::Details
