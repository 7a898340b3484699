#include "RBiCG_Parts.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "RBiCG_HostColumns.hpp"
#include "RBiCG_TpetraKernels.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "sparse/parts/MergedEntries.hpp"

namespace RBiCG {
namespace {

using RealVectors = MultiVector<double>;

// The rank's own indices, then the ghosts in ascending order.
Teuchos::RCP<const Map> columnMapFor(const Map& map, const std::vector<GlobalIndex>& columns) {
  std::vector<GlobalIndex> indices(localSize(map));
  for (int i = 0; i < localSize(map); ++i) indices[i] = map.getGlobalElement(i);
  for (const GlobalIndex column : columns) {
    if (!map.isNodeGlobalElement(column)) indices.push_back(column);
  }
  const auto ghosts = indices.begin() + localSize(map);
  std::sort(ghosts, indices.end());
  indices.erase(std::unique(ghosts, indices.end()), indices.end());
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                              Teuchos::arrayViewFromVector(indices), map.getIndexBase(),
                              map.getComm()));
}

double realDot(const Teuchos::RCP<RealVectors>& u, const Teuchos::RCP<RealVectors>& v) {
  return u.is_null() || v.is_null() ? 0 : u->getVector(0)->dot(*v->getVector(0));
}

}  // namespace

VectorParts VectorParts::zeros(const Teuchos::RCP<const Map>& map, int count, bool isComplex) {
  const auto part = [&] { return TpetraKernels<double>::allocate(map, count); };
  return {part(), isComplex ? part() : Teuchos::null};
}

VectorParts VectorParts::column(int j) const {
  return {real->getVectorNonConst(j),
          isComplex() ? imaginary->getVectorNonConst(j) : Teuchos::null};
}

VectorParts VectorParts::copy(bool makeComplex) const {
  VectorParts result = zeros(real->getMap(), count(), makeComplex || isComplex());
  result.real->assign(*real);
  if (isComplex()) result.imaginary->assign(*imaginary);
  return result;
}

MatrixParts assemble(const Teuchos::RCP<const Map>& map, const MatrixRows& rows) {
  const auto columnMap = columnMapFor(*map, rows.columns);
  const Details::MergedEntries entries(map, columnMap, rows.columns.size(), [&](const auto& visit) {
    for (int i = 0; i < localSize(*map); ++i) {
      for (std::size_t e = rows.starts[i]; e < rows.starts[i + 1]; ++e)
        visit(i, columnMap->getLocalElement(rows.columns[e]), e);
    }
  });
  MatrixParts parts;
  entries.setValues(parts.real, rows.real.data());
  if (rows.isComplex) entries.setValues(parts.imaginary, rows.imaginary.data());
  return parts;
}

std::complex<double> dot(const VectorParts& u, const VectorParts& v) {
  const double real = realDot(u.real, v.real) + realDot(u.imaginary, v.imaginary);
  const double plus = realDot(u.real, v.imaginary);
  return {real, plus - realDot(u.imaginary, v.real)};
}

VectorParts residualOf(const MatrixParts& A, const VectorParts& x, const VectorParts& b,
                       bool isAdjoint) {
  VectorParts r = b.copy(x.isComplex() || !A.imaginary.is_null());
  const auto add = [&](double sign, const auto& matrix, const auto& in, const auto& out) {
    if (matrix.is_null() || in.is_null()) return;
    matrix->apply(*in, *out, isAdjoint ? Teuchos::TRANS : Teuchos::NO_TRANS, sign, 1.0);
  };
  const double imaginarySign = isAdjoint ? -1 : 1;
  add(-1, A.real, x.real, r.real);
  add(imaginarySign, A.imaginary, x.imaginary, r.real);
  add(-1, A.real, x.imaginary, r.imaginary);
  add(-imaginarySign, A.imaginary, x.real, r.imaginary);
  return r;
}

double relativeResidualOf(const MatrixParts& A, const VectorParts& x, const VectorParts& b,
                          bool isAdjoint) {
  if (b.count() == 0) return 0;
  const VectorParts r = residualOf(A, x, b, isAdjoint);
  const double square = dot(r, r).real();
  return square == 0 ? 0 : std::sqrt(square / dot(b, b).real());
}

template <class SC>
VectorParts toParts(const MultiVector<SC>& vectors) {
  const HostColumns<const SC> from(vectors);
  VectorParts parts =
      VectorParts::zeros(vectors.getMap(), from.count(), Teuchos::ScalarTraits<SC>::isComplex);
  for (const auto& part : {parts.real, parts.imaginary}) {
    if (part.is_null()) continue;
    const bool isReal = part == parts.real;
    const HostColumns<double> to(*part);
    for (int j = 0; j < from.count(); ++j) {
      std::transform(from[j], from[j] + from.length(), to[j],
                     [&](SC value) { return isReal ? std::real(value) : std::imag(value); });
    }
  }
  return parts;
}

template <class SC>
Teuchos::RCP<MultiVector<SC>> fromParts(const VectorParts& parts) {
  constexpr int kStep = Teuchos::ScalarTraits<SC>::isComplex ? 2 : 1;
  if (kStep == 1 && parts.isComplex()) throw std::invalid_argument("the vectors are complex");
  auto result = Teuchos::rcp(new MultiVector<SC>(parts.real->getMap(), parts.count()));
  const HostColumns<SC> to(*result);
  for (int part = 0; part < (parts.isComplex() ? 2 : 1); ++part) {
    const HostColumns<const double> from(part == 0 ? *parts.real : *parts.imaginary);
    for (int j = 0; j < from.count(); ++j) {
      auto* numbers = reinterpret_cast<double*>(to[j]);
      for (std::ptrdiff_t i = 0; i < from.length(); ++i) numbers[kStep * i + part] = from[j][i];
    }
  }
  return result;
}

#define RBICG_INSTANTIATE(SC)                           \
  template VectorParts toParts(const MultiVector<SC>&); \
  template Teuchos::RCP<MultiVector<SC>> fromParts(const VectorParts&);
RBICG_FOR_EACH_SCALAR(RBICG_INSTANTIATE)
#undef RBICG_INSTANTIATE

}  // namespace RBiCG
