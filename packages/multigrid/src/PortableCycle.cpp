#include "PortableCycle.hpp"

#include <optional>
#include <utility>

#include "kernels/portable/CycleKernels.hpp"

namespace RBiCG::Details {
namespace {

static_assert(Portable::Lanes::kWidest == LaneShape::kWidest);

template <class T>
using DeviceArray = Portable::Array<T, DeviceSpace>;

template <class Kernel>
void launchOver(const char* label, std::size_t rows, const Kernel& kernel) {
  Kokkos::parallel_for(label, Portable::Range<DeviceSpace>(0, rows), kernel);
}

// A level's matrix or transfer, for vectors of T. Only their borders pass through the host.
template <class T, class Value>
class DeviceRows {
 public:
  using Entry = Portable::Native<T>;

  DeviceRows(const PairedMatrix<Value>& rows, const std::optional<Halo>& halo, int numColumns)
      : numRows_(rows.numRows()),
        isShared_(rows.isShared),
        starts_(Portable::onDevice<DeviceSpace>(rows.starts)),
        columns_(Portable::onDevice<DeviceSpace>(rows.columns)),
        values_(Portable::onDevice<DeviceSpace>(rows.values)),
        singles_(Portable::onDevice<DeviceSpace>(rows.singleValues)),
        halo_(halo ? &*halo : nullptr),
        firstSlot_(numColumns - (halo ? halo->numSlots() : 0)) {
    if (halo) border_ = Portable::onDevice<DeviceSpace>(halo->targets);
  }

  int numRows() const { return numRows_; }

  // Collective. `x` is the step's, and gets its ghosts.
  void take(LaneShape shape, Entry* x, const Portable::RowStep<Entry>& step) {
    if (halo_ != nullptr) fetchGhosts(shape.width, x);
    const auto with = [&](const auto* values) {
      using Rows = Portable::PairedRows<std::decay_t<decltype(*values)>>;
      Portable::takeStep<DeviceSpace>(
          Rows{numRows_, starts_.data(), columns_.data(), values, isShared_},
          {shape.width, shape.firstSide}, step);
    };
    values_.size() > 0 ? with(values_.data()) : with(singles_.data());
  }

 private:
  void fetchGhosts(int width, Entry* x) {
    leaving_.resize(border_.size() * width);
    arriving_.resize(static_cast<std::size_t>(halo_->numSlots()) * width);
    Portable::makeRoom(packed_, leaving_.size());
    launchOver("RBiCG::packBorder", border_.size(),
               Portable::PackKernel<Entry>{border_.data(), x, packed_.data(), width});
    Portable::toHost<DeviceSpace>(leaving_.data(), packed_.data(), leaving_.size());
    halo_->fetch(
        width, [&](std::size_t arrival, int lane) { return leaving_[arrival * width + lane]; },
        [&](std::size_t slot, int lane, T value) { arriving_[slot * width + lane] = value; });
    Portable::toDevice<DeviceSpace>(x + firstSlot_ * width, arriving_.data(), arriving_.size());
  }

  int numRows_;
  bool isShared_;
  DeviceArray<int> starts_, columns_;
  DeviceArray<Value> values_;
  DeviceArray<SinglePrecision<Value>> singles_;
  const Halo* halo_;
  std::ptrdiff_t firstSlot_;
  DeviceArray<int> border_;
  DeviceArray<T> packed_;
  std::vector<T> leaving_, arriving_;
};

template <class T>
bool takesJacobiSteps(const Level<T>& level) {
  return level.smoother && !level.smoother->jacobiWeights().empty();
}

}  // namespace

template <class T>
struct PortableCycle<T>::DeviceLevel {
  explicit DeviceLevel(const Level<T>& host) {
    if (!takesJacobiSteps(host)) return;
    weights = host.smoother->jacobiWeights();
    auto [rows, entries] = host.matrix->inOnePiece();
    matrix =
        std::make_unique<DeviceRows<T, T>>(rows, host.matrix->halo(), host.matrix->numColumns());
    inverseDiagonal = Portable::onDevice<DeviceSpace>(entries);
    for (T& entry : entries) entry = 1.0 / entry;
    diagonal = Portable::onDevice<DeviceSpace>(entries);
    const auto copyOf = [](const std::optional<PairedTransfer>& transfer) {
      return transfer ? std::make_unique<DeviceRows<T, double>>(
                            transfer->inOnePiece(), transfer->halo(), transfer->numColumns())
                      : nullptr;
    };
    restriction = copyOf(host.restriction);
    prolongation = copyOf(host.prolongation);
  }

  // Each step leaves its result in the place of r, which then becomes x.
  void smooth(LaneShape shape, bool isFromZero) {
    for (const double weight : weights) {
      if (std::exchange(isFromZero, false)) {
        launchOver("RBiCG::firstStep", matrix->numRows(),
                   Portable::FirstStepKernel<Portable::Native<T>>{inverseDiagonal.data(), b.data(),
                                                                  r.data(), weight, shape.width});
      } else {
        matrix->take(shape, x.data(),
                     {b.data(), x.data(), r.data(), inverseDiagonal.data(), weight});
      }
      std::swap(x, r);
    }
  }

  std::vector<double> weights;
  std::unique_ptr<DeviceRows<T, T>> matrix;
  std::unique_ptr<DeviceRows<T, double>> restriction, prolongation;
  DeviceArray<T> diagonal, inverseDiagonal, b, x, r;
};

template <class T>
std::unique_ptr<PortableCycle<T>> PortableCycle<T>::of(Cycle<T>& cycle) {
  if (!usesPortableKernels() || !takesJacobiSteps(cycle.levels.front())) return nullptr;
  return std::make_unique<PortableCycle>(cycle);
}

template <class T>
PortableCycle<T>::PortableCycle(Cycle<T>& cycle)
    : host_(cycle),
      scales_(Portable::onDevice<DeviceSpace>(cycle.scales)),
      rowFactors_(Portable::onDevice<DeviceSpace>(cycle.rowFactors)) {
  for (const Level<T>& level : cycle.levels) {
    if (!levels_.emplace_back(level).matrix) break;
  }
}

template <class T>
PortableCycle<T>::~PortableCycle() = default;

template <class T>
void PortableCycle<T>::apply(const LaneVectors<T>& lanes) {
  for (std::size_t index = 0; index < host_.levels.size(); ++index) {
    Level<T>& level = host_.levels[index];
    if (index >= levels_.size() || !levels_[index].matrix)
      level.vectors.reshape(lanes, level.numVectorRows);
    if (index >= levels_.size()) continue;
    for (auto* vector : {&levels_[index].b, &levels_[index].x, &levels_[index].r})
      Portable::makeRoom(*vector, static_cast<std::size_t>(level.numVectorRows) * lanes.width);
  }
  const auto interleave = [&](auto isInward, const DeviceArray<T>& vector) {
    Portable::InterleaveKernel<Portable::Native<T>, isInward()> kernel{
        {lanes.width, lanes.firstSide}, scales_.data(), rowFactors_.data(), vector.data(), {}, {}};
    for (int lane = 0; lane < lanes.width; ++lane) {
      kernel.in[lane] = reinterpret_cast<const double*>(lanes.in[lane]);
      kernel.out[lane] = reinterpret_cast<double*>(lanes.out[lane]);
    }
    launchOver("RBiCG::interleave", scales_.size(), kernel);
  };
  interleave(std::true_type(), levels_.front().b);
  descendFrom(0, lanes, true);
  interleave(std::false_type(), levels_.front().x);
}

// As Cycle::descendFrom().
template <class T>
void PortableCycle<T>::descendFrom(std::size_t index, LaneShape shape, bool isFromZero) {
  DeviceLevel& v = levels_[index];
  if (!v.matrix) return finishOnHost(index, shape, isFromZero);
  v.smooth(shape, isFromZero);
  if (v.restriction) {
    DeviceLevel& coarse = levels_[index + 1];
    v.matrix->take(shape, v.x.data(), {v.b.data(), v.x.data(), v.r.data(), v.diagonal.data()});
    v.restriction->take(shape, v.r.data(), {nullptr, v.r.data(), coarse.b.data()});
    for (int visit = 0; visit < host_.numVisits; ++visit) descendFrom(index + 1, shape, visit == 0);
    v.prolongation->take(shape, coarse.x.data(), {v.x.data(), coarse.x.data(), v.x.data()});
  }
  v.smooth(shape, false);
}

// From one visit to the next, the host still has b and x.
template <class T>
void PortableCycle<T>::finishOnHost(std::size_t index, LaneShape shape, bool isFromZero) {
  LevelVectors<T>& vectors = host_.levels[index].vectors;
  const std::size_t count =
      static_cast<std::size_t>(levels_[index - 1].restriction->numRows()) * shape.width;
  Belos::Details::entriesSeenOnHost += count;
  if (isFromZero) Portable::toHost<DeviceSpace>(vectors.b.data(), levels_[index].b.data(), count);
  host_.descendFrom(index, isFromZero);
  Portable::toDevice<DeviceSpace>(levels_[index].x.data(), vectors.x.data(), count);
}

template class PortableCycle<double>;
template class PortableCycle<std::complex<double>>;

}  // namespace RBiCG::Details
