/// \file
/// \brief Reads a model of first or second order, and writes a reduced one. All functions are
/// collective.

#ifndef RBICG_MODEL_FOLDER_HPP
#define RBICG_MODEL_FOLDER_HPP

#include <RBiCG_Irka.hpp>
#include <RBiCG_MatrixFile.hpp>

#include "driver/Console.hpp"
#include "driver/ModelParts.hpp"
#include "driver/Settings.hpp"

namespace RBiCG::Driver {

struct ModelFiles {
  /// \brief Finds the files, and checks their sizes and the choice of input and output.
  ModelFiles(const DriverOptions& options, const Comm& comm);

  LinearModel read(const Teuchos::RCP<const Comm>& comm, Console& console) const;

  /// \brief The files that read() opens.
  std::vector<std::string> paths() const;

  std::string A, B, C;  ///< A is empty for a second-order model, and C for B^T.
  std::string E;        ///< Empty for the identity.
  std::string M, damping, K;
  std::string D;  ///< The feedthrough, or empty.
  std::vector<std::string> notes;
  int input;
  int output;

 private:
  void assignParts(const ModelParts& parts, const std::string& model);
  void placeD(const std::string& path, const MatrixShape& ports, std::int64_t states,
              bool mayBeDamping, const Comm& comm);
  DenseMatrix readD(const Comm& comm, int numOutputs, int numInputs) const;
};

/// \brief The reduced model's matrices, with the letters that name their files.
std::vector<std::pair<std::string, const DenseMatrix*>> namedPartsOf(const ReducedModel& model);

/// \brief Writes a Matrix Market array from rank 0.
void writeDense(const std::string& path, const DenseMatrix& matrix, const Comm& comm);
/// \brief Writes a MATLAB file from rank 0.
void writeAsMat(const std::string& path, const ReducedModel& model, const Comm& comm);

}  // namespace RBiCG::Driver

#endif  // RBICG_MODEL_FOLDER_HPP
