#include "Panels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <utility>

#include "kernels/CpuDispatch.hpp"
#include "kernels/HostThreads.hpp"

namespace RBiCG::Details {
namespace {

// The columns of a panel that are eliminated at once. Their inverse costs no digits to speak of.
constexpr int kBlock = 8;

// With the diagonal block D and the rows B below it, the columns become [I - D^-1; B D^-1].
template <class T>
void invertBlock(T* block, int width, int height, std::ptrdiff_t stride) {
  for (int j = width - 1; j >= 0; --j) {
    T* column = block + j * stride;
    const T inversePivot = T(1) / column[j];
    std::array<T, kBlock> below{};
    for (int l = j + 1; l < width; ++l) below[l] = std::exchange(column[l], T(0));
    column[j] = -1;
    for (int l = j + 1; l < width; ++l) {
      const T* __restrict later = block + l * stride;
      for (int i = l; i < height; ++i) column[i] -= times(below[l], later[i]);
    }
    for (int i = j; i < height && inversePivot != T(1); ++i)
      column[i] = times(inversePivot, column[i]);
  }
  for (int j = 0; j < width; ++j) block[j * stride + j] += 1;
}

// One sweep through a triangle, for any number of columns. The vector instructions run down the
// panels, whose complex entries they take as pairs of real ones.
template <class T, class Stored, int Width>
class PanelSweep {
 public:
  PanelSweep(const PanelPattern& pattern, const Stored* values, T* columns, int count)
      : pattern_(pattern),
        values_(values),
        x_(columns),
        size_(pattern.firstColumns.back()),
        count_(count),
        work_(static_cast<std::size_t>(pattern_.tallest + PanelPattern::kPadding) * count) {}

  // x = L^-1 x. `forTop` has the columns side by side.
  void forward(const std::vector<int>& panels, const PanelSchedule& schedule, T* forTop) {
    for (const int s : panels) {
      const Panel panel = panelAt(s);
      for (int first = 0; first < panel.width; first += kBlock)
        forEachGroup(panel, [&](auto lanes, T* x, T* work) {
          forwardBlock<lanes()>(panel, first, x, work);
        });
      const int numOwn = schedule.numOwnRows[s];
      forEachGroup(panel, [&](auto lanes, T* x, T* work) {
        for (int i = 0; i < numOwn; ++i)
          forLanes<lanes()>(
              [&](int k) { x[k * size_ + panel.rows[i]] += work[k * panel.stride + i]; });
      });
      for (int i = numOwn; i < panel.height; ++i) {
        T* sums = forTop + static_cast<std::size_t>(schedule.placeInTop[panel.rows[i]]) * count_;
        for (int k = 0; k < count_; ++k) sums[k] += work_[k * panel.stride + i];
      }
    }
  }

  // x = L^-T x
  void backward(const std::vector<int>& panels) {
    for (auto s = panels.rbegin(); s != panels.rend(); ++s) {
      const Panel panel = panelAt(*s);
      forEachGroup(panel, [&](auto lanes, T* x, T* work) {
        for (int i = 0; i < panel.height; ++i)
          forLanes<lanes()>(
              [&](int k) { work[k * panel.stride + i] = x[k * size_ + panel.rows[i]]; });
        forLanes<lanes()>(
            [&](int k) { P{}.store(partsOf(work + k * panel.stride + panel.height)); });
      });
      for (int first = (panel.width - 1) / kBlock * kBlock; first >= 0; first -= kBlock)
        forEachGroup(panel, [&](auto lanes, T* x, T* work) {
          backwardBlock<lanes()>(panel, first, x, work);
        });
    }
  }

 private:
  using P = Pack<double, Width>;
  using Real = std::conditional_t<sizeof(Stored) == sizeof(T), double, float>;
  static constexpr bool kIsComplex = !std::is_same_v<T, double>;
  static constexpr int kRowsInPack = kIsComplex ? Width / 2 : Width;

  struct Panel {
    const Stored* values;
    const int* rows;
    int width, height, stride;
    // Panels are short, and the processor's own prefetcher does not follow from one to the next.
    int ahead;

    const Stored* column(int j) const { return values + static_cast<std::size_t>(j) * height; }
  };

  Panel panelAt(int s) const {
    constexpr int kLeastAhead = 512;
    const int height = pattern_.heightOf(s);
    return {values_ + pattern_.firstValues[s],
            pattern_.rowsOf(s),
            pattern_.widthOf(s),
            height,
            height + kRowsInPack,
            std::max(kBlock * height, kLeastAhead)};
  }

  static P entriesAt(const Stored* entries) {
    return P::load(reinterpret_cast<const Real*>(entries));
  }
  static double* partsOf(T* work) { return reinterpret_cast<double*>(work); }

  template <int Lanes, class Work>
  static void forLanes(const Work& work) {
#pragma GCC unroll 4
    for (int k = 0; k < Lanes; ++k) work(k);
  }

  template <class Work>
  void forEachGroup(const Panel& panel, const Work& work) {
    int k = 0;
    for (; k + 4 <= count_; k += 4)
      work(WidthTag<4>(), x_ + k * size_, work_.data() + k * panel.stride);
    for (; k + 2 <= count_; k += 2)
      work(WidthTag<2>(), x_ + k * size_, work_.data() + k * panel.stride);
    if (k < count_) work(WidthTag<1>(), x_ + k * size_, work_.data() + k * panel.stride);
  }

  // `work` collects what the panel adds to its rows of x.
  template <int Lanes>
  void forwardBlock(const Panel& panel, int first, const T* x, T* work) const {
    const int width = std::min(kBlock, panel.width - first);
    double known[kBlock][Lanes][2];
    for (int j = 0; j < width; ++j) {
      forLanes<Lanes>([&](int k) {
        T entry = x[k * size_ + panel.rows[0] + first + j];
        if (first > 0) entry += work[k * panel.stride + first + j];
        known[j][k][0] = std::real(entry);
        if (kIsComplex) known[j][k][1] = std::imag(entry);
      });
    }
    for (int i = first; i < panel.height; i += kRowsInPack) {
      P real[Lanes], imaginary[Lanes];
      forLanes<Lanes>([&](int k) {
        real[k] = first > 0 ? P::load(partsOf(work + k * panel.stride + i)) : P{};
        imaginary[k] = P{};
      });
      const Stored* column = panel.column(first) + i;
      for (int j = 0; j < width; ++j, column += panel.height) {
        prefetchAt(column, panel.ahead);
        const P entries = entriesAt(column);
        forLanes<Lanes>([&](int k) {
          real[k] -= entries.timesStored(known[j][k][0]);
          if (kIsComplex) imaginary[k] += entries.timesStored(known[j][k][1]);
        });
      }
      forLanes<Lanes>([&](int k) {
        if (kIsComplex) real[k] += imaginary[k].withPairsSwapped().withOddNegated();
        real[k].store(partsOf(work + k * panel.stride + i));
      });
    }
  }

  // `work` has the panel's rows of x.
  template <int Lanes>
  void backwardBlock(const Panel& panel, int first, T* x, T* work) const {
    const int last = std::min(first + kBlock, panel.width);
    for (int j = first; j < last; ++j) {
      const Stored* column = panel.column(j);
      P straight[Lanes], crossed[Lanes];
      forLanes<Lanes>([&](int k) { straight[k] = crossed[k] = P{}; });
      for (int i = first; i < panel.height; i += kRowsInPack) {
        prefetchAt(column + i, -panel.ahead);
        const P entries = entriesAt(column + i);
        forLanes<Lanes>([&](int k) {
          const P later = P::load(partsOf(work + k * panel.stride + i));
          straight[k] += entries * later;
          if (kIsComplex) crossed[k] += entries.withPairsSwapped() * later;
        });
      }
      forLanes<Lanes>([&](int k) {
        T& entry = x[k * size_ + panel.rows[j]];
        if constexpr (kIsComplex) {
          entry -= T(straight[k].withOddNegated().sum(), crossed[k].sum());
        } else {
          entry -= straight[k].sum();
        }
      });
    }
    for (int j = first; j < last && first > 0; ++j)
      forLanes<Lanes>([&](int k) { work[k * panel.stride + j] = x[k * size_ + panel.rows[j]]; });
  }

  const PanelPattern& pattern_;
  const Stored* values_;
  T* x_;
  std::size_t size_;
  int count_;
  std::vector<T> work_;  // The rows of one panel, for each column.
};

// work(PanelSweep)
template <class T, class Work>
void withSweep(const PanelPattern& pattern, const PanelTriangle<T>& triangle, T* columns, int count,
               const Work& work) {
  const auto through = [&](const auto* values) {
    using Stored = std::decay_t<decltype(*values)>;
    runVectorized(
        [&](auto width) { work(PanelSweep<T, Stored, width()>(pattern, values, columns, count)); });
  };
  triangle.rounded.empty() ? through(triangle.values) : through(triangle.rounded.data());
}

}  // namespace

template <class T>
void PanelFactors<T>::invertBlocks() {
  schedule_ = PanelSchedule(pattern, numTasksFor(static_cast<int>(order.size())));
  for (PanelTriangle<T>* triangle : {&lower, &upper}) {
    triangle->rounded.clear();
    if (triangle->values == nullptr) continue;
    const int count = std::max(schedule_.numTasks(), 1);
    forEachTask("RBiCG::invertBlocks", count, [&](int task) {
      runVectorized([&](auto /*width*/) {
        for (int s = 0; s < pattern.numPanels(); ++s) {
          // An equal share of the entries.
          if (pattern.firstValues[s] * count / pattern.firstValues.back() !=
              static_cast<std::size_t>(task))
            continue;
          const int width = pattern.widthOf(s), height = pattern.heightOf(s);
          for (std::ptrdiff_t first = 0; first < width; first += kBlock) {
            invertBlock(triangle->values + pattern.firstValues[s] + first * (height + 1),
                        std::min<int>(kBlock, width - first), height - first, height);
          }
        }
      });
    });
  }
}

template <class T>
void PanelFactors<T>::forward(const PanelTriangle<T>& triangle, T* columns, int count) {
  const std::size_t each = schedule_.topRows.size() * count;
  forTop_.assign(schedule_.numTasks() * each, T(0));
  const auto through = [&](const std::vector<int>& panels, T* sums) {
    withSweep(pattern, triangle, columns, count,
              [&](auto sweep) { sweep.forward(panels, schedule_, sums); });
  };
  forEachThrowingTask("RBiCG::panels", schedule_.numTasks(), [&](int task) {
    through(schedule_.ofTask[task], forTop_.data() + task * each);
  });
  const T* sum = forTop_.data();
  for (int task = 0; task < schedule_.numTasks(); ++task) {
    for (const int row : schedule_.topRows) {
      for (int k = 0; k < count; ++k) columns[k * order.size() + row] += *sum++;
    }
  }
  through(schedule_.top, nullptr);
}

template <class T>
void PanelFactors<T>::backward(const PanelTriangle<T>& triangle, T* columns, int count) const {
  const auto through = [&](const std::vector<int>& panels) {
    withSweep(pattern, triangle, columns, count, [&](auto sweep) { sweep.backward(panels); });
  };
  through(schedule_.top);
  forEachThrowingTask("RBiCG::panels", schedule_.numTasks(),
                      [&](int task) { through(schedule_.ofTask[task]); });
}

// The conjugate of a dual system has the transposed matrix, and so takes U before L.
template <class T>
void PanelFactors<T>::solve(T* columns, int numPrimary, int numDual) {
  const std::size_t size = order.size();
  const int total = numPrimary + numDual;
  if (ordered_.size() < total * size) resizeLarge(ordered_, total * size);
  const auto forEachEntry = [&](const auto& visit) {
    forEachRowRange("RBiCG::orderPanels", static_cast<int>(size), [&](int first, int last) {
      for (int k = 0; k < total; ++k) {
        T *own = ordered_.data() + k * size, *users = columns + k * size;
        for (int i = first; i < last; ++i) visit(own[i], users[order[i]], k >= numPrimary, i);
      }
    });
  };
  const int numByLower = isSymmetric ? total : numPrimary;
  T *first = ordered_.data(), *others = first + numByLower * size;
  forEachEntry(
      [](T& own, T& users, bool isDual, int) { own = isDual ? conjugated(users) : users; });
  if (numByLower > 0) forward(lower, first, numByLower);
  if (numByLower < total) forward(upper, others, numDual);
  forEachEntry([&](T& own, T&, bool, int i) { own = times(middle[i], own); });
  if (numByLower < total) backward(lower, others, numDual);
  if (numByLower > 0) backward(isSymmetric ? lower : upper, first, numByLower);
  forEachEntry([](T& own, T& users, bool isDual, int) { users = isDual ? conjugated(own) : own; });
}

template <class T>
bool PanelFactors<T>::round() {
  // Smaller factors stay in the cache.
  constexpr std::size_t kLeastBytes = 4000000;
  const std::size_t count = pattern.firstValues.back() + PanelPattern::kPadding;
  if (!lower.rounded.empty()) return true;
  if (count * sizeof(T) < kLeastBytes) return false;
  for (PanelTriangle<T>* triangle : {&lower, &upper}) {
    if (triangle->values == nullptr) continue;
    reserveToFill(triangle->rounded, count);
    runVectorized([&](auto /*width*/) {
      triangle->rounded.assign(triangle->values, triangle->values + count);
    });
  }
  return true;
}

template struct PanelFactors<double>;
template struct PanelFactors<std::complex<double>>;

}  // namespace RBiCG::Details
