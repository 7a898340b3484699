/// \file
/// \brief The parameters of the split ILUT preconditioner.
#ifndef RBICG_ILUT_OPTIONS_HPP
#define RBICG_ILUT_OPTIONS_HPP

#include "parameters/BelosParameterSchema.hpp"

namespace RBiCG {

/// \brief The parameters of SplitIlut. visit() gives their names and meaning.
struct IlutOptions {
  /// \brief The order of the unknowns in the factorization.
  enum class Reordering { Rcm, Natural };
  /// \brief How the factors are stored.
  enum class Precision { Auto, Single, Double };
  /// \brief Whether the ranks make one factorization together.
  enum class Coupling { Auto, Always, Never };

  double levelOfFill = 10;                  ///< "fact: ilut level-of-fill"
  double dropTolerance = 2e-3;              ///< "fact: drop tolerance"
  double absoluteThreshold = 0;             ///< "fact: absolute threshold"
  double relativeThreshold = 1;             ///< "fact: relative threshold"
  double relaxValue = 0.98;                 ///< "fact: relax value"
  Reordering reordering = Reordering::Rcm;  ///< "Reordering"
  Precision precision = Precision::Auto;    ///< "Factor Precision"
  Coupling coupling = Coupling::Auto;       ///< "Rank Coupling"

  /// \brief Lists the parameters for Belos::Details::readOptions() and writeOptions().
  template <class Visitor>
  void visit(Visitor& v) {
    const IlutOptions before = *this;
    v.number("fact: ilut level-of-fill", levelOfFill, {1.0, 1e6},
             "The factors may hold this many times the entries of A. 1 allows no fill.");
    v.number("fact: drop tolerance", dropTolerance, {0.0},
             "Fill below this share of its row's mean magnitude is dropped.");
    v.number("fact: absolute threshold", absoluteThreshold, {0.0},
             "Added to the magnitude of each diagonal entry before factoring.");
    v.number("fact: relative threshold", relativeThreshold, {0.0},
             "Multiplies each diagonal entry before factoring.");
    v.choice("Reordering", reordering, {"RCM", "Natural"},
             "RCM narrows the band, divides it among the threads, scales the rows and columns, and "
             "swaps rows if the diagonal is weak. Natural factors the matrix as it comes.");
    // Relaxing helps factors that are at least as full as the default ones. Rougher factors and the
    // natural order are what published experiments ask of Ifpack2, so they stay Ifpack2's.
    if (levelOfFill < before.levelOfFill || dropTolerance > before.dropTolerance ||
        reordering != before.reordering) {
      relaxValue = 0;
    }
    v.number("fact: relax value", relaxValue, {0.0, 1.0},
             "Where A is close to an M-matrix, this share of what was dropped goes to the pivots, "
             "as in modified ILU. With less fill, a larger drop tolerance or the Natural order, "
             "the default is 0.");
    v.choice("Factor Precision", precision, {"Auto", "Single", "Double"},
             "How the factors are stored; all arithmetic is in double precision. Auto is Single "
             "for large factors, unless they are nearly exact.");
    v.choice("Rank Coupling", coupling, {"Auto", "Always", "Never"},
             "Always factors the whole matrix across the ranks, and Never each rank's diagonal "
             "block, which as a rule takes more iterations. Auto couples them unless the order is "
             "Natural, the rows are scattered, or the factors are unstable.");
  }
};

}  // namespace RBiCG

#endif  // RBICG_ILUT_OPTIONS_HPP
