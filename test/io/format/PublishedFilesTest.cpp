// Files written by other programs. They are not part of the repository.
#include <map>

#include "FileTest.hpp"

namespace RBiCG::Testing {
namespace {

namespace fs = std::filesystem;
using Sparse = std::map<std::pair<std::int64_t, std::int64_t>, Complex>;

Sparse nonzerosOf(const Collector& matrix) {
  Sparse result;
  for (const MatrixEntry& entry : matrix.entries) {
    if (entry.value != 0.0) result[{entry.row, entry.column}] += entry.value;
  }
  return result;
}

class PublishedData : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!fs::is_directory(pathOf("formats"))) GTEST_SKIP() << "no data in " << pathOf("");
  }

  static std::string pathOf(const std::string& name) { return RBICG_TEST_DATA_DIR "/" + name; }

  static Collector rightHandSidesOf(const std::string& name) {
    Collector sink;
    EXPECT_TRUE(readEmbeddedRightHandSides(pathOf(name), sink));
    return sink;
  }
};

using Samples = std::map<std::string, Dense>;

void addSymmetrySamples(Samples& samples) {
  const Complex i(0, 1);
  const Samples triples = {
      {"coordinate_symmetric_row", {{0, 0, 10}, {0, 0, 20}, {10, 20, 30}}},
      {"coordinate_hermitian_real_row", {{0, 0, 10}, {0, 0, 20}, {10, 20, 30}}},
      {"coordinate_hermitian_row",
       {{0, 0, 10. - i}, {0, 0, 20. - 2. * i}, {10. + i, 20. + 2. * i, 30}}},
      {"coordinate_pattern_symmetric_row", {{0, 0, 1}, {0, 0, 1}, {1, 1, 0}}},
      {"coordinate_skew_symmetric_row", {{0, 0, -10}, {0, 0, -20}, {10, 20, 0}}}};
  for (const auto& [name, matrix] : triples) {
    samples[name] = samples[name + "_general"] = samples[name + "_general_dup"] = matrix;
    samples[name + "_general_dup"][2][2] *= 2;  // these store their diagonal twice
  }
  samples["array_symmetric"] = {{1, 22, 33}, {22, 2, 44}, {33, 44, 3}};
  samples["array_skew-symmetric"] = {{0, -22, -33}, {22, 0, -44}, {33, 44, 0}};
  samples["array_hermitian"] = {
      {1, 22. - i, 33. - i}, {22. + i, 2, 44. - i}, {33. + i, 44. + i, 3}};
  for (const std::string name : {"array_symmetric", "array_skew-symmetric", "array_hermitian"}) {
    samples[name + "_general"] = samples[name];
  }
  samples["py_matrix_coordinate_real_symmetric"] = samples["coordinate_symmetric_row"];
  samples["py_matrix_coordinate_pattern_symmetric"] = {{0, 0, 1}, {0, 0, 1}, {1, 1, 1}};
}

Samples matrixMarketSamples() {
  Samples samples;
  const auto add = [&](const Dense& matrix, std::initializer_list<const char*> names) {
    for (const char* name : names) samples[name] = matrix;
  };
  add({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
      {"eye3", "eye3_array", "eye3_complex", "eye3_pattern", "py_eye3", "py_windows_newlines",
       "permissive_banner_leading_spaces_eye3", "permissive_banner_one_percent_eye3",
       "py_matrix_coordinate_complex_general", "py_matrix_coordinate_integer_general",
       "py_matrix_coordinate_pattern_general", "py_matrix_coordinate_real_general"});
  add({{1, 0, 0, 6, 0},
       {0, 10.5, 0, 0, 0},
       {0, 0, 0.015, 0, 0},
       {0, 250.5, 0, -280, 33.32},
       {0, 0, 0, 0, 12}},
      {"nist_ex1", "nist_ex1_freeformat", "nist_ex1_more_freeformat",
       "windows_lineendings_nist_ex1_more_freeformat"});
  add({{1, 11}, {2, 22}, {3, 33}},
      {"py_matrix_array_complex_general", "py_matrix_array_integer_general",
       "py_matrix_array_real_general"});
  add({{101}, {202}, {0}, {404}}, {"vector_array", "vector_coordinate", "vector_coordinate_dupes"});
  add({{101}, {Complex(202, 1)}, {0}, {404}},
      {"vector_coordinate_complex", "vector_coordinate_complex_dupes"});
  add({{10, 20}, {11, 21}, {12, 22}}, {"2col_array"});
  add({{1}}, {"permissive_lines_indented"});
  add({{1, 2, 3, 4}, {0, 0, 0, 0}, {0, 0, 0, 0}}, {"row_3by4"});
  add({{0, 0, 0, 1, 0, 0, 0},
       {1, 0, 0, 0, 0, 0, 0},
       {0, 0, 0, 1, 0, 1, 1},
       {1, 0, 0, 0, 0, 0, 1},
       {0, 1, 0, 0, 0, 0, 1},
       {0, 0, 1, 0, 1, 0, 0},
       {0, 1, 0, 0, 0, 0, 0}},
      {"kepner_gilbert_graph"});
  addSymmetrySamples(samples);
  return samples;
}

TEST_F(PublishedData, EveryMatrixMarketSampleIsReadOrRefused) {
  const Samples samples = matrixMarketSamples();
  const std::map<std::string, std::string> refusals = {
      {"py_matrix_coordinate_complex_hermitian",
       ":6: the diagonal entry (3, 3) of a Hermitian matrix must be real"},
      {"py_matrix_coordinate_real_skew-symmetric",
       ":6: the diagonal entry (3, 3) of a skew-symmetric matrix must be zero"}};
  std::size_t numChecked = 0;
  for (const auto& file : fs::directory_iterator(pathOf("formats/fast_matrix_market"))) {
    if (file.path().extension() != ".mtx") continue;
    const std::string name = file.path().stem().string();
    SCOPED_TRACE(name);
    if (refusals.count(name) != 0) {
      EXPECT_EQ(causeOfReading(file.path().string()), refusals.at(name));
    } else {
      EXPECT_EQ(collect(file.path().string()).dense(), samples.at(name));
    }
    ++numChecked;
  }
  EXPECT_EQ(numChecked, samples.size() + refusals.size());
}

TEST_F(PublishedData, CompressedSampleEqualsThePlainOne) {
  const Sparse expected = {{{0, 0}, 1}, {{4, 0}, 1}, {{1, 3}, 1}, {{3, 4}, 1}, {{5, 6}, 1}};
  EXPECT_EQ(nonzerosOf(collect(pathOf("formats/julia/test.mtx"))), expected);
  EXPECT_EQ(nonzerosOf(collect(pathOf("formats/julia/test_gz.mtx.gz"))), expected);
}

TEST_F(PublishedData, BlankExponentSignsAndLeftoversAreRead) {
  const Collector matrix = collect(pathOf("formats/julia/illc1033.rra"));
  ASSERT_EQ(matrix.shape.rows, 1033);
  ASSERT_EQ(matrix.shape.columns, 320);
  EXPECT_EQ(nonzerosOf(matrix).size(), 4719U);
  // The columns of this matrix have unit length, which checks every value.
  std::vector<double> squaredNorms(320);
  for (const MatrixEntry& entry : matrix.entries) squaredNorms[entry.column] += norm(entry.value);
  for (const double squaredNorm : squaredNorms) EXPECT_NEAR(squaredNorm, 1, 1e-8);

  const Dense rightHandSide = rightHandSidesOf("formats/julia/illc1033.rra").dense();
  EXPECT_EQ(rightHandSide.at(0), std::vector<Complex>{-30.33558609});
  EXPECT_EQ(rightHandSide.at(1032), std::vector<Complex>{-29.17049148});
}

TEST_F(PublishedData, SparseRightHandSidesAreRead) {
  EXPECT_EQ(nonzerosOf(collect(pathOf("formats/julia/mahindas.rua.gz"))).size(), 7682U);
  const Collector sides = rightHandSidesOf("formats/julia/mahindas.rua.gz");
  EXPECT_EQ(sides.shape.rows, 1258);
  EXPECT_EQ(sides.shape.columns, 55);
  Sparse expected;
  for (int i = 0; i < 108; ++i) expected[{719 + i, 0}] = i < 54 ? 1 : -1;
  for (int i = 0; i < 54; ++i) expected[{719 + i, 1 + i}] = 1;
  EXPECT_EQ(nonzerosOf(sides), expected);
}

TEST_F(PublishedData, ElementalMatrixIsRefused) {
  EXPECT_EQ(causeOfReading(pathOf("formats/julia/lock1074.pse")),
            R"(:3: the type "PSE" is elemental; only assembled matrices are read)");
}

TEST_F(PublishedData, LaplaciansHaveTheirStencil) {
  for (const auto& [name, imaginary] : {std::pair{"g20.rua", 0.0}, std::pair{"cg20.cua", 1.0}}) {
    const Sparse matrix = nonzerosOf(collect(pathOf("formats/superlu/") + name));
    EXPECT_EQ(matrix.size(), 1920U);
    for (const auto& [position, value] : matrix) {
      ASSERT_EQ(value, Complex(position.first == position.second ? 4 : -1, imaginary)) << name;
    }
  }
}

TEST_F(PublishedData, HarwellBoeingFilesEqualTheirMatrixMarketTwins) {
  for (const auto& [original, twin] :
       {std::pair{"qc324/qc324.cua.gz", "qc324/qc324.mtx.gz"},
        std::pair{"sherman5/sherman5.rua.gz", "sherman5/sherman5.mtx.gz"},
        std::pair{"west0479/west0479.rua", "west0479/west0479.mtx"}}) {
    EXPECT_EQ(nonzerosOf(collect(pathOf("matrices/") + original)),
              nonzerosOf(collect(pathOf("matrices/") + twin)))
        << original;
  }
  EXPECT_EQ(rightHandSidesOf("matrices/sherman5/sherman5.rua.gz").dense(),
            collect(pathOf("matrices/sherman5/sherman5_b.mtx")).dense());
}

TEST_F(PublishedData, LargeSymmetricMatrixIsExpanded) {
  const Collector matrix = collect(pathOf("rail/rail_79841/A.mtx.gz"));
  EXPECT_EQ(matrix.shape.rows, 79841);
  ASSERT_EQ(matrix.entries.size(), 2U * 316881 - 79841);
  EXPECT_EQ(matrix.entries.front().value, -4.432195536721303e-06);
}

}  // namespace
}  // namespace RBiCG::Testing
