#include "sparse/Halo.hpp"

#include "Tpetra_Distributor.hpp"
#include "sparse/SparseRows.hpp"

namespace RBiCG::Details {

std::vector<Unknown> locate(const Map& map, const std::vector<GlobalIndex>& indices) {
  std::vector<int> ranks(indices.size());
  std::vector<int> local(indices.size());
  map.getRemoteIndexList(Teuchos::arrayViewFromVector(indices), Teuchos::arrayViewFromVector(ranks),
                         Teuchos::arrayViewFromVector(local));
  std::vector<Unknown> result(indices.size());
  for (std::size_t i = 0; i < indices.size(); ++i) result[i] = {ranks[i], local[i]};
  return result;
}

Route::Route(const Teuchos::RCP<const Comm>& comm, const std::vector<int>& ranks)
    : distributor_(Teuchos::rcp(new Tpetra::Distributor(comm))),
      slots_(identityPermutation(static_cast<int>(ranks.size()))) {
  std::stable_sort(slots_.begin(), slots_.end(), [&](int a, int b) { return ranks[a] < ranks[b]; });
  const std::vector<int> sorted = ranksOf(slots_, [&](int slot) { return ranks[slot]; });
  numArrivals_ =
      static_cast<int>(distributor_->createFromSends(Teuchos::arrayViewFromVector(sorted)));
}

void Route::transfer(bool isForward, std::size_t bytesEach) const {
  const Kokkos::View<const char*, Kokkos::HostSpace> out(outgoing_.data(), outgoing_.size());
  const Kokkos::View<char*, Kokkos::HostSpace> in(incoming_.data(), incoming_.size());
  if (isForward) {
    distributor_->doPostsAndWaits(out, bytesEach, in);
  } else {
    distributor_->doReversePostsAndWaits(out, bytesEach, in);
  }
}

Halo::Halo(const Teuchos::RCP<const Comm>& comm, const std::vector<Unknown>& copies)
    : Route(comm, ranksOf(copies, [](const Unknown& copy) { return copy.rank; })),
      targets(numArrivals()) {
  send(
      1, [&](int slot, int /*lane*/) { return copies[slot].index; },
      [&](int arrival, int /*lane*/, int index) { targets[arrival] = index; });
}

void Halo::renumber(const std::vector<int>& position) {
  for (int& target : targets) target = position[target];
}

}  // namespace RBiCG::Details
