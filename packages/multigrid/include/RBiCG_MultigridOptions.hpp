/// \file
/// \brief The parameters of the multigrid preconditioner.
#ifndef RBICG_MULTIGRID_OPTIONS_HPP
#define RBICG_MULTIGRID_OPTIONS_HPP

#include <vector>

#include "RBiCG_Types.hpp"
#include "parameters/BelosParameterSchema.hpp"

namespace RBiCG {

/// \brief Levels that have been built elsewhere. RBiCG::levelsOf() takes them from MueLu.
struct MultigridLevels {
  /// \brief Between one level and the next coarser one, whose matrix is R A P.
  ///
  /// The first P has the rows of the matrix. The levels' maps must have the same global indices in
  /// all operators, but may be distributed differently, or over fewer ranks.
  struct Transfer {
    Teuchos::RCP<const CrsMatrix<double>> prolongation;   ///< P; null on a rank that has no part.
    Teuchos::RCP<const CrsMatrix<double>> restriction{};  ///< R; null for the transpose of P.
  };

  std::vector<Transfer> transfers;  ///< From the finest level on.
  /// \brief The smoother and the cycle that go with them, by the names of a MueLu list.
  Teuchos::ParameterList tuning{};
};

/// \brief The map for coordinates, where each node has this many consecutive rows. Collective.
Teuchos::RCP<const Map> nodeMapOf(const Map& rows, int blockSize);

/// \brief The parameters of Multigrid. visit() gives their names and meaning.
struct MultigridOptions {
  /// \brief The library that builds the levels.
  enum class Coarsening { Auto, Hypre, MueLu };
  /// \brief The smoother of all levels.
  enum class Smoother { Auto, GaussSeidel, SymmetricGaussSeidel, Jacobi, Chebyshev, Ilut };
  /// \brief How often each level visits the next.
  enum class Cycle { Auto, V, W };
  /// \brief How the levels are stored.
  enum class Precision { Auto, Double };

  Coarsening coarsening = Coarsening::Auto;  ///< "Coarsening"
  double strongThreshold = 0.25;             ///< "Strong Threshold"
  int coarseSize = 500;                      ///< "Coarse Size"
  Smoother smoother = Smoother::Auto;        ///< "Smoother"
  int sweeps = 0;                            ///< "Sweeps"
  Cycle cycle = Cycle::Auto;                 ///< "Cycle"
  Precision precision = Precision::Auto;     ///< "Level Precision"
  int blockSize = 0;                         ///< "Block Size"
  /// \brief "Coordinates": a column for each direction, and a row for each node or each unknown.
  Teuchos::RCP<const MultiVector<double>> coordinates;
  /// \brief "Near Null Space": vectors like x that A takes close to zero, away from the boundary.
  Teuchos::RCP<const MultiVector<double>> nearNullSpace;
  Teuchos::ParameterList mueLu;  ///< "MueLu": the list that MueLu builds the levels by.
  Teuchos::RCP<const MultigridLevels> levels;  ///< "Levels": used in place of any coarsening.
  double memoryLimit = 0;  ///< As in DirectOptions; SequenceSolver passes its "Memory Limit" on.

  /// \brief Lists the parameters for Belos::Details::readOptions() and writeOptions().
  template <class Visitor>
  void visit(Visitor& v) {
    v.choice("Coarsening", coarsening, {"Auto", "hypre", "MueLu"},
             "hypre is classical, and MueLu smoothed aggregation. Auto takes MueLu for a system of "
             "equations or a MueLu list, and otherwise hypre.");
    v.number(
        "Strong Threshold", strongThreshold, {0.0, 1.0},
        "hypre coarsens along the entries that are at least this share of their row's largest.");
    v.number("Coarse Size", coarseSize, {1},
             "A level with at most this many unknowns is solved by direct factors.");
    v.choice("Smoother", smoother,
             {"Auto", "Gauss-Seidel", "Symmetric Gauss-Seidel", "Jacobi", "Chebyshev", "ILUT"},
             "Auto is that of the MueLu list, or else Gauss-Seidel, with ILUT on the levels where "
             "that diverges. With the portable kernels, it tries Chebyshev first.");
    v.number("Sweeps", sweeps, {0, 8},
             "How often the smoother runs before and after the coarser levels; for Chebyshev, its "
             "degree. 0 takes the MueLu list's, or else 1, and 2 for Chebyshev.");
    v.choice("Cycle", cycle, {"Auto", "V", "W"}, "Auto is that of the MueLu list, or else V.");
    v.choice("Level Precision", precision, {"Auto", "Double"},
             "How the levels are stored; all arithmetic is in double precision. Auto is single for "
             "each level whose scaled entries allow it.");
    v.number("Block Size", blockSize, {0},
             "The unknowns of a node, which must follow each other on one rank. 0 takes it from "
             "the coordinates, or else from the pattern.");
    v.object("Coordinates", coordinates, "Tpetra::MultiVector<double>");
    v.object("Near Null Space", nearNullSpace, "Tpetra::MultiVector<double>");
    v.sublist("MueLu", mueLu);
    v.object("Levels", levels, "RBiCG::MultigridLevels");
  }
};

}  // namespace RBiCG

#endif  // RBICG_MULTIGRID_OPTIONS_HPP
