#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_RecycleSpaceFile.hpp>

#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

using testing::HasSubstr;

TEST(DistributedFiles, VectorsAndMatricesRoundTripExactlyOntoAnotherMap) {
  const ScratchFolder folder;
  writeVectors(folder / "v.mtx", randomVectors(scatteredMap(101), 3, 1, true));
  const auto map = mapWithIdleRank(101);
  EXPECT_EQ(relativeDistance(readVectors(folder / "v.mtx", map), randomVectors(map, 3, 1, true)),
            0);

  writeVectorsAsRows(folder / "rows.mtx", *randomVectors(scatteredMap(101), 2, 1).real);
  EXPECT_EQ(relativeDistance(readVectors(folder / "rows.mtx", map, VectorLayout::Rows),
                             randomVectors(map, 2, 1)),
            0);

  writeMatrix(folder / "A.mtx", *gridMatrix(scatteredMap(101), 10, 1.0 / 3).real);
  const VectorParts x = randomVectors(map, 1, 2);
  EXPECT_EQ(relativeDistance(residualOf(readMatrix(folder / "A.mtx", map), x, x),
                             residualOf(gridMatrix(map, 10, 1.0 / 3), x, x)),
            0);
}

TEST(DistributedFiles, SumDuplicatesAndTakeARowOrAListForAVector) {
  const ScratchFolder folder;
  const auto map = blockMap(2);
  const auto A = readMatrix(
      folder.write("A",
                   "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 1\n2 2 4\n1 1 2\n"),
      map);
  for (const char* text : {"3 4\n", "%%MatrixMarket matrix array real general\n1 2\n3\n4\n"}) {
    EXPECT_EQ(trueResidual({A, ones(map), readVectors(folder.write("b", text), map)}), 0);
  }
}

TEST(DistributedFiles, AnErrorLateInAFileReachesEveryRank) {
  const ScratchFolder folder;
  std::string text = "%%MatrixMarket matrix coordinate real general\n9 9 200001\n";
  for (int i = 0; i < 200000; ++i) text += "1 1 1\n";
  const std::string path = folder.write("A.mtx", text + "10 1 1\n");
  EXPECT_THAT(errorOf([&] { readMatrix(path, blockMap(9)); }), HasSubstr(path + ":200003: "));
}

TEST(DistributedFiles, AScatteredOrderingIsPartitioned) {
  // A line of unknowns that are numbered in steps of 401.
  constexpr int kSize = 1000;
  const auto A = matrixOf(blockMap(kSize), false, [](int i) {
    return Row{{(i + 401) % kSize, -1.0}, {i, 3.0}, {(i + kSize - 401) % kSize, -1.0}};
  });
  const ScratchFolder folder;
  writeMatrix(folder / "A.mtx", *A.real);
  const auto map = distributeRows(folder / "A.mtx", world());
  EXPECT_NEAR(localSize(*map), 1.0 * kSize / world()->getSize(), 0.1 * kSize / world()->getSize());
  EXPECT_LE(localSize(*readMatrix(folder / "A.mtx", map).real->getColMap()), localSize(*map) + 10);
}

SpaceParts someSpace(const MapPointer& map) {
  return {randomVectors(map, 3, 1, true), randomVectors(map, 3, 2, true), {{1, 2}, {1, -2}, 3.0}};
}

TEST(SavedSpace, IsReadOnAnotherNumberOfRanks) {
  const ScratchFolder folder;
  saveSpaceParts(folder / "space", someSpace(scatteredMap(50)), *world());
  const auto alone = Teuchos::rcp(new Map(50, 0, world()->split(world()->getRank(), 0)));
  const SpaceParts space = loadSpaceParts(folder / "space", alone, true);
  EXPECT_EQ(relativeDistance(space.basis, someSpace(alone).basis), 0);
  EXPECT_EQ(relativeDistance(space.dualBasis, someSpace(alone).dualBasis), 0);
  EXPECT_EQ(space.ritzValues, someSpace(alone).ritzValues);
}

TEST(SavedSpace, MayBeEmpty) {
  const ScratchFolder folder;
  saveRecycleSpace(folder / "space", RecycleSpace<double>(), *world());
  EXPECT_TRUE(loadRecycleSpace<double>(folder / "space", blockMap(5)).empty());
}

// These bytes must stay readable: one real vector (1, 2), and the Ritz value 0.5.
TEST(SavedSpace, InFormatVersion1Opens) {
  const ScratchFolder folder;
  using std::string_literals::operator""s;
  folder.write("space/recycle-space.bin",
               "RBiCG-RS\1\0\0\0\1\0\0\0\2\0\0\0\0\0\0\0\1\0\1\0\1\0\0\0"
               "\0\0\0\0\0\0\xE0\x3F\0\0\0\0\0\0\0\0"
               "\0\0\0\0\0\0\xF0\x3F\0\0\0\0\0\0\0\x40"
               "\xC1\x74\x20\x52"s);
  const auto space = loadRecycleSpace<double>(folder / "space", blockMap(2));
  ASSERT_EQ(space.dimension(), 1);
  EXPECT_EQ(space.basis()->getVector(0)->norm1(), 3);
  EXPECT_THAT(space.ritzValues(), testing::ElementsAre(0.5));
}

TEST(SavedSpace, IsRefusedByNameIfDamagedOrMismatched) {
  const ScratchFolder folder;
  saveSpaceParts(folder / "good", someSpace(blockMap(4)), *world());
  const auto errorFor = [&](const std::string& name, int size, bool isComplex) {
    return errorOf([&] { loadSpaceParts(folder / name, blockMap(size), isComplex); });
  };
  EXPECT_THAT(errorFor("good", 5, true), testing::ContainsRegex("good/recycle-space.bin.* 4.* 5"));
  EXPECT_THAT(errorFor("good", 4, false), HasSubstr("complex"));
  EXPECT_THAT(errorFor("absent", 4, true), HasSubstr("absent/recycle-space.bin"));
  const std::string bytes = folder.read("good/recycle-space.bin");
  for (std::size_t at = 0; at < bytes.size(); at += at < 40 ? 1 : 37) {
    std::string flipped = bytes;
    flipped[at] ^= 0x10;
    for (const std::string& damaged : {flipped, bytes.substr(0, at), bytes + 'x'}) {
      folder.write("bad/recycle-space.bin", damaged);
      EXPECT_THAT(errorFor("bad", 4, true), HasSubstr("bad/recycle-space.bin")) << at;
    }
  }
}

}  // namespace
}  // namespace RBiCG::Testing
