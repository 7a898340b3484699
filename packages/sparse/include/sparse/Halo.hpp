/// \file
/// \brief Messages between the ranks that share unknowns.
#ifndef RBICG_HALO_HPP
#define RBICG_HALO_HPP

#include <algorithm>
#include <cstddef>
#include <tuple>
#include <vector>

#include "RBiCG_Types.hpp"

namespace Tpetra {
class Distributor;
}

namespace RBiCG::Details {

/// \brief An unknown, by its owner and its local index there.
struct Unknown {
  int rank;
  int index;

  bool operator<(const Unknown& other) const {
    return std::tie(rank, index) < std::tie(other.rank, other.index);
  }
  bool operator==(const Unknown& other) const { return rank == other.rank && index == other.index; }
};

/// \brief Who owns these global indices. Collective.
std::vector<Unknown> locate(const Map& map, const std::vector<GlobalIndex>& indices);

/// \brief Joins each of a rank's slots to one arrival on some rank, which may be itself.
///
/// Arrivals are in the order of the senders' ranks and slots, so that sums repeat from run to run.
/// All ranks make the same calls, but wait for their neighbours only.
class Route {
 public:
  /// \param ranks Where each slot leads.
  Route(const Teuchos::RCP<const Comm>& comm, const std::vector<int>& ranks);

  int numSlots() const { return static_cast<int>(slots_.size()); }
  int numArrivals() const { return numArrivals_; }

  /// \brief put(arrival, lane, get(slot, lane)) across the ranks, for `width` lanes.
  template <class Get, class Put>
  void send(int width, const Get& get, const Put& put) const {
    move(
        true, width, [&](int k, int lane) { return get(slots_[k], lane); }, put);
  }

  /// \brief put(slot, lane, get(arrival, lane)).
  template <class Get, class Put>
  void fetch(int width, const Get& get, const Put& put) const {
    move(false, width, get, [&](int k, int lane, auto value) { put(slots_[k], lane, value); });
  }

 private:
  template <class Get, class Put>
  void move(bool isForward, int width, const Get& get, const Put& put) const {
    using T = decltype(get(0, 0));
    const int numOut = isForward ? numSlots() : numArrivals_;
    const int numIn = isForward ? numArrivals_ : numSlots();
    outgoing_.resize(sizeof(T) * width * numOut);
    incoming_.resize(sizeof(T) * width * numIn);
    T* out = reinterpret_cast<T*>(outgoing_.data());
    for (int k = 0; k < numOut; ++k) {
      for (int lane = 0; lane < width; ++lane) *out++ = get(k, lane);
    }
    transfer(isForward, sizeof(T) * width);
    const T* in = reinterpret_cast<const T*>(incoming_.data());
    for (int k = 0; k < numIn; ++k) {
      for (int lane = 0; lane < width; ++lane) put(k, lane, *in++);
    }
  }

  void transfer(bool isForward, std::size_t bytesEach) const;

  Teuchos::RCP<Tpetra::Distributor> distributor_;
  std::vector<int> slots_;  // Sorted by rank, which Tpetra needs for the way back.
  int numArrivals_ = 0;
  mutable std::vector<char> outgoing_, incoming_;
};

template <class T, class RankOf>
std::vector<int> ranksOf(const std::vector<T>& items, const RankOf& rankOf) {
  std::vector<int> ranks(items.size());
  std::transform(items.begin(), items.end(), ranks.begin(), rankOf);
  return ranks;
}

/// \brief Sends each item to rankOf(item), and returns those that arrive. Collective.
template <class T, class RankOf>
std::vector<T> delivered(const Teuchos::RCP<const Comm>& comm, const std::vector<T>& items,
                         const RankOf& rankOf) {
  const Route route(comm, ranksOf(items, rankOf));
  std::vector<T> arrived(route.numArrivals());
  route.send(
      1, [&](int slot, int /*lane*/) { return items[slot]; },
      [&](int arrival, int /*lane*/, const T& item) { arrived[arrival] = item; });
  return arrived;
}

/// \brief A route from copies of unknowns to their owners.
struct Halo : Route {
  /// \brief Collective.
  Halo(const Teuchos::RCP<const Comm>& comm, const std::vector<Unknown>& copies);

  /// \brief Replaces each target i by position[i].
  void renumber(const std::vector<int>& position);

  /// \brief Copies the owners' rows of an array with `width` lanes to the rows from `firstSlot` on.
  /// Collective.
  template <class T>
  void fillSlots(T* array, int firstSlot, int width) const {
    const auto at = [=](std::size_t row) { return array + row * width; };
    fetch(
        width, [&](int arrival, int lane) { return at(targets[arrival])[lane]; },
        [&](int slot, int lane, T value) { at(firstSlot + slot)[lane] = value; });
  }

  /// \brief Appends the owners' values, one for each slot, to this rank's own. Collective.
  template <class T>
  void appendCopies(std::vector<T>& values) const {
    const std::size_t size = values.size();
    values.resize(size + numSlots());
    fillSlots(values.data(), static_cast<int>(size), 1);
  }

  std::vector<int> targets;  ///< The unknown of this rank that each arrival is about.
};

}  // namespace RBiCG::Details

#endif  // RBICG_HALO_HPP
