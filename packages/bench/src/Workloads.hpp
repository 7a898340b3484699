/// \file
/// \brief The sequences and models that the benchmark times.

#ifndef RBICG_WORKLOADS_HPP
#define RBICG_WORKLOADS_HPP

#include <RBiCG_Irka.hpp>
#include <optional>

namespace RBiCG::Bench {

using CommPointer = Teuchos::RCP<const Comm>;
using Assignments = std::vector<std::string>;

/// \brief From entries such as "Solver/Num Blocks=20".
Teuchos::ParameterList listOf(const Assignments& assignments);
Assignments operator+(Assignments left, const Assignments& right);

/// \brief A sequence with zero guesses, or a model for IRKA.
struct Workload {
  std::string name;
  double tolerance = 1e-8;
  std::vector<PartsSolver::System> systems{};  ///< Without x and y, and perhaps of several columns.
  LinearModel model{};
  std::string initialShifts{};
  Teuchos::RCP<const MultiVector<double>> coordinates{};  ///< Of a system's nodes, or null.

  bool isModel() const { return systems.empty(); }
  bool isLong() const;
  bool isComplex() const { return !isModel() && !systems.front().A.imaginary.is_null(); }
  /// \brief Whether the first matrix is real and symmetric.
  bool isSymmetric() const;
  std::size_t unknowns() const;
  int numPairs() const;
  Workload withoutDualSystems() const;
  /// \brief As A_0.mtx, b_0.mtx, c_0.mtx and so on, in a folder of its name.
  void writeInto(const std::string& parent) const;
};

inline constexpr const char* kThreeShifts = "1e-5 7.08e-3 5.01";

class Catalogue {
 public:
  /// \param generatedFolder Has a folder for each sequence that workloads/make.py has written.
  Catalogue(std::string dataFolder, std::string generatedFolder, CommPointer comm)
      : data_(std::move(dataFolder)),
        generated_(std::move(generatedFolder)),
        comm_(std::move(comm)) {}

  bool hasData() const;

  /// \brief A generated sequence, rail, fracture, add20, 2D, 3D, or IRKA-n for a rail model. -small
  /// marks the quick ones, and -x leaves out the dual systems.
  /// \return Nothing if it needs data that is absent.
  std::optional<Workload> find(const std::string& name) const;

  /// \brief The second input and the sixth output, as in the paper.
  LinearModel railModel(int unknowns) const;
  Workload transport(int dimensions, int cells, int count) const;

 private:
  Workload railShifts(int unknowns) const;
  Workload readGenerated(const std::string& name) const;
  Workload fracture() const;
  Workload add20() const;

  std::string data_, generated_;
  CommPointer comm_;
};

/// \brief The kinds of problem that the comparison is about.
inline const std::vector<std::string> kMainWorkloads{
    "heat",  "tomography", "cavity3d", "advection", "reservoir", "topology", "cavity",
    "waves", "eddy",       "euler",    "rail",      "2D",        "3D"};

/// \brief With 30 to 100 pairs. The solutions of the first four change smoothly.
inline const std::vector<std::string> kLongWorkloads{
    "weld", "long-waves", "long-heat", "long-eddy", "photonics", "long-cavity", "long-topology"};

/// \brief shift E - A
MatrixParts shiftedMatrix(const LinearModel& model, double shift);

/// \brief The system with x and y as new zero vectors.
PartsSolver::System withZeroGuesses(PartsSolver::System system);

}  // namespace RBiCG::Bench

#endif  // RBICG_WORKLOADS_HPP
