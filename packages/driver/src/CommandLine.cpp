#include <CLI/CLI.hpp>
#include <RBiCG_Collective.hpp>
#include <iostream>

#include "driver/Program.hpp"
#include "frontend/Report.hpp"

namespace RBiCG::Driver {
namespace {

using Words = std::vector<std::string>;

// Declares flags that end up in one sublist of the overrides.
class FlagGroup {
 public:
  FlagGroup(CLI::App& verb, Teuchos::ParameterList& flags, std::string sublist)
      : verb_(verb), flags_(flags), sublist_(std::move(sublist)) {}

  template <class T>
  CLI::Option* add(const std::string& flag, const std::string& name, const std::string& type,
                   const std::string& help) {
    const auto store = [&flags = flags_, sublist = sublist_, name](const T& value) {
      if constexpr (std::is_same_v<T, Words>) {
        flags.sublist(sublist).set(name, fileSublist(value));
      } else {
        flags.sublist(sublist).set(name, value);
      }
    };
    return verb_.add_option_function<T>(flag, store, help)->type_name(type);
  }

  void addSwitch(const std::string& flag, const std::string& name, const std::string& help) {
    verb_.add_flag_callback(
        flag,
        [&flags = flags_, sublist = sublist_, name] { flags.sublist(sublist).set(name, true); },
        help);
  }

 private:
  CLI::App& verb_;
  Teuchos::ParameterList& flags_;
  std::string sublist_;
};

const CLI::Validator kFromOne(
    [](const std::string& text) {
      const bool isBelowOne = !text.empty() && (text[0] == '-' || std::atoi(text.c_str()) < 1);
      return isBelowOne ? text + " is out of range: it must be a whole number of at least 1" : "";
    },
    "");

void addCommonFlags(CLI::App& verb, Overrides& overrides) {
  FlagGroup flags(verb, overrides.flags, "Driver");
  flags.add<std::string>("--out", "Out", "DIR", "The folder for the results [rbicg-out]");
  flags
      .add<int>("--threads", "Threads", "N",
                "On each rank [OMP_NUM_THREADS, or the rank's share of the cores]")
      ->check(kFromOne);
  verb.add_option("--xml", overrides.xml, "A Teuchos parameter list; see `rbicg parameters`")
      ->type_name("FILE");
  verb.add_option("--set", overrides.assignments, "Overrides the XML file; may be repeated")
      ->type_name("'LIST/NAME=VALUE'");
  flags.addSwitch("--quiet", "Quiet", "Prints only errors");
}

CLI::App* addSolve(CLI::App& app, Overrides& overrides) {
  CLI::App* verb = app.add_subcommand("solve", "Solves a sequence of pairs A x = b, A^H y = c");
  FlagGroup flags(*verb, overrides.flags, "Driver");
  flags.add<Words>("--matrix", "Matrix", "FILE", "One matrix for each system, or one for all");
  flags.add<Words>("--rhs", "RHS", "FILE",
                   "b; a column for each system, or one for all, or `ones`");
  flags.add<Words>("--dual-rhs", "Dual RHS", "FILE", "c, likewise; without it, only x is found");
  flags.addSwitch("--dual-only", "Dual Only", "Solves the dual systems alone");
  flags.add<std::string>("--guess", "Guess", "FILE", "The initial x, likewise [zero]");
  flags.add<std::string>("--dual-guess", "Dual Guess", "FILE", "The initial y, likewise [zero]");
  flags.add<std::string>("--load-recycle", "Load Recycle", "DIR", "Starts with a saved space");
  flags.add<std::string>("--save-recycle", "Save Recycle", "DIR", "Saves the space as it goes");
  flags.add<std::string>("--coordinates", "Coordinates", "FILE",
                         "For multigrid: a row for each node");
  flags.add<std::string>("--near-null-space", "Near Null Space", "FILE",
                         "For multigrid: a column for each vector");
  const auto storeBlockSize = [&](int size) {
    overrides.flagAssignments.push_back("Preconditioner/Multigrid/Block Size=" +
                                        std::to_string(size));
  };
  verb->add_option_function<int>("--block-size", storeBlockSize,
                                 "For multigrid: the unknowns of a node")
      ->type_name("N")
      ->check(kFromOne);
  addCommonFlags(*verb, overrides);
  verb->footer(R"(Examples:
  rbicg solve --matrix A_?.mtx --rhs b_?.mtx --dual-rhs c_?.mtx --out run
  rbicg solve --matrix A.mtx.gz --rhs B.mtx --set 'Solver Type=RBiCGStab'
  mpirun -np 4 rbicg solve --xml run/parameters.xml --set 'Solver/Num Recycled Blocks=20')");
  return verb;
}

CLI::App* addReduce(CLI::App& app, Overrides& overrides) {
  CLI::App* verb =
      app.add_subcommand("reduce", "Reduces a model E x' = A x + B u, y = C x + D u by IRKA");
  FlagGroup flags(*verb, overrides.flags, "Driver");
  FlagGroup irka(*verb, overrides.flags, "IRKA");
  flags.add<std::string>("--model", "Model", "PATH",
                         "A folder or .mat file with A, B and perhaps C, D, E; or with M, K, ...");
  irka.add<int>("--order", "Order", "R", "The states of the reduced model")->check(kFromOne);
  const auto isShare = [](const std::string& text) {
    return std::atof(text.c_str()) > 0 && std::atof(text.c_str()) < 1
               ? ""
               : text + " is out of range: it must be above 0 and below 1";
  };
  irka.add<double>("--error", "Target Error", "E",
                   "In place of --order: the relative H2 error to reach")
      ->check(CLI::Validator(isShare, ""));
  flags.add<int>("--input", "Input", "I", "One input, counted from 1 [all]")->check(kFromOne);
  flags.add<int>("--output", "Output", "J", "One output, counted from 1 [all]")->check(kFromOne);
  const auto storeShifts = [&](const Words& shifts) {
    overrides.flags.sublist("IRKA").set("Initial Shifts", CLI::detail::join(shifts, " "));
  };
  verb->add_option_function<Words>("--shifts", storeShifts, "R initial shifts, as 0.1 2+3i 2-3i")
      ->type_name("S");
  irka.add<int>("--frequencies", "Frequency Points", "N", "Compares both models at N frequencies");
  const auto storeBand = [&](const std::pair<double, double>& band) {
    if (!(band.first >= 0 && band.first < band.second && std::isfinite(band.second)))
      throw CLI::ValidationError("--band", "LOW must be at least 0, and below HIGH");
    overrides.flags.sublist("IRKA").set("Band Low", band.first).set("Band High", band.second);
  };
  verb->add_option_function<std::pair<double, double>>(
          "--band", storeBand, "The frequencies that matter, in radians per unit of time")
      ->type_name("LOW HIGH");
  irka.addSwitch("--match-steady-state", "Match Steady State",
                 "Makes the model exact for constant inputs");
  irka.addSwitch("--one-sided", "One Sided",
                 "Projects with W = V, which keeps a passive model passive");
  irka.add<double>("--sampling-time", "Sampling Time", "T",
                   "For a model in discrete time [its Ts]");
  flags.addSwitch("--bases", "Write Bases",
                  "Also writes the projection's bases as V.mtx and W.mtx");
  flags.addSwitch("--mat", "Write MAT", "Also writes the model as model.mat");
  addCommonFlags(*verb, overrides);
  verb->footer(R"(Examples:
  rbicg reduce --model plate --order 8 --frequencies 50 --out small
  rbicg reduce --model beam.mat --error 1e-4 --band 0 4000 --mat
  rbicg reduce --model rail --input 2 --output 6 --shifts 1e-5 7.08e-3 5.01)");
  return verb;
}

CLI::App* addGallery(CLI::App& app, GalleryRequest& request) {
  CLI::App* verb = app.add_subcommand("gallery", "Writes a generated sequence or model");
  verb->add_option("name", request.name,
                   "convection-diffusion, transport-2d, transport-3d, waves, oseen, elasticity, "
                   "high-contrast or heat-transfer")
      ->required();
  verb->add_option("--cells", request.cells, "In each direction [16 to 128, by problem]")
      ->type_name("N");
  verb->add_option("--count", request.count,
                   "Systems in a sequence [10; 4 for convection-diffusion]")
      ->type_name("M");
  verb->add_option("--convection", request.convection,
                   "The flow in heat-transfer [0] or oseen [1]");
  verb->add_option("--out", request.out, "The folder for the files [rbicg-out]")->type_name("DIR");
  verb->footer(R"(Examples:
  rbicg gallery transport-3d --cells 50 --count 5 --out flow
  rbicg gallery heat-transfer --convection 20 --out plate)");
  return verb;
}

}  // namespace

ExitStatus runCommandLine(int argc, const char* const* argv, const CommPointer& comm) {
  CLI::App app("Recycling BiCG for sequences of dual linear systems, alone or under mpirun.",
               "rbicg");
  app.set_version_flag("--version", versionText());
  app.require_subcommand(0, 1);
  app.footer("`rbicg VERB --help` has examples. Exit status: 0 converged, 1 not, 2 bad input.");
  Overrides overrides;
  GalleryRequest request;
  bool asMarkdown = false;
  const CLI::App* solveVerb = addSolve(app, overrides);
  const CLI::App* reduceVerb = addReduce(app, overrides);
  const CLI::App* galleryVerb = addGallery(app, request);
  CLI::App* parametersVerb = app.add_subcommand("parameters", "Prints all parameters as XML");
  parametersVerb->add_flag("--markdown", asMarkdown, "As tables instead");
  parametersVerb->footer("Example:\n  rbicg parameters > run.xml");

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& helpOrVersion) {
    if (comm->getRank() == 0) app.exit(helpOrVersion);
    return Success;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (*solveVerb || *reduceVerb) {
    const Settings settings(overrides, *comm);
    startThreads(settings.driver.threads, *comm);
    return (*solveVerb ? solve : reduce)(settings, comm);
  }
  startThreads(1, *comm);
  if (*galleryVerb) return writeGallery(request, comm);
  if (!*parametersVerb) {
    throw InputError("name a verb: solve, reduce, gallery or parameters; see --help");
  }
  if (comm->getRank() == 0) std::cout << describeParameters(asMarkdown);
  return Success;
}

}  // namespace RBiCG::Driver
