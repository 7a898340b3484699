#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_MatFile.hpp>
#include <RBiCG_Multigrid.hpp>
#include <fstream>
#include <nlohmann/json.hpp>
#include "driver/Commands.hpp"

#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

class Command : public testing::Test {
 protected:
  void writeModel(const std::string& folder,
                  const std::vector<std::pair<std::string, std::string>>& files) {
    onRootRank(*world(), [&] { std::filesystem::create_directory(folder_ / folder); });
    for (const auto& [name, text] : files)
      folder_.write(std::filesystem::path(folder) / name,
                    "%%MatrixMarket matrix array real general\n" + text + '\n');
  }

  // Words that start with @ are paths in the scratch folder. ~ stands for a blank.
  int run(const std::string& line) const {
    std::vector<std::string> words{"rbicg"};
    std::istringstream stream(line);
    for (std::string word; stream >> word;) {
      std::replace(word.begin(), word.end(), '~', ' ');
      words.push_back(word[0] == '@' ? folder_ / word.substr(1) : word);
    }
    if (words[1] != "gallery") words.emplace_back("--quiet");
    std::vector<const char*> argv(words.size());
    std::transform(words.begin(), words.end(), argv.begin(),
                   [](auto& word) { return word.c_str(); });
    return Driver::runCommandLine(static_cast<int>(argv.size()), argv.data(), world());
  }

  std::string errorFor(const std::string& line) const {
    return errorOf([&] { run(line); });
  }

  nlohmann::json reportIn(const std::string& name) const {
    return nlohmann::json::parse(folder_.read(name + "/report.json"));
  }

  // The matrix d I.
  void writeDiagonal(const std::string& name, int size, const std::string& value = "2") const {
    const std::string n = std::to_string(size);
    std::string text = "%%MatrixMarket matrix coordinate " +
                       std::string(value.find(' ') == std::string::npos ? "real" : "complex") +
                       " general\n" + n + ' ' + n + ' ' + n + '\n';
    for (int i = 1; i <= size; ++i)
      text += std::to_string(i) + ' ' + std::to_string(i) + ' ' + value + '\n';
    folder_.write(name, text);
  }

  Complex sumOf(const std::string& name, int size) const {
    return dot(ones(blockMap(size)), readVectors(folder_ / name, blockMap(size)));
  }

  void makeFlow() const { run("gallery transport-2d --cells 40 --count 3 --out @g"); }

  const std::string flow_ =
      "solve --matrix @g/A_0.mtx @g/A_1.mtx @g/A_2.mtx --rhs @g/b_0.mtx @g/b_1.mtx @g/b_2.mtx "
      "--dual-rhs @g/c_0.mtx @g/c_1.mtx @g/c_2.mtx --set "
      "Preconditioner/fact:~ilut~level-of-fill=1 ";
  ScratchFolder folder_;
};

TEST_F(Command, SolvesAGallerySequenceAndReportsTrueResiduals) {
  makeFlow();
  ASSERT_EQ(run(flow_ + "--out @o"), 0);
  const auto report = reportIn("o");
  EXPECT_EQ(report["format"], 1);
  for (const char* key : {"read", "setup", "solve"}) EXPECT_GT(report["seconds"][key], 0);
  const auto map = blockMap(39 * 39);
  for (const int i : {0, 1, 2}) {
    const auto path = [&](const std::string& stem) {
      return folder_ / (stem + std::to_string(i) + ".mtx");
    };
    const double actual =
        trueResidual({readMatrix(path("g/A_"), map), readVectors(path("o/x_"), map),
                      readVectors(path("g/b_"), map), readVectors(path("o/y_"), map),
                      readVectors(path("g/c_"), map)});
    const auto& system = report["systems"][i];
    EXPECT_EQ(system["status"], "converged");
    EXPECT_LE(actual, 1e-8);
    EXPECT_NEAR(std::max(system["residual"].get<double>(), system["dual_residual"].get<double>()),
                actual, 1e-12);
    EXPECT_EQ(system["recycle_dimension"] > 0, i > 0);
  }
  EXPECT_THAT(folder_.read("o/report.html"), HasSubstr("<svg"));
}

TEST_F(Command, ItsParameterFileReproducesARunAndIsNotOverwritten) {
  makeFlow();
  run(flow_ + "--set Solver/Recycle~Method=two-sided --out @first");
  run("solve --xml @first/parameters.xml --out @second");
  EXPECT_EQ(folder_.read("second/y_2.mtx"), folder_.read("first/y_2.mtx"));
  const std::string xml = folder_.read("first/parameters.xml");
  run("solve --xml @first/parameters.xml --set Solver~Type=BiCG --out @first");
  EXPECT_EQ(folder_.read("first/parameters.xml"), xml);
  EXPECT_THAT(folder_.read("first/parameters-used.xml"), HasSubstr("value=\"BiCG\""));
}

TEST_F(Command, GivesMultigridTheCoordinatesAndKeepsNodesTogether) {
  if (!Multigrid<double>::isAvailable()) GTEST_SKIP() << "built without hypre and MueLu";
  run("gallery elasticity --cells 10 --count 1 --out @g");
  const std::string solve =
      "solve --matrix @g/A_0.mtx --rhs @g/b_0.mtx --set Preconditioner~Type=Multigrid "
      "Preconditioner/Multigrid/Coarse~Size=200 ";
  const auto iterationsIn = [&](const std::string& name) {
    return reportIn(name)["systems"][0]["iterations"].get<int>();
  };
  run(solve + "--out @plain");
  ASSERT_EQ(run(solve + "--coordinates @g/coordinates.mtx --out @nodes"), 0);
  EXPECT_LT(iterationsIn("nodes"), iterationsIn("plain"));
  ASSERT_EQ(run("solve --xml @nodes/parameters.xml --out @again"), 0);
  EXPECT_EQ(iterationsIn("again"), iterationsIn("nodes"));
  EXPECT_THAT(errorFor(solve + "--block-size 7"), HasSubstr("does not divide"));
  EXPECT_THAT(errorFor(solve + "--block-size 2 --coordinates @g/coordinates.mtx"),
              HasSubstr("a row for each node"));
  EXPECT_THAT(errorFor(solve + "--near-null-space @g/coordinates.mtx"),
              HasSubstr("coordinates.mtx"));
}

TEST_F(Command, AWholeRunCanBeWrittenInXml) {
  writeDiagonal("A.mtx", 3);
  writeDiagonal("B.mtx", 3, "4");
  folder_.write("run.xml",
                "\xEF\xBB\xBF<ParameterList><ParameterList name='Driver'>"
                "<Parameter name='Matrix' type='Array(string)' value='{" +
                    (folder_ / "A.mtx") + ", " + (folder_ / "B.mtx") +
                    "}'/><Parameter name='Out' type='string' value='" + (folder_ / "o") +
                    "'/></ParameterList></ParameterList>");
  ASSERT_EQ(run("solve --xml @run.xml"), 0);
  EXPECT_NEAR(sumOf("o/x_1.mtx", 3).real(), 0.75, 1e-14);
  EXPECT_THAT(reportIn("o")["notes"][0].get<std::string>(), HasSubstr("all ones"));
}

TEST_F(Command, TakesColumnsAsSystemsSizesThatChangeAndComplexFiles) {
  writeDiagonal("A", 2);
  writeDiagonal("larger", 5);
  writeDiagonal("complex", 2, "0 2");
  folder_.write("b", "%%MatrixMarket matrix array real general\n2 3\n1\n1\n2\n2\n3\n3\n");
  ASSERT_EQ(run("solve --matrix @A --rhs @b --dual-rhs ones --out @o"), 0);
  EXPECT_NEAR(sumOf("o/x_2.mtx", 2).real(), 3, 1e-14);
  EXPECT_NEAR(reportIn("o")["systems"][2]["bilinear_form"][0], 3, 1e-14);
  ASSERT_EQ(run("solve --matrix @A @larger @complex --dual-rhs ones --out @o"), 0);
  EXPECT_LT(std::abs(sumOf("o/x_1.mtx", 5) - 2.5), 1e-14);
  EXPECT_LT(std::abs(sumOf("o/x_2.mtx", 2) - Complex(0, -1)), 1e-14);
  EXPECT_LT(std::abs(sumOf("o/y_2.mtx", 2) - Complex(0, 1)), 1e-14);
}

TEST_F(Command, KeepsAnExactGuess) {
  makeFlow();
  const std::string first = "solve --matrix @g/A_0.mtx --rhs @g/b_0.mtx --dual-rhs ones ";
  run(first + "--out @o");
  run(first + "--guess @o/x_0.mtx --dual-guess @o/y_0.mtx --out @again");
  EXPECT_EQ(reportIn("again")["systems"][0]["iterations"], 0);
  EXPECT_EQ(folder_.read("again/x_0.mtx"), folder_.read("o/x_0.mtx"));
  EXPECT_THAT(errorFor(first + "--guess @o/x_0.mtx --out @o/../o"),
              HasSubstr("would overwrite the input"));
}

TEST_F(Command, ASavedSpaceServesTheNextJobOfEitherSolver) {
  makeFlow();
  run(flow_ + "--save-recycle @space --out @o");
  for (const std::string solver : {"RBiCG", "RBiCGStab"}) {
    const std::string next = "solve --matrix @g/A_2.mtx --set Solver~Type=" + solver +
                             " Preconditioner/fact:~ilut~level-of-fill=1 ";
    run(next + "--out @cold");
    run(next + "--load-recycle @space --out @warm");
    EXPECT_LT(reportIn("warm")["systems"][0]["iterations"],
              0.8 * reportIn("cold")["systems"][0]["iterations"].get<double>());
  }
  writeDiagonal("A", 3);
  EXPECT_THAT(errorFor("solve --matrix @A --load-recycle @space --out @o"),
              HasSubstr("recycle-space.bin"));
}

TEST_F(Command, ReturnsOneAtTheIterationLimitAndStillWrites) {
  makeFlow();
  EXPECT_EQ(run(flow_ + "--set Solver/Maximum~Iterations=3 --out @o"), 1);
  EXPECT_EQ(reportIn("o")["systems"][2]["status"], "iteration limit");
  EXPECT_THAT(folder_.read("o/x_2.mtx"), HasSubstr("1521 1"));
}

TEST_F(Command, ABadFileLateInASequenceLosesNoFinishedSystem) {
  writeDiagonal("A", 2);
  folder_.write("cut",
                "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1.000000000\n2 2");
  EXPECT_THAT(errorFor("solve --matrix @A @cut --out @o"), HasSubstr("cut:4: "));
  EXPECT_EQ(reportIn("o")["status"], "incomplete");
  EXPECT_EQ(reportIn("o")["systems"].size(), 1U);
  EXPECT_NEAR(sumOf("o/x_0.mtx", 2).real(), 1, 1e-14);
}

TEST_F(Command, NamesBadInputBeforeSolving) {
  writeDiagonal("A", 2);
  folder_.write("three", "1 2 3\n");
  const auto errorWith = [&](const std::string& more) {
    return errorFor("solve --matrix @A " + more);
  };
  EXPECT_THAT(errorWith("@absent --out @o"), HasSubstr("absent"));
  EXPECT_THAT(errorWith("@three --out @o"), HasSubstr("must be square"));
  EXPECT_THAT(errorWith("--rhs @three --out @o"), HasSubstr("must have 2 rows"));
  EXPECT_THAT(errorWith("@A @A --rhs ones ones --out @o"),
              HasSubstr("2 right-hand sides for 3 systems"));
  EXPECT_THAT(errorWith("--dual-guess ones --out @o"), HasSubstr("needs --dual-rhs"));
  EXPECT_THAT(errorWith("--set Solvr/x=1 --out @o"), HasSubstr("Did you mean \"Solver\""));
  EXPECT_THAT(errorWith("--set Solver/Num~Blocks=-1 --out @o"),
              HasSubstr("\"Num Blocks\" must be"));
  EXPECT_THAT(errorWith("--set Solver~Type=GMRES --save-recycle @s --out @o"),
              HasSubstr("need RBiCG"));
  EXPECT_THAT(errorWith("--frobnicate"), HasSubstr("--frobnicate"));
  EXPECT_THAT(errorWith("--out @A/below"), HasSubstr("A/below"));
  EXPECT_FALSE(std::filesystem::exists(folder_ / "o/x_0.mtx"));
  EXPECT_THAT(errorFor("gallery poisson --out @o"), HasSubstr("convection-diffusion"));
}

TEST_F(Command, ReducesAModelToAFolderThatIsAModelItself) {
  run("gallery heat-transfer --cells 16 --convection 20 --out @plate");
  ASSERT_EQ(run("reduce --model @plate --order 6 --frequencies 4 --out @six"), 0);
  const auto report = reportIn("six");
  EXPECT_EQ(report["status"], "converged");
  EXPECT_EQ(report["shifts"].size(), 6U);
  const std::vector<int> byShift = report["iterations_by_shift"];
  EXPECT_EQ(report["iterations"], std::accumulate(byShift.begin(), byShift.end(), 0));
  EXPECT_EQ(report["frequency_response"]["error"].size(), 4U);
  run("reduce --xml @six/parameters.xml --out @again");
  // On a Kokkos with threads, Tpetra sums a transposed product in no fixed order.
  EXPECT_LT(relativeDistance(readVectors(folder_ / "again/A.mtx", blockMap(6)),
                             readVectors(folder_ / "six/A.mtx", blockMap(6))),
            1e-9);
  EXPECT_EQ(run("reduce --model @six --input 2 --output 1 --shifts 30+5i 30-5i --set "
                "IRKA/Maximum~Steps=1 --out @two"),
            1);
  EXPECT_THAT(folder_.read("two/B.mtx"), HasSubstr("\n2 1\n"));
}

TEST_F(Command, ReportsEachOfTheSystemsThatShareAMatrix) {
  makeFlow();
  folder_.write("copy.mtx", folder_.read("g/A_0.mtx"));
  const std::string vectors =
      " --rhs @g/b_0.mtx @g/b_1.mtx @g/b_2.mtx ones --dual-rhs @g/c_0.mtx @g/c_1.mtx @g/c_2.mtx "
      "ones";
  ASSERT_EQ(run("solve --out @o --matrix @g/A_0.mtx @copy.mtx @copy.mtx @g/A_2.mtx" + vectors), 0);
  const auto systems = reportIn("o")["systems"];
  ASSERT_EQ(systems.size(), 4U);
  EXPECT_EQ(systems[1]["seconds"]["solve"], systems[2]["seconds"]["solve"]);
  EXPECT_NE(systems[2]["seconds"]["solve"], systems[3]["seconds"]["solve"]);
  const auto map = blockMap(39 * 39);
  EXPECT_NEAR(relativeResidualOf(readMatrix(folder_ / "copy.mtx", map),
                                 readVectors(folder_ / "o/y_2.mtx", map),
                                 readVectors(folder_ / "g/c_2.mtx", map), true),
              systems[2]["dual_residual"].get<double>(), 1e-11);

  const std::string whole = folder_.read("g/c_2.mtx");
  folder_.write("g/c_2.mtx", whole.substr(0, whole.size() / 2));
  EXPECT_THAT(errorFor("solve --out @p --matrix @copy.mtx" + vectors), HasSubstr("c_2.mtx"));
  EXPECT_EQ(reportIn("p")["systems"].size(), 2U);
}

TEST_F(Command, SolvesTheDualSystemsAlone) {
  makeFlow();
  ASSERT_EQ(run("solve --out @o --matrix @g/A_0.mtx @g/A_1.mtx --dual-rhs @g/c_0.mtx --dual-only"),
            0);
  const auto map = blockMap(39 * 39);
  EXPECT_LE(relativeResidualOf(readMatrix(folder_ / "g/A_1.mtx", map),
                               readVectors(folder_ / "o/y_1.mtx", map),
                               readVectors(folder_ / "g/c_0.mtx", map), true),
            1e-8);
  EXPECT_FALSE(std::filesystem::exists(folder_ / "o/x_0.mtx"));
  EXPECT_TRUE(reportIn("o")["systems"][1]["residual"].is_null());
  EXPECT_THAT(errorFor("solve --matrix @g/A_0.mtx --dual-only"), HasSubstr("needs --dual-rhs"));
  EXPECT_THAT(errorFor(flow_ + "--dual-only"), HasSubstr("neither --rhs"));
}

TEST_F(Command, TakesAModelInAnyLayoutAndSaysWhatItLeavesOut) {
  const std::string diagonal = "3 3\n1\n0\n0\n0\n2\n0\n0\n0\n4",
                    negative = "3 3\n-1\n0\n0\n0\n-2\n0\n0\n0\n-4", first = "3 1\n1\n1\n0";
  writeModel("small",
             {{"a.mtx", negative}, {"b.MTX", first}, {"d.mtx", "1 1\n5"}, {"B2.mtx", first}});
  ASSERT_EQ(run("reduce --order 2 --out @o --model @small"), 0);
  EXPECT_EQ(sumOf("o/D.mtx", 1), 5.0);
  EXPECT_THAT(reportIn("o")["notes"].dump(),
              testing::AllOf(HasSubstr("transpose of B"),
                             HasSubstr("Not used as parts of the model: B2.mtx")));

  writeModel("two", {{"x.M", diagonal},
                     {"x.K", diagonal},
                     {"x.E", diagonal},
                     {"x.B", first},
                     {"x.Cv", first},
                     {"y.A", negative},
                     {"y.B", first}});
  EXPECT_THAT(errorFor("reduce --order 2 --out @o --model @two"), HasSubstr("several models"));
  ASSERT_EQ(run("reduce --order 2 --out @o --model @two/x"), 0);
  EXPECT_NEAR(reportIn("o")["poles"][0][0].get<double>(), -0.5, 1e-6);
  EXPECT_EQ(sumOf("o/D.mtx", 1), 0.0);
  EXPECT_THAT(reportIn("o")["notes"].dump(), testing::Not(HasSubstr("transpose of B")));
  EXPECT_LT(reportIn("o")["steady_state_error"].get<double>(), 1);

  writeModel("small", {{"d.mtx", "2 1\n5\n5"}});
  EXPECT_THAT(errorFor("reduce --order 2 --out @o --model @small"),
              HasSubstr("the feedthrough must be 1 x 1"));
}

TEST_F(Command, NeverPutsBInThePlaceOfAnOutputThatIsThere) {
  const std::string diagonal = "3 3\n1\n0\n0\n0\n2\n0\n0\n0\n4", first = "3 1\n1\n1\n0";
  for (const std::string name : {"Cv.mtx", "C1.mtx"}) {
    writeModel(name, {{"A.mtx", diagonal}, {"B.mtx", first}, {name, first}});
    EXPECT_THAT(errorFor("reduce --order 2 --out @o --model @" + name),
                HasSubstr(name + ": it looks like the outputs"));
  }
  writeModel("named", {{"M.mtx", diagonal},
                       {"C.mtx", diagonal},
                       {"K.mtx", diagonal},
                       {"B.mtx", first},
                       {"Cp.mtx", "3 1\n0\n1\n0"}});
  ASSERT_EQ(run("reduce --order 2 --out @o --model @named"), 0);
  EXPECT_THAT(reportIn("o")["notes"].dump(), HasSubstr("C is taken for the damping"));
  EXPECT_NEAR(reportIn("o")["poles"][0][0].get<double>(), -0.5, 1e-6);
}

TEST_F(Command, KeepsTheSamplingTimeWithTheModel) {
  writeModel("steps", {{"A.mtx", "3 3\n0.9\n0\n0\n0\n0.5\n0\n0\n0\n-0.2"},
                       {"B.mtx", "3 1\n1\n1\n1"},
                       {"Ts.mtx", "1 1\n0.25"}});
  ASSERT_EQ(run("reduce --order 2 --bases --mat --match-steady-state --band 0 10 --out @first "
                "--model @steps"),
            0);
  EXPECT_EQ(reportIn("first")["unstable_poles"], 0);
  EXPECT_LT(reportIn("first")["steady_state_error"].get<double>(), 1e-8);
  EXPECT_THAT(folder_.read("first/V.mtx"), HasSubstr("\n3 2\n"));
  for (const std::string model : {"first", "first/model.mat"}) {
    ASSERT_EQ(run("reduce --order 1 --one-sided --out @second --model @" + model), 0);
    EXPECT_EQ(reportIn("second")["sampling_time"], 0.25);
  }
  EXPECT_THAT(errorFor("reduce --order 2 --sampling-time 1 --out @o --model @steps"),
              HasSubstr("0.25 there, but 1 was given"));
  EXPECT_THAT(errorFor("reduce --order 2 --band 3 2 --out @o --model @steps"),
              HasSubstr("below HIGH"));
  run("gallery heat-transfer --cells 6 --out @plate");
  ASSERT_EQ(run("reduce --order 2 --out @second --model @plate"), 0);
  EXPECT_EQ(sumOf("second/Ts.mtx", 1), 0.0);
}

TEST_F(Command, WritesAndReadsMatlabFiles) {
  run("gallery heat-transfer --cells 12 --out @plate");
  ASSERT_EQ(run("reduce --model @plate --error 1e-3 --mat --out @first"), 0);
  EXPECT_LT(reportIn("first")["estimated_error"].get<double>(), 1e-3);
  EXPECT_GT(reportIn("first")["full_solves"].get<int>(), 0);
  ASSERT_EQ(run("reduce --model @first/model.mat --order 3 --out @fromMat"), 0);
  ASSERT_EQ(run("reduce --model @first --order 3 --out @fromFolder"), 0);
  EXPECT_NEAR(reportIn("fromMat")["poles"][0][0].get<double>(),
              reportIn("fromFolder")["poles"][0][0].get<double>(), 1e-6);
  EXPECT_THAT(errorFor("reduce --model @first/model.mat --order 3 --mat --out @first"),
              HasSubstr("would overwrite the input"));
  ASSERT_EQ(run("solve --matrix @first/model.mat --dual-rhs @first/model.mat:B --out @solved"), 0);
  EXPECT_EQ(reportIn("solved")["systems"].size(), 2U);
  folder_.write("cut.mat", folder_.read("first/model.mat").substr(0, 300));
  EXPECT_THAT(errorFor("reduce --model @cut.mat --order 2 --out @o"), HasSubstr("cut off"));
  EXPECT_THAT(errorFor("reduce --model @plate/A.mtx --order 2 --out @o"),
              HasSubstr("no MATLAB file"));
}

TEST_F(Command, TellsAModelFromTheOtherVariablesOfItsFiles) {
  const std::array A{-1.0, 0.0, 0.0, -2.0}, E{4.0, 0.0, 0.0, 4.0}, B{1.0, 0.0, 0.0, 0.0};
  const double count = 7;
  onRootRank(*world(), [&] {
    const NamedArray a{"A", {2, 2}, A.data()}, b{"B", {2, 1}, B.data()}, k{"k", {1, 1}, &count};
    writeMatFile(folder_ / "whole.mat", {a, b, {"M", {2, 2}, E.data()}, k});
    std::filesystem::create_directory(folder_ / "apart");
    writeMatFile(folder_ / "apart/A.mat", {a});
    writeMatFile(folder_ / "apart/B.mat", {k, b});
    writeMatFile(folder_ / "apart/E.mat", {a, {"E", {2, 2}, E.data()}});
  });
  for (const std::string model : {"whole.mat", "apart"}) {
    ASSERT_EQ(run("reduce --order 1 --out @o --model @" + model), 0);
    EXPECT_NEAR(reportIn("o")["poles"][0][0].get<double>(), -0.25, 1e-9);
  }
}

TEST_F(Command, NamesWhatIsWrongWithAModel) {
  run("gallery heat-transfer --cells 4 --out @m");
  const std::string reduce = "reduce --model @m --order 2 ";
  const std::string before = folder_.read("m/A.mtx");
  EXPECT_THAT(errorFor(reduce + "--out @m/."), HasSubstr("model's own folder"));
  EXPECT_EQ(folder_.read("m/A.mtx"), before);
  EXPECT_THAT(errorFor(reduce + "--input 3 --out @o"), HasSubstr("inputs are 1 to 2"));
  EXPECT_THAT(errorFor(reduce + "--output 0 --out @o"), HasSubstr("out of range"));
  EXPECT_THAT(errorFor(reduce + "--shifts -1+2i 3 --out @o"), HasSubstr("conjugation"));
  EXPECT_THAT(errorFor("reduce --model @o --order 2 --out @p"), HasSubstr("no A.mtx"));
  writeDiagonal("m/E.mtx", 8);
  EXPECT_THAT(errorFor(reduce + "--out @o"), ContainsRegex("E.mtx: it has 8 rows, but A has 9"));
  writeDiagonal("m/E.mtx.gz", 9);
  EXPECT_THAT(errorFor(reduce + "--out @o"), HasSubstr("both"));
}

TEST(Manual, ListsTheParametersAsTheCodeHasThem) {
  std::ostringstream page;
  page << std::ifstream(RBICG_PARAMETERS_PAGE).rdbuf();
  EXPECT_EQ(page.str(), Driver::describeParameters(true)) << "run ./dev docs";
}

}  // namespace
}  // namespace RBiCG::Testing
