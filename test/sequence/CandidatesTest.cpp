// Auto among candidates of the test's own making, of which it can know nothing but the interface.

#include "sequence/PreconditionerChoice.hpp"
#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

using Details::Forecast;

struct Script {
  std::string name;
  std::vector<double> setups;  // As each look shows it; far beyond a negligible work.
  bool canBeComputed = true;
  int looks = 0;
};

class Scripted : public Details::Candidate<double> {
 public:
  explicit Scripted(Script& script) : script_(script) { show(); }

  std::string name() const override { return script_.name; }

  bool lookCloser(const CrsMatrix<double>& /*matrix*/) override {
    if (script_.looks + 1 == static_cast<int>(script_.setups.size())) return false;
    ++script_.looks;
    show();
    return true;
  }

  Teuchos::RCP<DualPreconditioner<double>> create(const CrsMatrix<double>& /*matrix*/) override {
    return Teuchos::rcp(new Product(script_));
  }

 private:
  struct Product : DualPreconditioner<double> {
    explicit Product(const Script& given) : script(given) {}
    std::string name() const override { return script.name; }
    void compute(const CrsMatrix<double>& /*matrix*/) override {
      if (!script.canBeComputed) throw PreconditionerError(script.name + " has failed");
    }
    const Script& script;
  };

  void show() { forecast_ = Forecast{{script_.setups[script_.looks], 1}}; }

  Script& script_;
};

class Candidates : public testing::Test {
 protected:
  void start() {
    Details::PreconditionerChoice<double>::Candidates list;
    for (Script& script : scripts) list.push_back(std::make_unique<Scripted>(script));
    choice.start(*matrix, std::move(list), {});
    choice.compute(*matrix);
  }

  std::vector<Script> scripts{{"first", {1e9, 5e9}}, {"second", {2e9, 3e9}}, {"third", {4e9, 6e9}}};
  Teuchos::RCP<const CrsMatrix<double>> matrix = gridMatrix(blockMap(100), 10, 0).real;
  Details::PreconditionerChoice<double> choice{true};
};

TEST_F(Candidates, OnlyTheOneInTheLeadGetsACloserLook) {
  start();
  EXPECT_EQ(choice.current().name(), "second");
  EXPECT_EQ(scripts[0].looks, 1);
  EXPECT_EQ(scripts[2].looks, 0);
  EXPECT_EQ(choice.takeNote(), "");
}

TEST_F(Candidates, EachFailureLeadsToTheNextCheapest) {
  scripts[1].canBeComputed = false;
  start();
  EXPECT_EQ(choice.takeNote(), "Auto goes on with first, because second cannot handle the matrix.");
  const int generation = choice.generation();
  EXPECT_TRUE(choice.moveOn(*matrix, false));
  EXPECT_EQ(choice.current().name(), "third");
  EXPECT_NE(choice.generation(), generation);
  EXPECT_FALSE(choice.moveOn(*matrix, false));
  EXPECT_EQ(choice.current().name(), "third");
}

TEST_F(Candidates, TheLastErrorIsPassedOn) {
  for (Script& script : scripts) script.canBeComputed = false;
  EXPECT_EQ(errorOf([&] { start(); }), "third has failed");
}

}  // namespace
}  // namespace RBiCG::Testing
