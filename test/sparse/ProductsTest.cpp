#include "sparse/parts/Representations.hpp"
#include "sparse/sweeps/PairedProduct.hpp"
#include "support/Fields.hpp"
#include "support/Problems.hpp"

namespace RBiCG::Testing {
namespace {

// The matrix itself, or the real form of a complex one.
void expectProductsOfTpetra(const CrsMatrix<double>& A) {
  Details::ProductStorage storage;
  for (const auto& [numPrimary, numDual] :
       {std::pair{1, 1}, {1, 0}, {0, 1}, {3, 4}, {0, 6}, {13, 9}, {2, 17}}) {
    Details::PairedProduct<double> product(A, storage);
    Belos::BySide<VectorParts> in, out;
    Details::PairedProduct<double>::Arguments arguments;
    for (const Belos::SystemSide side : Belos::kBothSides) {
      const int count = side == Belos::PrimarySide ? numPrimary : numDual;
      if (count == 0) continue;
      in[side] = randomVectors(A.getDomainMap(), count, side);
      out[side] = in[side].copy();
      out[side].real->putScalar(NAN);
      arguments[side] = {in[side].real.get(), out[side].real.get()};
    }
    product.apply(arguments);
    for (const Belos::SystemSide side : Belos::kBothSides) {
      if (in[side].count() == 0) continue;
      const VectorParts expected =
          productOf({Teuchos::rcpFromRef(const_cast<CrsMatrix<double>&>(A))}, in[side],
                    side == Belos::DualSide);
      EXPECT_LT(relativeDistance(out[side], expected), 1e-14) << numPrimary << ", " << numDual;
    }
  }
}

TEST(PairedProduct, EqualsTpetrasForAnyNumbersOfColumns) {
  for (const auto& map : {blockMap(4900), scatteredMap(400), mapWithIdleRank(400)}) {
    expectProductsOfTpetra(*gridMatrix(map, 20, 0.1).real);
    for (const Complex shift : {Complex(0.1, 0.3), Complex(0.1)}) {
      Details::RealFormRepresentation form;
      expectProductsOfTpetra(*form.matrix(gridMatrix(map, 20, shift)));
    }
  }
}

TEST(PairedProduct, GivesTheTermsAndSizesOfBothSides) {
  const auto map = scatteredMap(400);
  const MatrixParts A = gridMatrix(map, 20, -7);
  const MatrixParts sizes = transformed(A, [](int, int, double value) { return std::abs(value); });
  const VectorParts x = randomVectors(map, 1, 1), magnitudes = x.copy();
  magnitudes.real->abs(*x.real);
  const std::array out{randomVectors(map, 3, 2), randomVectors(map, 3, 3)};
  Details::ProductStorage storage;
  ASSERT_TRUE(Details::PairedProduct<double>(*A.real, storage)
                  .applyWithTerms(
                      {{{x.real.get(), out[0].real.get()}, {x.real.get(), out[1].real.get()}}}));
  for (const int side : {0, 1}) {
    const auto distanceOf = [&](int column, const MatrixParts& M, const VectorParts& v) {
      return relativeDistance(out[side].column(column), productOf(M, v, side == 1));
    };
    EXPECT_LT(distanceOf(Belos::ProductColumn, A, x), 1e-14);
    EXPECT_LT(distanceOf(Belos::TermsColumn, sizes, magnitudes), 1e-14);
    EXPECT_LT(distanceOf(Belos::SizeColumn, sizes, ones(map)), 1e-14);
  }
}

}  // namespace
}  // namespace RBiCG::Testing
