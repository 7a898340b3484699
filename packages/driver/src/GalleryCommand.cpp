#include <RBiCG_AtomicFile.hpp>
#include <RBiCG_Collective.hpp>
#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_Gallery.hpp>
#include <filesystem>
#include <parameters/BelosParameterSchema.hpp>

#include "driver/Commands.hpp"
#include "driver/Console.hpp"

namespace RBiCG::Driver {
namespace {

struct GalleryProblem {
  std::string name;
  int cells;
  int count;  // 0 for a model.
  std::function<Gallery::SystemParts(int cells, int index)> member;
  bool takesConvection = false;
};

GalleryProblem problemFor(const GalleryRequest& request, const CommPointer& comm) {
  // `make(cells, index, comm)` gives a real system.
  const auto real = [&comm](auto make) {
    return [=](int cells, int index) {
      const Gallery::DualSystem system = make(cells, index, comm);
      return Gallery::SystemParts{{system.A}, {system.b}, {system.c}};
    };
  };
  const auto paper = [](int cells, int /*index*/, const CommPointer& ranks) {
    return Gallery::convectionDiffusion(cells, ranks);
  };
  const auto transportIn = [](int dimensions) {
    return [=](int cells, int index, const CommPointer& ranks) {
      return Gallery::transport(dimensions, cells, index, ranks);
    };
  };
  const auto oseen = [speed = request.convection.value_or(1)](int cells, int index,
                                                              const CommPointer& ranks) {
    return Gallery::oseen(cells, index, speed, ranks);
  };
  const auto waves = [comm](int cells, int index) { return Gallery::waves(cells, index, comm); };
  const GalleryProblem problems[] = {{"convection-diffusion", 64, 4, real(paper)},
                                     {"transport-2d", 128, 10, real(transportIn(2))},
                                     {"transport-3d", 32, 10, real(transportIn(3))},
                                     {"waves", 128, 10, waves},
                                     {"oseen", 64, 10, real(oseen), true},
                                     {"elasticity", 16, 10, real(Gallery::elasticity)},
                                     {"high-contrast", 32, 10, real(Gallery::highContrast)},
                                     {"heat-transfer", 64, 0, nullptr, true}};
  const std::string& name = request.name;
  std::string names;
  for (const GalleryProblem& problem : problems) {
    if (problem.name == Belos::Details::lowerCase(name)) return problem;
    names += (names.empty() ? "" : ", ") + problem.name;
  }
  throw InputError("the gallery has no \"" + name + "\"; it has " + names);
}

}  // namespace

ExitStatus writeGallery(const GalleryRequest& request, const CommPointer& comm) {
  const GalleryProblem problem = problemFor(request, comm);
  const bool isModel = problem.count == 0;
  if (isModel && request.count) throw InputError(problem.name + " is a model, and has no --count");
  if (!problem.takesConvection && request.convection) {
    throw InputError("only heat-transfer and oseen take --convection");
  }
  const int cells = request.cells.value_or(problem.cells);
  const int count = request.count.value_or(problem.count);
  if (!isModel && count < 1) throw InputError("--count must be at least 1");
  onRootRank(*comm, [&] { requireWritableDirectory(request.out); });
  const auto path = [&](const std::string& name) {
    return (std::filesystem::path(request.out) / (name + ".mtx")).string();
  };

  Console console(comm->getRank() != 0);
  std::size_t unknowns = 0;
  if (isModel) {
    const auto model = Gallery::heatTransfer(cells, request.convection.value_or(0), comm);
    writeMatrix(path("E"), *model.E);
    writeMatrix(path("A"), *model.A);
    writeVectors(path("B"), {model.B});
    writeVectorsAsRows(path("C"), *model.CTransposed);
    unknowns = model.B->getGlobalLength();
  }
  if (problem.name == "elasticity")
    writeVectors(path("coordinates"), {Gallery::elasticityCoordinates(cells, comm)});
  for (int index = 0; index < count; ++index) {
    console.progress(formatted("writing system %d of %d", index, count));
    const auto system = problem.member(cells, index);
    writeMatrix(path("A_" + std::to_string(index)), system.A);
    writeVectors(path("b_" + std::to_string(index)), system.b);
    writeVectors(path("c_" + std::to_string(index)), system.c);
    unknowns = system.b.real->getGlobalLength();
  }
  console.line((isModel ? "Wrote a model" : formatted("Wrote %d systems", count)) +
               formatted(" with %zu unknowns to ", unknowns) + request.out);
  return Success;
}

}  // namespace RBiCG::Driver
