#include <matio.h>

#include <array>
#include <cmath>

#include "FileTest.hpp"
#include "RBiCG_MatFile.hpp"

namespace RBiCG::Testing {
namespace {

struct MatKind {
  mat_ft version;
  matio_compression compression;
};

class MatFiles : public FileTest, public testing::WithParamInterface<MatKind> {
 protected:
  // Problem.A is sparse and Problem.b of integers, beside a complex Z and a text.
  std::string sample(double firstEntry = 2) const {
    const std::string path = pathOf("sample.mat");
    std::array<std::size_t, 2> square{2, 2}, column{2, 1}, single{1, 1};
    std::array<mat_uint32_t, 3> rows{0, 1, 1}, starts{0, 2, 3};
    std::array values{firstEntry, -1.0, 4.0};
    mat_sparse_t sparse{3, rows.data(), 3, starts.data(), 3, 3, values.data()};
    std::array<std::int16_t, 2> integers{-3, 7};
    std::array real{1.0F, 0.0F}, imaginary{0.5F, -2.0F};
    mat_complex_split_t split{real.data(), imaginary.data()};
    std::array<char, 2> text{'h', 'i'};
    std::array<const char*, 3> fields{"A", "b", nullptr};

    matvar_t* problem = Mat_VarCreateStruct2("Problem", 2, single.data(), fields.data());
    Mat_VarSetStructFieldByName(
        problem, "A", 0,
        Mat_VarCreate("A", MAT_C_SPARSE, MAT_T_DOUBLE, 2, square.data(), &sparse, 0));
    Mat_VarSetStructFieldByName(
        problem, "b", 0,
        Mat_VarCreate("b", MAT_C_INT16, MAT_T_INT16, 2, column.data(), integers.data(), 0));
    mat_t* file = Mat_CreateVer(path.c_str(), nullptr, GetParam().version);
    for (matvar_t* variable :
         {Mat_VarCreate("title", MAT_C_CHAR, MAT_T_UINT8, 2, column.data(), text.data(), 0),
          problem,
          Mat_VarCreate("Z", MAT_C_SINGLE, MAT_T_SINGLE, 2, column.data(), &split,
                        MAT_F_COMPLEX)}) {
      EXPECT_EQ(Mat_VarWrite(file, variable, GetParam().compression), 0);
      Mat_VarFree(variable);
    }
    Mat_Close(file);
    return path;
  }
};

INSTANTIATE_TEST_SUITE_P(Versions, MatFiles,
                         testing::Values(MatKind{MAT_FT_MAT5, MAT_COMPRESSION_NONE},
                                         MatKind{MAT_FT_MAT5, MAT_COMPRESSION_ZLIB},
                                         MatKind{MAT_FT_MAT73, MAT_COMPRESSION_NONE}));

TEST_P(MatFiles, GiveTheirMatrixItsRightHandSideAndAnyNamedVariable) {
  const std::string path = sample();
  EXPECT_EQ(collect(path).dense(), (Dense{{2, 0}, {-1, 4}}));
  Collector rhs;
  ASSERT_TRUE(readEmbeddedRightHandSides(path, rhs));
  EXPECT_EQ(rhs.dense(), (Dense{{-3}, {7}}));
  EXPECT_EQ(collect(path + ":Z").dense(), (Dense{{Complex(1, 0.5)}, {Complex(0, -2)}}));
  EXPECT_EQ(withMatVariable(path, {"B"}), path + ":Problem.b");
  EXPECT_EQ(fileNamedIn(path + ":Z"), path);
}

TEST_P(MatFiles, NameWhatIsMissingOrNotFinite) {
  const std::string path = sample(NAN);
  EXPECT_EQ(causeOfReading(path), ": Problem.A(1, 1) is NaN or Inf");
  EXPECT_EQ(causeOf(path, [&] { collect(path + ":title"); }),
            ": it has no matrix title; it holds Problem.A, Problem.b, Z");
  EXPECT_NE(causeOf(path, [&] { withMatVariable(path, {"c"}); }).find("name a variable"),
            std::string::npos);
}

TEST_P(MatFiles, AreNeverReadInPart) {
  const std::string whole = contentOf(sample());
  const std::size_t step = GetParam().version == MAT_FT_MAT73 ? 97 : 1;
  for (std::size_t length = 20; length < whole.size(); length += step) {
    const std::string path = fileWith(whole.substr(0, length));
    EXPECT_NE(causeOf(path, [&] { collect(path + ":Z"); }), "no error") << length;
  }
}

TEST_P(MatFiles, GetAnErrorOrTheirShapeWhateverByteIsWrong) {
  if (GetParam().version == MAT_FT_MAT73) GTEST_SKIP() << "HDF5 does not survive every wrong byte";
  const std::string whole = contentOf(sample());
  int numRefused = 0;
  for (std::size_t at = 124; at < whole.size(); ++at) {
    for (const char mask : {'\x01', '\x70', '\xff'}) {
      std::string damaged = whole;
      damaged[at] = static_cast<char>(damaged[at] ^ mask);
      const std::string path = fileWith(damaged);
      numRefused += causeOf(path, [&] { collect(path); }) != "no error" ? 1 : 0;
    }
  }
  EXPECT_GT(numRefused, whole.size());
}

TEST_F(FileTest, AMatlabObjectIsListedAsNoMatrix) {
  const double one = 1;
  writeMatFile(pathOf("plain.mat"), {{"A", {1, 1}, &one}});
  // A matrix element with the flags of class 17, and the name E.
  const std::array<std::uint32_t, 8> object{14, 24, 6, 8, 17, 0, 0x10001, 'E'};
  const auto variables = listMatVariables(
      fileWith(contentOf(pathOf("plain.mat")) +
               std::string(reinterpret_cast<const char*>(object.data()), sizeof object)));
  ASSERT_EQ(variables.size(), 2U);
  EXPECT_EQ(variables[1].name, "E");
  EXPECT_FALSE(variables[1].isMatrix);
}

TEST_F(FileTest, AWrittenMatFileIsReadBack) {
  const std::array values{1.0, 2.0, 3.0, 4.0, 5.0, 0.1};
  writeMatFile(pathOf("out.mat"), {{"A", {2, 2}, values.data()}, {"B", {2, 3}, values.data()}});
  EXPECT_EQ(collect(pathOf("out.mat:B")).dense(), (Dense{{1, 3, 5}, {2, 4, 0.1}}));
  EXPECT_EQ(numFiles(), 1);
}

}  // namespace
}  // namespace RBiCG::Testing
