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
  std::vector<PartsSolver::System> systems{};  ///< Without x and y.
  LinearModel model{};
  std::string initialShifts{};

  bool isModel() const { return systems.empty(); }
  std::size_t unknowns() const;
  Workload withoutDualSystems() const;
};

inline constexpr const char* kThreeShifts = "1e-5 7.08e-3 5.01";

class Catalogue {
 public:
  Catalogue(std::string dataFolder, CommPointer comm)
      : data_(std::move(dataFolder)), comm_(std::move(comm)) {}

  bool hasData() const;

  /// \brief rail, fracture, add20, 2D, 3D, or IRKA-n for a rail model; -small marks the quick ones.
  /// \return Nothing if it needs data that is absent.
  std::optional<Workload> find(const std::string& name) const;

  /// \brief The second input and the sixth output, as in the paper.
  LinearModel railModel(int unknowns) const;
  Workload transport(int dimensions, int cells, int count) const;

 private:
  Workload railShifts(int unknowns) const;
  Workload fracture() const;
  Workload add20() const;

  std::string data_;
  CommPointer comm_;
};

/// \brief shift E - A
MatrixParts shiftedMatrix(const LinearModel& model, double shift);

/// \brief The system with x and y as new zero vectors.
PartsSolver::System withZeroGuesses(PartsSolver::System system);

}  // namespace RBiCG::Bench

#endif  // RBICG_WORKLOADS_HPP
