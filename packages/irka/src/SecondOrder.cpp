#include <RBiCG_Collective.hpp>
#include <RBiCG_HostColumns.hpp>
#include <RBiCG_Irka.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "Pencil.hpp"

namespace RBiCG {
namespace {

std::vector<double> diagonalSizesOf(const CrsMatrix<double>& matrix) {
  Tpetra::Vector<double> diagonal(matrix.getRowMap());
  matrix.getLocalDiagCopy(diagonal);
  diagonal.abs(diagonal);
  const HostColumns<const double> entries(diagonal);
  return {entries[0], entries[0] + entries.length()};
}

// Of the positive entries on all ranks, or 1 if there are none. Rotations and displacements differ
// by orders of magnitude.
double geometricMeanOf(const std::vector<double>& values, const Comm& comm) {
  std::array<double, 2> own{}, sums{};
  for (const double value : values) {
    if (value > 0) own = {own[0] + std::log(value), own[1] + 1};
  }
  Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, 2, own.data(), sums.data());
  return sums[1] > 0 ? std::exp(sums[0] / sums[1]) : 1;
}

// Each position is followed by its velocity, on the same rank.
class StatePairs {
 public:
  explicit StatePairs(const Map& positions) : base_(positions.getIndexBase()) {
    std::vector<GlobalIndex> indices(2 * static_cast<std::size_t>(localSize(positions)));
    for (int i = 0; i < 2 * localSize(positions); ++i)
      indices[i] = stateOf(positions.getGlobalElement(i / 2), i % 2);
    map = Teuchos::rcp(new Map(2 * positions.getGlobalNumElements(),
                               Teuchos::arrayViewFromVector(indices), base_, positions.getComm()));
  }

  GlobalIndex stateOf(GlobalIndex position, int part) const {
    return 2 * (position - base_) + base_ + part;
  }

  Teuchos::RCP<MultiVector<double>> spread(const MultiVector<double>& vectors, int part) const {
    auto result = Teuchos::rcp(new MultiVector<double>(map, vectors.getNumVectors()));
    const HostColumns<const double> from(vectors);
    const HostColumns<double> to(*result);
    for (int j = 0; j < from.count(); ++j) {
      for (int i = 0; i < from.length(); ++i) to[j][2 * i + part] = from[j][i];
    }
    return result;
  }

  // Returns a function that adds factor times a row to `rows`, in the columns of one part.
  auto rowAdder(const Teuchos::RCP<const CrsMatrix<double>>& matrix, double factor, int part,
                MatrixRows& rows) const {
    using Local = CrsMatrix<double>::local_matrix_host_type;
    return [this, matrix, factor, part, &rows,
            local = matrix.is_null() ? Local() : matrix->getLocalMatrixHost()](int i) {
      if (matrix.is_null()) return;
      for (auto e = local.graph.row_map(i); e < local.graph.row_map(i + 1); ++e)
        rows.add(stateOf(matrix->getColMap()->getGlobalElement(local.graph.entries(e)), part),
                 factor * local.values(e));
    };
  }

  Teuchos::RCP<const Map> map;

 private:
  GlobalIndex base_;
};

}  // namespace

// With z = q' / rate and a diagonal W, the equations are
// W q' = rate W z, and rate M z' = -K q - rate damping z + B u.
LinearModel firstOrderForm(const SecondOrderModel& model) {
  if (model.M.is_null() || model.K.is_null() || model.B.is_null() || model.CTransposed.is_null())
    throw InputError("a second-order model needs M, K, B and C");
  const Map& map = *model.K->getRowMap();
  Details::requireOnMap({{"K", model.K}, {"M", model.M}, {"the damping", model.damping}}, *model.B,
                        *model.CTransposed);
  // The modes that matter lie about this far below the mesh's own frequency.
  constexpr double kShareOfMeshRate = 0.01;
  const std::vector<double> masses = diagonalSizesOf(*model.M);
  const double usualMass = geometricMeanOf(masses, *map.getComm());
  const double rate =
      kShareOfMeshRate *
      std::sqrt(geometricMeanOf(diagonalSizesOf(*model.K), *map.getComm()) / usualMass);

  const StatePairs states(map);
  MatrixRows E, A;
  const auto addMass = states.rowAdder(model.M, rate, 1, E);
  const auto addStiffness = states.rowAdder(model.K, -1, 0, A);
  const auto addDamping = states.rowAdder(model.damping, -rate, 1, A);
  for (int i = 0; i < localSize(map); ++i) {
    const double weight = rate * (masses[i] > 0 ? masses[i] : usualMass);
    E.add(states.stateOf(map.getGlobalElement(i), 0), weight);
    A.add(states.stateOf(map.getGlobalElement(i), 1), rate * weight);
    for (MatrixRows* rows : {&E, &A}) rows->endRow();
    addMass(i);
    addStiffness(i);
    addDamping(i);
    for (MatrixRows* rows : {&E, &A}) rows->endRow();
  }
  return {assemble(states.map, E).real, assemble(states.map, A).real, states.spread(*model.B, 1),
          states.spread(*model.CTransposed, 0), model.D};
}

}  // namespace RBiCG
