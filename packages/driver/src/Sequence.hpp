/// \file
/// \brief The systems that the files of `rbicg solve` make up.

#ifndef RBICG_SEQUENCE_HPP
#define RBICG_SEQUENCE_HPP

#include <RBiCG_DistributedFiles.hpp>
#include <RBiCG_PartsSolver.hpp>
#include <array>

#include "driver/Console.hpp"
#include "driver/Settings.hpp"

namespace RBiCG::Driver {

/// \brief Checks all sizes from the files' headers, and reads one matrix at a time. Collective.
class Sequence {
 public:
  enum Role { Rhs, DualRhs, Guess, DualGuess };

  Sequence(const DriverOptions& options, const Teuchos::RCP<const Comm>& comm, Console& console,
           int blockSize);

  /// \brief The distribution of the first matrix's rows.
  const Teuchos::RCP<const Map>& firstMap();

  int size() const { return size_; }
  bool isComplex() const { return isComplex_; }
  bool hasPrimary() const { return !options_.isDualOnly; }
  bool hasDual() const { return !vectors_[DualRhs].sources.empty(); }
  std::vector<std::string> files() const;

  const std::string& matrixName(int system) const;
  std::string vectorName(Role role, int system) const;

  /// \brief The systems from `first` on that have one matrix, as columns. x and y are new vectors
  /// that hold the guesses.
  ///
  /// Calls must go through the systems in order. It stops before a system that cannot be read, and
  /// throws only if that is the first.
  PartsSolver::System read(int first, int mostColumns);

 private:
  struct Source {
    std::string path;  // Or kOnes.
    VectorLayout layout = VectorLayout::Columns;
    std::int64_t length = 0;
    int column = 0;
    int numColumns = 1;
  };
  struct Vectors {
    std::vector<Source> sources;  // One for each system, or one for all, or none.
    std::string openPath;
    VectorParts open;
  };

  std::int64_t unknownsOf(int system) const;
  void addFile(Role role, const std::string& file);
  void addOwnRhs();
  void requireFit(Role role) const;
  void openMatrixOf(int system);
  bool hasMatrixOfPrevious(int system) const;
  VectorParts vectorOf(Role role, int system);

  const DriverOptions& options_;
  Teuchos::RCP<const Comm> comm_;
  Console& console_;
  int blockSize_;
  std::vector<std::int64_t> unknowns_;  // Of each matrix.
  std::array<Vectors, 4> vectors_;
  int size_ = 0;
  bool isComplex_ = false;
  MatrixParts matrix_;
  Teuchos::RCP<const Map> map_;
};

/// \brief withMatVariable() on rank 0. Collective.
std::string withVariable(const std::string& path, const std::vector<std::string>& names,
                         const Comm& comm);

/// \brief readMatrix(), with its progress on the console.
MatrixParts readMatrixAloud(const std::string& path, const Teuchos::RCP<const Map>& map,
                            Console& console);

}  // namespace RBiCG::Driver

#endif  // RBICG_SEQUENCE_HPP
