/// \file
/// \brief The vectors that go through a matrix together.
#ifndef RBICG_LANE_VECTORS_HPP
#define RBICG_LANE_VECTORS_HPP

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

#include "BelosPreconditionedPair.hpp"
#include "RBiCG_HostColumns.hpp"

namespace RBiCG::Details {

/// \brief Work arrays hold the lanes interleaved.
///
/// The width is 1, 2 or kWidest. Beyond 1, even lanes are primary and odd lanes dual.
struct LaneShape {
  static constexpr int kWidest = 8;

  int width = 0;
  int firstSide = 0;  ///< 1 for a single dual vector.

  int sideOf(int lane) const { return (firstSide + lane) % 2; }
};

/// \brief For the columns from `first` on, of which each side has `counts`.
inline LaneShape laneShapeFrom(int first, const std::array<int, 2>& counts) {
  if (std::max(counts[0], counts[1]) - first > 1) return {LaneShape::kWidest, 0};
  if (std::min(counts[0], counts[1]) > first) return {2, 0};
  return {1, counts[0] > first ? 0 : 1};
}

template <class SC>
struct LaneVectors : LaneShape {
  std::array<const SC*, kWidest> in{};
  std::array<SC*, kWidest> out{};
};

/// \brief work(lanes) until all columns of both sides are done. A spare lane has some harmless
/// input, and a null output.
/// \param owner Starts the message.
/// \throws std::invalid_argument unless all vectors have this local length.
template <class SC, bool IsOnHost = true, class Work>
void forEachLaneSet(const Belos::BySide<Belos::ApplyArguments<MultiVector<SC>>>& arguments,
                    int length, const char* owner, const Work& work) {
  Belos::BySide<LocalColumns<const SC, IsOnHost>> in;
  Belos::BySide<LocalColumns<SC, IsOnHost>> out;
  for (const Belos::SystemSide side : Belos::kBothSides) {
    if (arguments[side].in == nullptr) continue;
    in[side] = LocalColumns<const SC, IsOnHost>(*arguments[side].in);
    out[side] = LocalColumns<SC, IsOnHost>(*arguments[side].out);
    if (in[side].length() != length || out[side].length() != length ||
        out[side].count() != in[side].count()) {
      throw std::invalid_argument(
          std::string(owner) +
          ": the vectors do not fit the factors; call compute() for a matrix of another size.");
    }
  }

  const int count = std::max(in[0].count(), in[1].count());
  for (int first = 0; first < count; first += LaneShape::kWidest / 2) {
    LaneVectors<SC> lanes{laneShapeFrom(first, {in[0].count(), in[1].count()})};
    const SC* anyInput = in[0].count() > first ? in[0][first] : in[1][first];
    for (int lane = 0; lane < lanes.width; ++lane) {
      const int side = lanes.sideOf(lane);
      const int column = first + lane / 2;
      lanes.in[lane] = column < in[side].count() ? in[side][column] : anyInput;
      lanes.out[lane] = column < in[side].count() ? out[side][column] : nullptr;
    }
    work(lanes);
  }
}

}  // namespace RBiCG::Details

#endif  // RBICG_LANE_VECTORS_HPP
