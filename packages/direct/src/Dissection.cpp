#include "Dissection.hpp"

#ifdef RBICG_HAVE_METIS
#include <metis.h>
#endif

#include <cstdint>
#include <map>
#include <mutex>

#include "sparse/MetisGuard.hpp"

namespace RBiCG::Details {
namespace {

SharedOrder orderByMetis([[maybe_unused]] const Pattern& pattern) {
#ifdef RBICG_HAVE_METIS
  const Pattern graph = symmetrized(pattern);
  idx_t size = graph.numRows();
  std::vector<idx_t> starts{0}, neighbours;
  neighbours.reserve(graph.columns.size());
  for (int i = 0; i < size; ++i) {
    for (int e = graph.starts[i]; e < graph.starts[i + 1]; ++e) {
      if (graph.columns[e] != i) neighbours.push_back(graph.columns[e]);
    }
    starts.push_back(static_cast<idx_t>(neighbours.size()));
  }
  std::vector<idx_t> order(size), positions(size);
  const MetisGuard guard;
  if (!neighbours.empty() && METIS_NodeND(&size, starts.data(), neighbours.data(), nullptr, nullptr,
                                          order.data(), positions.data()) == METIS_OK) {
    return std::make_shared<std::vector<int>>(positions.begin(), positions.end());
  }
#endif
  return nullptr;
}

// FNV-1a. Two patterns with one hash would merely share a poor order.
std::uint64_t hashOf(const Pattern& pattern) {
  std::uint64_t hash = 0xcbf29ce484222325ULL;
  for (const auto* numbers : {&pattern.starts, &pattern.columns}) {
    for (const int number : *numbers)
      hash = (hash ^ static_cast<unsigned>(number)) * 0x100000001b3ULL;
  }
  return hash;
}

}  // namespace

SharedOrder dissect(const Pattern& pattern) {
  static std::mutex mutex;
  static std::map<std::pair<int, std::uint64_t>, SharedOrder::weak_type> known;
  const std::lock_guard lock(mutex);
  for (auto entry = known.begin(); entry != known.end();) {
    entry = entry->second.expired() ? known.erase(entry) : std::next(entry);
  }
  auto& slot = known[{pattern.numRows(), hashOf(pattern)}];
  SharedOrder order = slot.lock();
  if (!order) slot = order = orderByMetis(pattern);
  return order;
}

}  // namespace RBiCG::Details
