#include "preconditioner/AdjointOperator.hpp"
#include "preconditioner/FunctionOperator.hpp"
#include "preconditioner/GivenPreconditioner.hpp"
#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

// Twice its argument, and three times for the adjoint, which throws if it is not wanted.
Teuchos::RCP<const Operator<double>> lopsided(const MapPointer& map, bool hasAdjoint) {
  return Teuchos::rcp(
      new Details::FunctionOperator<double>(map, [=](const auto& in, auto& out, bool isAdjoint) {
        if (isAdjoint && !hasAdjoint) throw std::logic_error("no such mode");
        out.scale(isAdjoint ? 3 : 2, in);
      }));
}

TEST(PreconditionerOperators, TheAdjointExchangesTheModes) {
  const MapPointer map = blockMap(20);
  const auto adjoint = Details::AdjointOperator<double>::of(lopsided(map, true));
  Tpetra::Vector<double> x(map), y(map);
  x.putScalar(1);
  adjoint->apply(x, y);
  EXPECT_EQ(y.normInf(), 3);
  adjoint->apply(x, y, Teuchos::CONJ_TRANS, 10, 1);
  EXPECT_EQ(y.normInf(), 23);
}

TEST(PreconditionerOperators, AClaimedAdjointIsTried) {
  const MapPointer map = blockMap(20);
  EXPECT_TRUE(Details::GivenPreconditioner<double>(lopsided(map, true)).hasAdjoints());
  EXPECT_FALSE(Details::GivenPreconditioner<double>(lopsided(map, false)).hasAdjoints());
  Tpetra::Vector<double> x(map), y(map);
  EXPECT_THROW(Details::AdjointOperator<double>::of(lopsided(map, false))->apply(x, y),
               Belos::AdjointError);
}

}  // namespace
}  // namespace RBiCG::Testing
