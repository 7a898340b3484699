#include <RBiCG_Collective.hpp>
#include <RBiCG_HostColumns.hpp>
#include <RBiCG_Irka.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "Findings.hpp"
#include "Options.hpp"
#include "Sentence.hpp"

namespace RBiCG {
namespace {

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

  // Either may be null.
  Teuchos::RCP<MultiVector<double>> joined(const MultiVector<double>* forPositions,
                                           const MultiVector<double>* forVelocities) const {
    auto result = Teuchos::rcp(new MultiVector<double>(
        map, (forPositions != nullptr ? forPositions : forVelocities)->getNumVectors()));
    const HostColumns<double> to(*result);
    for (const auto& [part, vectors] : {std::pair{0, forPositions}, {1, forVelocities}}) {
      if (vectors == nullptr) continue;
      const HostColumns<const double> from(*vectors);
      for (int j = 0; j < from.count(); ++j) {
        for (int i = 0; i < from.length(); ++i) to[j][2 * i + part] = from[j][i];
      }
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

void requireParts(const SecondOrderModel& model) {
  const auto &Cp = model.CTransposed, &Cv = model.CvTransposed;
  if (model.M.is_null() || model.K.is_null() || model.B.is_null() || (Cp.is_null() && Cv.is_null()))
    throw InputError("a second-order model needs M, K, B and C");
  for (const auto& outputs : {Cp, Cv}) {
    if (!outputs.is_null())
      Details::requireOnMap({{"K", model.K}, {"M", model.M}, {"the damping", model.damping}},
                            *model.B, *outputs);
  }
  if (!Cp.is_null() && !Cv.is_null() && Cp->getNumVectors() != Cv->getNumVectors())
    throw InputError(Details::sentence("Cp has ", Cp->getNumVectors(), " outputs, but Cv has ",
                                       Cv->getNumVectors()));
}

}  // namespace

LinearModel firstOrderForm(const SecondOrderModel& model) { return firstOrderForm(model, {}); }

// The equations are W q' = W z and M z' = -K q - damping z + B u, where W is the identity or K.
LinearModel firstOrderForm(const SecondOrderModel& model, const Teuchos::ParameterList& params) {
  requireParts(model);
  const bool isOneSided = Details::irkaOptionsIn(params).isOneSided;
  const Map& map = *model.K->getRowMap();
  const StatePairs states(map);
  MatrixRows E, A;
  const std::array addWeights{states.rowAdder(model.K, 1, 0, E), states.rowAdder(model.K, 1, 1, A)};
  const auto addMass = states.rowAdder(model.M, 1, 1, E);
  const auto addStiffness = states.rowAdder(model.K, -1, 0, A);
  const auto addDamping = states.rowAdder(model.damping, -1, 1, A);
  for (int i = 0; i < localSize(map); ++i) {
    for (const auto& [part, rows] : {std::pair{0, &E}, {1, &A}}) {
      isOneSided ? addWeights[part](i)
                 : rows->add(states.stateOf(map.getGlobalElement(i), part), 1);
      rows->endRow();
    }
    addMass(i);
    addStiffness(i);
    addDamping(i);
    for (MatrixRows* rows : {&E, &A}) rows->endRow();
  }
  return {
      assemble(states.map, E).real,
      assemble(states.map, A).real,
      states.joined(nullptr, model.B.get()),
      states.joined(model.CTransposed.get(), model.CvTransposed.get()),
      model.D,
      Details::notesOnTriangles({{"M", model.M}, {"the damping", model.damping}, {"K", model.K}})};
}

}  // namespace RBiCG
