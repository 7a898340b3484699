/// \file
/// \brief The parameters of the recycling solvers: names, defaults, ranges and meaning.
#ifndef BELOS_RECYCLING_OPTIONS_HPP
#define BELOS_RECYCLING_OPTIONS_HPP

#include <iostream>
#include <string>
#include <vector>

#include "BelosTypes.hpp"
#include "parameters/BelosStockParameters.hpp"

namespace Belos::Details {

enum class RecycleMethod { Shared, TwoSided };
enum class ConvergenceTest { Residual, BackwardError, BilinearForm };
enum class ResidualScaling { Rhs, InitialResidual, PreconditionedInitialResidual, None };

struct RecyclingOptions {
  double tolerance = 1e-8;
  double absoluteTolerance = 0;
  ConvergenceTest convergenceTest = ConvergenceTest::Residual;
  int maxIterations = 1000;
  int cycleLength = 40;
  int recycleDimension = 10;
  RecycleMethod method = RecycleMethod::Shared;
  int updateFrequency = 1;
  double biorthogonalityTolerance = 1e-6;
  double projectionTolerance = 1e-2;
  int recycledSolutions = 24;
  bool solvesTogether = true;
  bool adaptive = true;
  ResidualScaling implicitScaling = ResidualScaling::Rhs;
  ResidualScaling explicitScaling = ResidualScaling::Rhs;
  bool explicitTest = true;
  bool useAdjoint = true;
  bool buildsByRBiCG = false;
  bool checkAdjoint = true;
  int verbosity = Errors;
  int outputStyle = General;
  int outputFrequency = -1;
  std::string timerLabel = "Belos";
  Teuchos::RCP<std::ostream> outputStream = Teuchos::rcpFromRef(std::cout);
  std::string preconditionerType = "Given";
  Teuchos::ParameterList preconditioner{"Preconditioner"};
  std::string sequenceName;
  std::vector<std::string> warnings;  ///< About the list that was read last.

  bool isPreconditionerGiven() const { return lowerCase(preconditionerType) == "given"; }

  /// \brief Two-Sided is the published method, so the additions to it apply to Shared alone.
  bool isShared() const { return method == RecycleMethod::Shared; }
  bool isAdaptive() const { return adaptive && isShared(); }
  int solutionsKept() const { return recycleDimension > 0 && isShared() ? recycledSolutions : 0; }

  template <class Visitor>
  void visit(Visitor& v) {
    v.number("Convergence Tolerance", tolerance, {0.0},
             "The scaled residual norm that both systems must reach.");
    visitAbsoluteTolerance(v);
    v.choice("Convergence Test", convergenceTest, {"Residual", "Backward Error", "Bilinear Form"},
             "What the tolerance bounds. Backward Error is the true residual relative to |A| |x| + "
             "|b|. It accepts what a direct solver would return, also for a nearly singular "
             "matrix. Bilinear Form is the estimated relative error of c^H A^-1 b, where RBiCG "
             "solves a pair; other solves end by their residuals.");
    v.number("Maximum Iterations", maxIterations, {0},
             "The most iterations for one right-hand side or pair, over all restarts.");
    v.text("Preconditioner Type", preconditionerType,
           "Given takes the problem's own preconditioners. With Auto, ILUT, Multigrid, Direct or "
           "Jacobi, the solver builds one from the matrix in their place, and keeps it. The "
           "sublist Preconditioner has its parameters.");
    v.sublist("Preconditioner", preconditioner, "The parameters of that preconditioner.");
    v.text("Sequence Name", sequenceName,
           "Solvers with the same name, on the same processes, continue one sequence. Its state "
           "lasts until forgetSequence().");
    v.number("Num Blocks", cycleLength, {2, 5000},
             "The cycle length s: Krylov vectors stored between two updates of the next recycle "
             "space. The iteration itself is not restarted.");
    v.number("Num Recycled Blocks", recycleDimension, {0, 5000},
             "The largest dimension k of the recycle space. 0 turns all recycling off.");
    v.choice("Recycle Method", method, {"Shared", "Two-Sided"},
             "Shared keeps one space for both systems. Two-Sided keeps a left and a right space, "
             "as published.");
    v.number("Recycle Update Frequency", updateFrequency, {0},
             "Rebuild the space in every m-th solve, and whenever there is none. 0 freezes it.");
    v.number("Biorthogonality Tolerance", biorthogonalityTolerance, {0.0, 1.0},
             "The Recycle Method Two-Sided drops the directions in which the left and right spaces "
             "have a smaller cosine.");
    v.number("Projection Tolerance", projectionTolerance, {0.0, 1.0},
             "Like Biorthogonality Tolerance, but applied when a solve starts to use a space. A "
             "direction with a small cosine magnifies the residual by its inverse.");
    v.number("Num Recycled Solutions", recycledSolutions, {0, 100},
             "The Recycle Method Shared improves each guess from up to this many earlier "
             "solutions. With Adaptive Recycling, it keeps only as many as save work.");
    v.flag("Solve Columns Together", solvesTogether,
           "The first of several right-hand sides is solved alone. If the others are unrelated to "
           "it, RBiCG's own preconditioners work on several of them at a time. If false, all are "
           "solved in turn.");
    v.flag("Adaptive Recycling", adaptive,
           "The Recycle Method Shared then stops updating a space that has settled, and pauses a "
           "space that saves no work.");
    v.choice("Implicit Residual Scaling", implicitScaling, scalingNames(),
             "What the norms of the preconditioned residuals are divided by. The right-hand side "
             "and the initial residual are preconditioned for this as well.");
    v.choice("Explicit Residual Scaling", explicitScaling, scalingNames(),
             "What the norms of the true residuals are divided by.");
    v.flag("Explicit Residual Test", explicitTest,
           "Converged means that the true residuals pass. If false, the preconditioned residuals "
           "decide.");
    v.flag("Check Adjoint", checkAdjoint,
           "Test (M u, v) = (u, M^H v) for the operator and the preconditioners, at the cost of "
           "one iteration a solve.");
    v.flag("Use Adjoint", useAdjoint,
           "Lets RBiCGStab go on with RBiCG where adjoints exist, as after a breakdown. If false, "
           "it never applies an adjoint.");
    v.flag("Build Space By RBiCG", buildsByRBiCG,
           "Lets RBiCGStab run RBiCG in the solves that update the space, if it can use adjoints. "
           "Otherwise the space comes from BiCGStab's own vectors. The Recycle Method Two-Sided "
           "implies true.");
    v.number("Verbosity", verbosity, {0}, "A sum of Belos::MsgType values.");
    v.number(
        "Output Style", outputStyle, {General, User},
        "A Belos::OutputType. 0 prints the whole status test, and 1 a brief line for each report.");
    v.number("Output Frequency", outputFrequency, {-1},
             "Iterations between two status reports; -1 reports only at the end.");
    v.text("Timer Label", timerLabel, "Starts the names of the timers.");
    visitUntyped(v);
  }

  template <class Visitor>
  void visitAbsoluteTolerance(Visitor& v) {
    v.number("Absolute Tolerance", absoluteTolerance, {0.0},
             "A true residual of this norm passes as well, however small the right-hand side is.");
  }

 private:
  static constexpr const char* kOutputStream = "Output Stream";

  static std::vector<std::string> scalingNames() {
    return {"Norm of RHS", "Norm of Initial Residual", "Norm of Preconditioned Initial Residual",
            "None"};
  }

  void visitUntyped(ParameterWriter& writer) const {
    writer.list().set(kOutputStream, outputStream,
                      "A Teuchos::RCP<std::ostream> that takes all output.");
  }

  void visitUntyped(ParameterReader& reader) {
    // A stream that went through XML comes back as a string, and means nothing.
    const auto* stream = reader.find(kOutputStream);
    if (stream != nullptr && stream->isType<Teuchos::RCP<std::ostream>>()) {
      outputStream = Teuchos::getValue<Teuchos::RCP<std::ostream>>(*stream);
      if (outputStream.is_null()) reader.refuse(kOutputStream, "a stream");
    } else if (stream != nullptr && !stream->isType<std::string>()) {
      reader.refuse(kOutputStream, "a Teuchos::RCP<std::ostream>");
    }
    // BiCGStab's and CG's lists have a second name for the implicit scaling.
    ResidualScaling scaling = implicitScaling;
    reader.choice("Residual Scaling", scaling, scalingNames(), "");
    if (reader.find("Implicit Residual Scaling") == nullptr) implicitScaling = scaling;
    warnings = skipStockParameters(reader);
    if (isPreconditionerGiven() && reader.find("Preconditioner") != nullptr &&
        preconditioner.numParams() > 0)
      warnings.emplace_back("\"Preconditioner\" is ignored: the \"Preconditioner Type\" is Given.");
  }
};

}  // namespace Belos::Details

#endif  // BELOS_RECYCLING_OPTIONS_HPP
