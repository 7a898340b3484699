/// \file
/// \brief Reads a model of first or second order, and writes a reduced one. All functions are
/// collective.

#ifndef RBICG_MODEL_FOLDER_HPP
#define RBICG_MODEL_FOLDER_HPP

#include <RBiCG_Irka.hpp>
#include <RBiCG_MatrixFile.hpp>
#include <optional>

#include "driver/Console.hpp"
#include "driver/ModelParts.hpp"
#include "driver/Settings.hpp"

namespace RBiCG::Driver {

struct ModelFiles {
  /// \brief Finds the files, and checks their sizes and the choice of input and output.
  ModelFiles(const DriverOptions& options, const Comm& comm);

  /// \brief Sets "IRKA/Sampling Time" to the model's Ts, if it has one.
  void addSamplingTime(Teuchos::ParameterList& params, const Comm& comm);

  /// \param params Those that the model will be reduced with.
  LinearModel read(const Teuchos::RCP<const Comm>& comm, Console& console,
                   const Teuchos::ParameterList& params = {}) const;

  /// \brief The files that read() opens.
  std::vector<std::string> paths() const;

  std::string A, B, C;  ///< A is empty for a second-order model, and C with Cv for B^T.
  std::string E;        ///< Empty for the identity.
  std::string M, damping, K, Cv;
  std::string Ts;  ///< The sampling time, or empty.
  std::string D;   ///< The feedthrough, or empty.
  std::vector<std::string> notes;
  int input;
  int output;

 private:
  void assignParts(const ModelParts& parts, const std::string& model);
  std::optional<int> placeOutputs(const ModelParts& parts, std::int64_t states, const Comm& comm);
  void placeD(const std::string& path, const MatrixShape& ports, std::int64_t states,
              bool mayBeDamping, const Comm& comm);
  DenseMatrix readD(const Comm& comm, int numOutputs, int numInputs) const;
};

using NamedParts = std::vector<std::pair<std::string, DenseMatrix>>;

/// \brief The reduced model's matrices, with the names of their files.
NamedParts namedPartsOf(const ReducedModel& model, double samplingTime);

/// \brief Writes a Matrix Market array from rank 0.
void writeDense(const std::string& path, const DenseMatrix& matrix, const Comm& comm);
/// \brief Writes a MATLAB file from rank 0.
void writeAsMat(const std::string& path, const NamedParts& parts, const Comm& comm);

}  // namespace RBiCG::Driver

#endif  // RBICG_MODEL_FOLDER_HPP
