#include "Workloads.hpp"

#include <RBiCG_AtomicFile.hpp>
#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_Gallery.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <driver/ModelFolder.hpp>
#include <filesystem>
#include <frontend/ParameterXml.hpp>

namespace RBiCG::Bench {
namespace {

constexpr int kSystems = 10;
constexpr int kLargeSystems = 4;  // A stock solver takes half a minute for each.

}  // namespace

Teuchos::ParameterList listOf(const Assignments& assignments) {
  Teuchos::ParameterList list;
  for (const std::string& assignment : assignments) Driver::applyAssignment(assignment, list);
  return list;
}

Assignments operator+(Assignments left, const Assignments& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

std::size_t Workload::unknowns() const {
  return isModel() ? model.B->getGlobalLength() : systems.front().b.real->getGlobalLength();
}

bool Workload::isLong() const {
  constexpr std::size_t kLeastMatrices = 20;
  return systems.size() >= kLeastMatrices && systems.front().A.real != systems.back().A.real;
}

int Workload::numPairs() const {
  int count = 0;
  for (const auto& system : systems) count += system.b.count();
  return count;
}

bool Workload::isSymmetric() const {
  if (isModel() || isComplex()) return false;
  const MatrixParts& A = systems.front().A;
  const VectorParts probe = VectorParts::zeros(A.real->getRowMap(), 1, false), image = probe.copy();
  TpetraKernels<double>::randomize(*probe.real, 1);
  A.real->apply(*probe.real, *image.real);
  return relativeResidualOf(A, probe, image, true) < 1e-13;
}

Workload Workload::withoutDualSystems() const {
  Workload primary = *this;
  primary.name += "-x";
  for (auto& system : primary.systems) system.c = {};
  return primary;
}

void Workload::writeInto(const std::string& parent) const {
  if (isModel()) throw InputError(name + " is a model, and no sequence");
  const std::string folder = parent + '/' + name;
  requireWritableDirectory(folder);
  for (std::size_t index = 0; index < systems.size(); ++index) {
    const auto path = [&](char part) {
      return folder + '/' + part + '_' + std::to_string(index) + ".mtx";
    };
    writeMatrix(path('A'), systems[index].A);
    writeVectors(path('b'), systems[index].b);
    if (systems[index].c.count() > 0) writeVectors(path('c'), systems[index].c);
  }
}

bool Catalogue::hasData() const { return std::filesystem::is_directory(data_); }

std::optional<Workload> Catalogue::find(const std::string& name) const {
  if (name.size() > 2 && name.substr(name.size() - 2) == "-x") {
    const auto whole = find(name.substr(0, name.size() - 2));
    return whole ? std::optional(whole->withoutDualSystems()) : std::nullopt;
  }
  if (std::filesystem::exists(generated_ + '/' + name + "/0.mat")) return readGenerated(name);
  const std::map<std::string, std::function<Workload()>> generated{
      {"2D", [&] { return transport(2, 512, kSystems); }},
      {"3D", [&] { return transport(3, 101, kLargeSystems); }},
      {"2D-small", [&] { return transport(2, 128, kSystems); }},
      {"3D-small", [&] { return transport(3, 32, kSystems); }}};
  const auto irka = [&](int unknowns) {
    return [=] { return Workload{"", 1e-6, {}, railModel(unknowns), kThreeShifts}; };
  };
  const std::map<std::string, std::function<Workload()>> read{
      {"rail", [&] { return railShifts(79841); }},
      {"rail-small", [&] { return railShifts(20209); }},
      {"fracture", [&] { return fracture(); }},
      {"add20", [&] { return add20(); }},
      {"IRKA-5177", irka(5177)},
      {"IRKA-20209", irka(20209)},
      {"IRKA-79841", irka(79841)}};
  const auto& makers = read.count(name) > 0 ? read : generated;
  const Assignments known = kMainWorkloads + kLongWorkloads;
  const bool isMain = std::count(known.begin(), known.end(), name) > 0;
  if (makers.count(name) == 0 && isMain) return std::nullopt;
  if (makers.count(name) == 0) throw InputError("there is no workload \"" + name + '"');
  if (&makers == &read && !hasData()) return std::nullopt;
  Workload workload = makers.at(name)();
  workload.name = name;
  return workload;
}

LinearModel Catalogue::railModel(int unknowns) const {
  Driver::DriverOptions options;
  options.model = data_ + "/rail/rail_" + std::to_string(unknowns);
  options.input = 2;
  options.output = 6;
  Driver::Console silent(true);
  return Driver::ModelFiles(options, *comm_).read(comm_, silent);
}

Workload Catalogue::transport(int dimensions, int cells, int count) const {
  Workload workload;
  for (int index = 0; index < count; ++index) {
    const auto system = Gallery::transport(dimensions, cells, index, comm_);
    workload.systems.push_back({{system.A}, {}, {system.b}, {}, {system.c}});
  }
  return workload;
}

// The shifts close in on their limit from both sides, as IRKA's smallest does.
Workload Catalogue::railShifts(int unknowns) const {
  const LinearModel model = railModel(unknowns);
  Workload workload;
  for (int index = 0; index < kSystems; ++index) {
    workload.systems.push_back({shiftedMatrix(model, 7e-6 * (1 + 0.4 * std::pow(-0.8, index))),
                                {},
                                toParts(*model.B),
                                {},
                                toParts(*model.CTransposed)});
  }
  return workload;
}

Workload Catalogue::readGenerated(const std::string& name) const {
  const auto path = [&](std::size_t index) {
    return generated_ + '/' + name + '/' + std::to_string(index) + ".mat";
  };
  const auto map = distributeRows(path(0), comm_);
  Workload workload{name};
  for (std::size_t index = 0; std::filesystem::exists(path(index)); ++index) {
    const std::string file = path(index);
    workload.systems.push_back({readMatrix(file, map),
                                {},
                                readVectors(file + ":b", map),
                                {},
                                readVectors(file + ":c", map)});
  }
  if (const std::string file = generated_ + '/' + name + "/coordinates.mat";
      std::filesystem::exists(file) && comm_->getSize() == 1)
    workload.coordinates =
        readVectors(file, Teuchos::rcp(new Map(readShape(file, *comm_).rows, 0, comm_))).real;
  return workload;
}

Workload Catalogue::fracture() const {
  const auto path = [&](const std::string& stem, int index, const char* ending) {
    return data_ + "/sequences/fracture_40X/" + stem + std::to_string(400 + index) + ending;
  };
  const auto map = distributeRows(path("A_", 0, ".mtx.gz"), comm_);
  const VectorParts ones = VectorParts::zeros(map, 1, false);
  ones.real->putScalar(1);
  Workload workload;
  for (int index = 0; index < kSystems; ++index) {
    workload.systems.push_back({readMatrix(path("A_", index, ".mtx.gz"), map),
                                {},
                                readVectors(path("b_", index, ".mtx"), map),
                                {},
                                ones});
  }
  return workload;
}

// Unrelated right-hand sides, on a matrix without outlying eigenvalues: nothing to recycle.
Workload Catalogue::add20() const {
  const std::string path = data_ + "/matrices/add20/add20.mtx.gz";
  const auto map = distributeRows(path, comm_);
  const MatrixParts A = readMatrix(path, map);
  const VectorParts noise = VectorParts::zeros(map, 20 * kSystems, false);
  TpetraKernels<double>::randomize(*noise.real, 20);
  Workload workload;
  for (int j = 0; j < noise.count(); j += 2) {
    workload.systems.push_back({A, {}, noise.column(j), {}, noise.column(j + 1)});
  }
  return workload;
}

MatrixParts shiftedMatrix(const LinearModel& model, double shift) {
  const auto map = model.A->getRowMap();
  return {Teuchos::rcp_dynamic_cast<CrsMatrix<double>>(
      model.A->add(shift, *model.E, -1, map, map, Teuchos::null), true)};
}

PartsSolver::System withZeroGuesses(PartsSolver::System system) {
  system.x =
      VectorParts::zeros(system.b.real->getMap(), system.b.count(), !system.A.imaginary.is_null());
  if (system.c.count() > 0) system.y = system.x.copy();
  return system;
}

}  // namespace RBiCG::Bench
