/// \file
/// \brief A multivector on std::vector, and Belos's traits for it.
///
/// It is strict where real back ends are lenient: new vectors hold NaN, and an empty view or a
/// mismatch of shapes throws.
#ifndef RBICG_TEST_BELOS_VECTORS_HPP
#define RBICG_TEST_BELOS_VECTORS_HPP

#include <algorithm>
#include <cmath>
#include <memory>
#include <stdexcept>
#include <vector>

#include "Algebra.hpp"
#include "BelosMultiVecTraits.hpp"
#include "BelosOperatorTraits.hpp"
#include "BelosRecyclingKernels.hpp"

namespace RBiCG::Test {

/// \brief Running totals of what the solvers have asked for.
struct Tally {
  int clonedVectors = 0;
  int passes = 0;
  int reductions = 0;
};
inline Tally tally;
inline Random noise(0);

inline void require(bool condition, const char* what) {
  if (!condition) throw std::logic_error(what);
}

/// \brief Copies are views.
class Vectors {
 public:
  explicit Vectors(const std::vector<Vector>& columns) {
    require(!columns.empty(), "a multivector without columns");
    for (const Vector& column : columns) columns_.push_back(std::make_shared<Vector>(column));
  }

  Vectors(const Vectors& source, const std::vector<int>& indices) {
    require(!indices.empty(), "a view without columns");
    for (const int j : indices) columns_.push_back(source.columns_.at(j));
  }

  int length() const { return static_cast<int>(columns_.front()->size()); }
  int count() const { return static_cast<int>(columns_.size()); }
  Vector& operator[](int j) { return *columns_.at(j); }
  const Vector& operator[](int j) const { return *columns_.at(j); }

  std::vector<Vector> values() const {
    std::vector<Vector> result(count());
    for (int j = 0; j < count(); ++j) result[j] = (*this)[j];
    return result;
  }

 private:
  std::vector<std::shared_ptr<Vector>> columns_;
};

inline Teuchos::RCP<Vectors> vectorsOf(const std::vector<Vector>& columns) {
  return Teuchos::rcp(new Vectors(columns));
}

}  // namespace RBiCG::Test

namespace Belos {

template <>
class MultiVecTraits<RBiCG::Test::Scalar, RBiCG::Test::Vectors> {
  using SC = RBiCG::Test::Scalar;
  using MV = RBiCG::Test::Vectors;
  using Dense = Teuchos::SerialDenseMatrix<int, SC>;

 public:
  static Teuchos::RCP<MV> Clone(const MV& like, int count) {
    RBiCG::Test::tally.clonedVectors += count;
    return RBiCG::Test::vectorsOf(std::vector(count, RBiCG::Test::Vector(like.length(), NAN)));
  }
  static Teuchos::RCP<MV> CloneCopy(const MV& source) {
    RBiCG::Test::tally.clonedVectors += source.count();
    return RBiCG::Test::vectorsOf(source.values());
  }
  template <class Indices>
  static Teuchos::RCP<MV> CloneCopy(const MV& source, const Indices& indices) {
    return CloneCopy(MV(source, listed(indices)));
  }
  template <class Indices>
  static Teuchos::RCP<MV> CloneViewNonConst(MV& source, const Indices& indices) {
    return Teuchos::rcp(new MV(source, listed(indices)));
  }
  template <class Indices>
  static Teuchos::RCP<const MV> CloneView(const MV& source, const Indices& indices) {
    return Teuchos::rcp(new MV(source, listed(indices)));
  }

  static std::ptrdiff_t GetGlobalLength(const MV& vectors) { return vectors.length(); }
  static int GetNumberVecs(const MV& vectors) { return vectors.count(); }

  static void MvTimesMatAddMv(SC alpha, const MV& a, const Dense& b, SC beta, MV& result) {
    RBiCG::Test::require(
        a.length() == result.length() && a.count() == b.numRows() && b.numCols() == result.count(),
        "MvTimesMatAddMv: shapes");
    if (beta != SC(1)) MvScale(result, beta);
    for (int j = 0; j < result.count(); ++j) {
      for (int l = 0; l < a.count(); ++l) {
        RBiCG::Test::require(&a[l] != &result[j], "MvTimesMatAddMv: overlap");
        const SC factor = alpha * b(l, j);
        const SC* source = a[l].data();
        for (SC& entry : result[j]) entry += factor * *source++;
      }
    }
  }

  static void MvAddMv(SC alpha, const MV& a, SC beta, const MV& b, MV& result) {
    for (int j = 0; j < result.count(); ++j) {
      for (int i = 0; i < result.length(); ++i) {
        result[j][i] = alpha * a[j].at(i) + beta * b[j].at(i);
      }
    }
  }

  static void MvScale(MV& vectors, SC factor) {
    for (int j = 0; j < vectors.count(); ++j) {
      for (SC& entry : vectors[j]) entry *= factor;
    }
  }

  static void MvTransMv(SC alpha, const MV& a, const MV& b, Dense& result) {
    RBiCG::Test::require(
        a.length() == b.length() && a.count() == result.numRows() && b.count() == result.numCols(),
        "MvTransMv: shapes");
    for (int j = 0; j < b.count(); ++j) {
      for (int i = 0; i < a.count(); ++i) result(i, j) = alpha * RBiCG::Test::dot(a[i], b[j]);
    }
  }

  static void MvNorm(const MV& vectors, std::vector<double>& norms, NormType type = TwoNorm) {
    for (int j = 0; j < vectors.count(); ++j) {
      double largest = 0;
      for (const SC entry : vectors[j]) largest = std::max(largest, std::abs(entry));
      norms.at(j) = type == InfNorm ? largest : RBiCG::Test::norm(vectors[j]);
    }
  }

  static void Assign(const MV& source, MV& target) {
    RBiCG::Test::require(source.length() == target.length() && source.count() == target.count(),
                         "Assign: shapes");
    for (int j = 0; j < source.count(); ++j) target[j] = source[j];
  }
  static void SetBlock(const MV& source, const std::vector<int>& indices, MV& target) {
    for (int j = 0; j < static_cast<int>(indices.size()); ++j) target[indices[j]] = source[j];
  }
  static void MvRandom(MV& vectors) {
    for (int j = 0; j < vectors.count(); ++j) {
      vectors[j] = RBiCG::Test::noise.vector(vectors.length());
    }
  }
  static void MvInit(MV& vectors, SC value = SC(0)) {
    for (int j = 0; j < vectors.count(); ++j) vectors[j].assign(vectors.length(), value);
  }

 private:
  static std::vector<int> listed(const std::vector<int>& indices) { return indices; }
  static std::vector<int> listed(const Teuchos::Range1D& range) {
    std::vector<int> indices(range.size());
    for (int j = 0; j < range.size(); ++j) indices[j] = static_cast<int>(range.lbound()) + j;
    return indices;
  }
};

template <>
class OperatorTraits<RBiCG::Test::Scalar, RBiCG::Test::Vectors, RBiCG::Test::Operator> {
 public:
  static void Apply(const RBiCG::Test::Operator& op, const RBiCG::Test::Vectors& in,
                    RBiCG::Test::Vectors& out, ETrans mode = NOTRANS) {
    RBiCG::Test::require(
        in.length() == op.size && out.length() == op.size && in.count() == out.count(),
        "Apply: shapes");
    RBiCG::Test::require(&in[0] != &out[0], "Apply: overlap");
    RBiCG::Test::require(mode == NOTRANS || (mode == CONJTRANS && op.adjoint), "not implemented");
    for (int j = 0; j < in.count(); ++j) {
      out[j] = mode == NOTRANS ? op.forward(in[j]) : op.adjoint(in[j]);
    }
  }
  static bool HasApplyTranspose(const RBiCG::Test::Operator& op) { return op.adjoint != nullptr; }
};

/// \brief The generic kernels, counted.
template <>
class RecyclingKernels<RBiCG::Test::Scalar, RBiCG::Test::Vectors>
    : public Details::GenericRecyclingKernels<RBiCG::Test::Scalar, RBiCG::Test::Vectors> {
 public:
  template <class Combinations, class Products>
  static void run(const Combinations& combinations, Products& products) {
    ++RBiCG::Test::tally.passes;
    if (!products.empty()) ++RBiCG::Test::tally.reductions;
    GenericRecyclingKernels::run(combinations, products);
  }
};

}  // namespace Belos

#endif  // RBICG_TEST_BELOS_VECTORS_HPP
