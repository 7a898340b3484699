#include "Sequence.hpp"

#include <RBiCG_MatFile.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <filesystem>
#include <fstream>

namespace RBiCG::Driver {
namespace {

constexpr const char* kRoleNames[] = {"right-hand sides", "dual right-hand sides", "guesses",
                                      "dual guesses"};

template <class T>
const T& oneOrEach(const std::vector<T>& items, int system) {
  return items[std::min<std::size_t>(system, items.size() - 1)];
}

// Only regular files can be read twice.
bool haveSameBytes(const std::string& first, const std::string& second) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (!fs::is_regular_file(first, error) || !fs::is_regular_file(second, error) ||
      fs::file_size(first, error) != fs::file_size(second, error))
    return false;
  if (fs::equivalent(first, second, error)) return true;
  std::ifstream one(first, std::ios::binary), other(second, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return one && other && std::equal(Bytes(one), Bytes(), Bytes(other), Bytes());
}

VectorParts sideBySide(const std::vector<VectorParts>& columns, bool makeComplex) {
  if (columns.empty()) return {};
  const bool isComplex =
      makeComplex || std::any_of(columns.begin(), columns.end(),
                                 [](const VectorParts& column) { return column.isComplex(); });
  VectorParts all = VectorParts::zeros(columns.front().real->getMap(),
                                       static_cast<int>(columns.size()), isComplex);
  for (int j = 0; j < all.count(); ++j) {
    all.column(j).real->assign(*columns[j].real);
    if (columns[j].isComplex()) all.column(j).imaginary->assign(*columns[j].imaginary);
  }
  return all;
}

}  // namespace

std::string withVariable(const std::string& path, const std::vector<std::string>& names,
                         const Comm& comm) {
  std::string named;
  onRootRank(comm, [&] { named = withMatVariable(path, names); });
  return broadcastText(comm, 0, named);
}

MatrixParts readMatrixAloud(const std::string& path, const Teuchos::RCP<const Map>& map,
                            Console& console) {
  return readMatrix(path, map, [&](std::int64_t entries) {
    console.progress("read " + std::to_string(entries) + " entries of " + path);
  });
}

Sequence::Sequence(const DriverOptions& options, const Teuchos::RCP<const Comm>& comm,
                   Console& console, int blockSize)
    : options_(options), comm_(comm), console_(console), blockSize_(blockSize) {
  if (options.matrices.empty()) throw InputError("solve needs --matrix");
  if (!options.dualGuess.empty() && options.dualRhs.empty()) {
    throw InputError("--dual-guess needs --dual-rhs");
  }
  if (options.isDualOnly && options.dualRhs.empty())
    throw InputError("--dual-only needs --dual-rhs");
  if (options.isDualOnly && !(options.rhs.empty() && options.guess.empty()))
    throw InputError("--dual-only takes neither --rhs nor --guess");
  for (const std::string& path : options.matrices) {
    const MatrixShape shape = readSquareShape(path, *comm);
    unknowns_.push_back(shape.rows);
    isComplex_ = isComplex_ || shape.isComplex;
  }
  for (const std::string& path : options.rhs) addFile(Rhs, path);
  if (options.rhs.empty() && hasPrimary()) addOwnRhs();
  for (const std::string& path : options.dualRhs) addFile(DualRhs, path);
  if (!options.guess.empty()) addFile(Guess, options.guess);
  if (!options.dualGuess.empty()) addFile(DualGuess, options.dualGuess);

  const int numMatrices = static_cast<int>(unknowns_.size());
  size_ = numMatrices > 1 ? numMatrices
                          : static_cast<int>(std::max(vectors_[Rhs].sources.size(),
                                                      vectors_[DualRhs].sources.size()));
  for (const Role role : {Rhs, DualRhs, Guess, DualGuess}) requireFit(role);
}

std::int64_t Sequence::unknownsOf(int system) const { return oneOrEach(unknowns_, system); }

void Sequence::addFile(Role role, const std::string& file) {
  auto& sources = vectors_[role].sources;
  if (file == kOnes) return sources.push_back({file});
  const std::vector<std::string> variables[] = {{"b", "rhs"}, {"c"}, {"x0", "x"}, {"y0", "y"}};
  const std::string path = withVariable(file, variables[role], *comm_);
  const MatrixShape shape = readShape(path, *comm_);
  const std::int64_t length = unknownsOf(static_cast<int>(sources.size()));
  const int count = countVectors(path, shape, length);
  for (int j = 0; j < count; ++j)
    sources.push_back({path, VectorLayout::Columns, length, j, count});
  isComplex_ = isComplex_ || shape.isComplex;
}

void Sequence::addOwnRhs() {
  auto& sources = vectors_[Rhs].sources;
  std::size_t numOwn = 0;
  for (const std::string& path : options_.matrices) {
    const auto shape = readEmbeddedShape(path, *comm_);
    if (!shape) {
      sources.push_back({kOnes});
      continue;
    }
    ++numOwn;
    const auto count = static_cast<int>(shape->columns);
    for (int j = 0; j < (unknowns_.size() == 1 ? count : 1); ++j) {
      sources.push_back({path, VectorLayout::Embedded, shape->rows, j, count});
    }
  }
  console_.note(numOwn == 0 ? "No --rhs was given, so the right-hand side is all ones."
                : unknowns_.size() == 1
                    ? "No --rhs was given, so the right-hand side is the matrix file's own."
                    : "No --rhs was given, so each matrix takes the first right-hand side in its "
                      "own file, or else all ones.");
}

void Sequence::requireFit(Role role) const {
  const auto& sources = vectors_[role].sources;
  if (sources.size() > 1 && static_cast<int>(sources.size()) != size_) {
    throw InputError("there are " + std::to_string(sources.size()) + " " + kRoleNames[role] +
                     " for " + std::to_string(size_) + " systems; give one, or one for each");
  }
  for (int system = 0; !sources.empty() && system < size_; ++system) {
    const Source& source = oneOrEach(sources, system);
    if (source.path == kOnes || source.length == unknownsOf(system)) continue;
    throw InputError(source.path + ": its vectors have " + std::to_string(source.length) +
                     " entries, but " + matrixName(system) + " has " +
                     std::to_string(unknownsOf(system)) + " rows");
  }
}

std::vector<std::string> Sequence::files() const {
  std::vector<std::string> paths = options_.matrices;
  for (const std::string& path : {options_.coordinates, options_.nearNullSpace}) {
    if (!path.empty()) paths.push_back(path);
  }
  for (const Vectors& vectors : vectors_) {
    for (const Source& source : vectors.sources) {
      if (source.column == 0 && source.path != kOnes) paths.push_back(source.path);
    }
  }
  return paths;
}

const std::string& Sequence::matrixName(int system) const {
  return oneOrEach(options_.matrices, system);
}

std::string Sequence::vectorName(Role role, int system) const {
  const Source& source = oneOrEach(vectors_[role].sources, system);
  if (source.numColumns == 1) return source.path;
  return source.path + ", column " + std::to_string(source.column + 1);
}

VectorParts Sequence::vectorOf(Role role, int system) {
  Vectors& vectors = vectors_[role];
  if (vectors.sources.empty()) return VectorParts::zeros(map_, 1, false);
  const Source& source = oneOrEach(vectors.sources, system);
  if (source.path == kOnes) {
    VectorParts ones = VectorParts::zeros(map_, 1, false);
    ones.real->putScalar(1);
    return ones;
  }
  if (vectors.openPath != source.path || vectors.open.real->getMap().get() != map_.get()) {
    vectors.open = {};
    vectors.open = readVectors(source.path, map_, source.layout);
    vectors.openPath = source.path;
  }
  if (vectors.open.count() != source.numColumns) {
    throw InputError(source.path + ": the file has changed since the run began");
  }
  return vectors.open.column(source.column);
}

const Teuchos::RCP<const Map>& Sequence::firstMap() {
  if (map_.is_null()) map_ = distributeRows(matrixName(0), comm_, blockSize_);
  return map_;
}

bool Sequence::hasMatrixOfPrevious(int system) const {
  if (system == 0) return false;
  const std::string &path = matrixName(system), &previous = matrixName(system - 1);
  return path == previous ||
         onAnyRank(*comm_, comm_->getRank() == 0 && haveSameBytes(path, previous));
}

void Sequence::openMatrixOf(int system) {
  if (hasMatrixOfPrevious(system)) return;
  matrix_ = {};
  // Keeping the distribution keeps the recycle space.
  if (system == 0) {
    firstMap();
  } else if (unknownsOf(system) != unknownsOf(system - 1)) {
    map_ = distributeRows(matrixName(system), comm_, blockSize_);
  }
  matrix_ = readMatrixAloud(matrixName(system), map_, console_);
}

PartsSolver::System Sequence::read(int first, int mostColumns) {
  openMatrixOf(first);
  std::array<std::vector<VectorParts>, 4> columns;
  for (int system = first; system < std::min(first + mostColumns, size_) &&
                           (system == first || hasMatrixOfPrevious(system));
       ++system) {
    try {
      for (const Role role : {Guess, Rhs, DualGuess, DualRhs}) {
        if (role == Guess || role == Rhs ? hasPrimary() : hasDual())
          columns[role].push_back(vectorOf(role, system));
      }
    } catch (const InputError&) {
      if (system == first) throw;
      for (auto& list : columns) list.resize(std::min<std::size_t>(list.size(), system - first));
      break;
    }
  }
  return {matrix_, sideBySide(columns[Guess], isComplex_), sideBySide(columns[Rhs], false),
          sideBySide(columns[DualGuess], isComplex_), sideBySide(columns[DualRhs], false)};
}

}  // namespace RBiCG::Driver
