#include "sparse/sweeps/Sweeps.hpp"

#include <cstddef>

#include "kernels/CpuDispatch.hpp"
#include "kernels/Pack.hpp"

namespace RBiCG::Details {
namespace {

template <int N, int Width, class Stored, class SC>
class Sweeper {
 public:
  using P = Pack<SC, N, Width>;

  Sweeper(const ScaledFactors<SC>& factors, const Lanes<SC>& lanes, int first, int last)
      : factors_(factors), lanes_(lanes), first_(first), last_(last) {}

  void run(Sweep sweep, const PairedMatrix<SC>& matrix) const {
    const auto in = lanes_.in;
    const auto out = lanes_.out;
    const int side = N == 1 ? lanes_.firstSide : 0;
    const auto isDual = [=](int lane) { return (side + lane) % 2 == 1; };
    const int* rows = factors_.rowOrder.data();
    const int* columns = factors_.columnOrder.data();
    const SC* rowScale = factors_.rowScale.data();
    const SC* columnScale = factors_.columnScale.data();

    const auto placeOf = [late = factors_.firstLateRow(), places = factors_.latePlaces.data()](
                             int i) { return i < late ? i : places[i - late]; };

    const auto load = [=](int i) {
      return P::of([&, place = placeOf(i)](int lane) { return in[lane][place]; });
    };
    const auto store = [=](int i, const P& value) {
      forLanes([&, place = placeOf(i)](int lane) { out[lane][place] = value.get(lane); });
    };
    const auto discard = [](int /*row*/, const P& /*value*/) {};
    const auto gather = [=](int i) {
      return P::of([&](int lane) {
        return isDual(lane) ? times(columnScale[i], in[lane][columns[i]])
                            : times(rowScale[i], in[lane][rows[i]]);
      });
    };
    const auto scatter = [=](int i, const P& value) {
      forLanes([&](int lane) {
        out[lane][isDual(lane) ? rows[i] : columns[i]] =
            times(isDual(lane) ? conjugated(rowScale[i]) : columnScale[i], value.get(lane));
      });
    };
    const auto multiply = [reader = RowReader<SC, N, Width, SC>(matrix, side),
                           x = lanes_.backward](int i) {
      P product{};
      product -= reader.template subtractRow<1>(P{}, i, x);
      return product;
    };

    switch (sweep) {
      case Sweep::Backward:
        return backward(load, discard);
      case Sweep::MultiplyForward:
        return forward(multiply, store);
      case Sweep::GatherForward:
        return forward(gather, store);
      case Sweep::BackwardScatter:
        return backward(load, scatter);
      case Sweep::BorderSums:
        return forward([](int /*row*/) { return P{}; }, discard);
    }
  }

 private:
  template <class Work>
  static void forLanes(const Work& work) {
#pragma GCC unroll 8
    for (int lane = 0; lane < N; ++lane) work(lane);
  }

  template <class Source, class Sink>
  void forward(const Source& source, const Sink& sink) const {
    const auto reader = RowReader<SC, N, Width, Stored>(factors_.lower, lanes_.firstSide);
    SC* x = lanes_.forward;
    const bool hasSums = first_ >= factors_.firstLateRow() && first_ < factors_.size();
    for (int i = first_, last = last_; i < last; ++i) {
      P value = source(i);
      if (hasSums) value += P::load(x + static_cast<std::size_t>(i) * N);
      value = reader.template subtractRow<1>(value, i, x);
      value.store(x + static_cast<std::size_t>(i) * N);
      sink(i, value);
    }
  }

  template <class Source, class Sink>
  void backward(const Source& source, const Sink& sink) const {
    const auto reader = RowReader<SC, N, Width, Stored>(factors_.upper, lanes_.firstSide);
    SC* x = lanes_.backward;
    for (int i = last_ - 1, first = first_; i >= first; --i) {
      const P value = reader.template subtractRow<-1>(source(i), i, x);
      value.store(x + static_cast<std::size_t>(i) * N);
      sink(i, value);
    }
  }

  const ScaledFactors<SC>& factors_;
  const Lanes<SC>& lanes_;
  int first_;
  int last_;
};

template <int N, class Stored, class SC>
void sweepAs(Sweep sweep, const ScaledFactors<SC>& factors, const PairedMatrix<SC>& matrix,
             const Lanes<SC>& lanes, int first, int last) {
  runVectorized([&](auto width) {
    Sweeper<N, width(), Stored, SC>(factors, lanes, first, last).run(sweep, matrix);
  });
}

template <class Stored, class SC>
auto sweepForWidth(int width) {
  if (width == 1) return sweepAs<1, Stored, SC>;
  return width == 2 ? sweepAs<2, Stored, SC> : sweepAs<Lanes<SC>::kWidest, Stored, SC>;
}

}  // namespace

template <class SC>
void sweepRows(Sweep sweep, const ScaledFactors<SC>& factors, const PairedMatrix<SC>& matrix,
               const Lanes<SC>& lanes, int first, int last) {
  const auto kernel = factors.isSingle ? sweepForWidth<SinglePrecision<SC>, SC>(lanes.width)
                                       : sweepForWidth<SC, SC>(lanes.width);
  kernel(sweep, factors, matrix, lanes, first, last);
}

#define RBICG_INSTANTIATE(SC)                                                       \
  template void sweepRows(Sweep, const ScaledFactors<SC>&, const PairedMatrix<SC>&, \
                          const Lanes<SC>&, int, int);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG::Details
