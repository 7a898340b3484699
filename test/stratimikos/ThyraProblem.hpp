/// \file
/// \brief Operators, vectors and builders for the Stratimikos tests.
#ifndef RBICG_TEST_THYRA_PROBLEM_HPP
#define RBICG_TEST_THYRA_PROBLEM_HPP

#include <gmock/gmock.h>

#include <string>
#include <utility>

#include "RBiCG_Stratimikos.hpp"
#include "RBiCG_Tpetra.hpp"
#include "Thyra_TpetraThyraWrappers.hpp"
#include "Tpetra_Core.hpp"
#include "Tpetra_CrsMatrix.hpp"
#include "support/GridStencil.hpp"

namespace RBiCG::Test {

using Op = Teuchos::RCP<const Thyra::LinearOpBase<double>>;
using Vectors = Teuchos::RCP<Thyra::MultiVectorBase<double>>;

inline Teuchos::RCP<CrsMatrix<double>> tpetraMatrix(const GridStencil& stencil = {}) {
  const auto map = Teuchos::rcp(new Map(stencil.size(), 0, Tpetra::getDefaultComm()));
  auto matrix = Teuchos::rcp(new CrsMatrix<double>(map, 5));
  for (GlobalIndex row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    stencil.visitRow(row, [&](GlobalIndex column, double value) {
      matrix->insertGlobalValues(row, 1, &value, &column);
    });
  }
  matrix->fillComplete();
  return matrix;
}

inline Op wrapped(const Teuchos::RCP<const Operator<double>>& op) {
  return Thyra::createConstLinearOp(op);
}

inline Op thyraMatrix(const GridStencil& stencil = {}) { return wrapped(tpetraMatrix(stencil)); }

inline Vectors zeroVectors(const Op& op, int count = 1) {
  auto vectors = Thyra::createMembers(op->range(), count);
  Thyra::assign(vectors.ptr(), 0.0);
  return vectors;
}

inline Vectors roughVectors(const Op& op, int seed, int count = 1) {
  auto vectors = Thyra::createMembers(op->range(), count);
  for (int j = 0; j < count; ++j) {
    const auto column = vectors->col(j);
    for (Thyra::Ordinal i = 0; i < op->range()->dim(); ++i) {
      Thyra::set_ele(i, roughValue(i, seed + 100 * j), column.ptr());
    }
  }
  return vectors;
}

/// \brief The largest relative true residual.
inline double residualOf(const Op& op, Thyra::EOpTransp mode, const Vectors& x, const Vectors& b) {
  const Vectors residual = b->clone_mv();
  op->apply(mode, *x, residual.ptr(), -1, 1);
  double worst = 0;
  for (int j = 0; j < b->domain()->dim(); ++j) {
    const double ratio = Thyra::norm_2(*residual->col(j)) / Thyra::norm_2(*b->col(j));
    if (!(ratio <= worst)) worst = ratio;
  }
  return worst;
}

using Lows = Thyra::LinearOpWithSolveBase<double>;
using Status = Thyra::SolveStatus<double>;
using Criteria = Thyra::SolveCriteria<double>;

inline int iterationsOf(const Status& status) {
  return status.extraParameters->get<int>("Iteration Count");
}

inline int dimensionOf(const Status& status) {
  return status.extraParameters->get<int>("RBiCG/Recycle Dimension");
}

// Solves from a zero guess, and holds the status against the true residual.
inline Status solveChecked(const Lows& solver, const Op& op, Thyra::EOpTransp mode, int seed,
                           int columns = 1) {
  const Vectors x = zeroVectors(op, columns), b = roughVectors(op, seed, columns);
  Status status = solver.solve(mode, *b, x.ptr());
  const double residual = residualOf(op, mode, x, b);
  EXPECT_EQ(status.solveStatus, Thyra::SOLVE_STATUS_CONVERGED) << status.message;
  EXPECT_LE(residual, 1e-8);
  EXPECT_NEAR(status.achievedTol, residual, 1e-12);
  return status;
}

/// \brief A Stratimikos list, and the factory that a builder makes of it.
class Strategy {
 public:
  explicit Strategy(const std::string& solverType, const std::string& preconditionerType = "None") {
    list_->set("Linear Solver Type", solverType).set("Preconditioner Type", preconditionerType);
  }

  Teuchos::ParameterList& list() { return *list_; }
  Teuchos::ParameterList& solver() { return chosen("Linear Solver Type"); }
  Teuchos::ParameterList& preconditioner() { return chosen("Preconditioner Type"); }

  Teuchos::RCP<Thyra::LinearOpWithSolveFactoryBase<double>> factory() const {
    Stratimikos::DefaultLinearSolverBuilder builder;
    enableInStratimikos(builder);
    builder.setParameterList(list_);
    return builder.createLinearSolveStrategy("");
  }

 private:
  Teuchos::ParameterList& chosen(const std::string& kind) {
    return list_->sublist(kind + "s").sublist(list_->get<std::string>(kind));
  }

  Teuchos::RCP<Teuchos::ParameterList> list_ = Teuchos::parameterList();
};

/// \brief Applies a matrix whatever the mode, as an operator without a transpose may.
class ModeIgnoringOperator : public Operator<double> {
 public:
  Teuchos::RCP<const Map> getDomainMap() const override { return matrix_->getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return matrix_->getRangeMap(); }
  void apply(const MultiVector<double>& x, MultiVector<double>& y, Teuchos::ETransp /*mode*/,
             double alpha, double beta) const override {
    matrix_->apply(x, y, Teuchos::NO_TRANS, alpha, beta);
  }

 private:
  Teuchos::RCP<const CrsMatrix<double>> matrix_ = tpetraMatrix();
};

/// \brief Passes everything on to a left preconditioner, and counts the fusions that succeed.
class FusionCounter
    : public Operator<double>,
      public Belos::FusablePreconditioner<double, MultiVector<double>, Operator<double>> {
 public:
  using MV = MultiVector<double>;
  using OP = RBiCG::Operator<double>;

  explicit FusionCounter(Teuchos::RCP<const OP> left) : left_(std::move(left)) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return left_->getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return left_->getRangeMap(); }
  void apply(const MV& x, MV& y, Teuchos::ETransp mode, double alpha, double beta) const override {
    left_->apply(x, y, mode, alpha, beta);
  }
  Teuchos::RCP<Belos::PreconditionedPair<double, MV>> fuseWith(const OP& op,
                                                               const OP& right) const override {
    auto pair = dynamic_cast<const FusablePreconditioner&>(*left_).fuseWith(op, right);
    if (!pair.is_null()) ++fusions;
    return pair;
  }

  mutable int fusions = 0;

 private:
  Teuchos::RCP<const OP> left_;
};

}  // namespace RBiCG::Test

#endif  // RBICG_TEST_THYRA_PROBLEM_HPP
