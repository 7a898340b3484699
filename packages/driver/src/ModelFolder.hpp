/// \file
/// \brief A folder with A, B, C and perhaps E. All functions are collective.

#ifndef RBICG_MODEL_FOLDER_HPP
#define RBICG_MODEL_FOLDER_HPP

#include <RBiCG_Irka.hpp>

#include "Console.hpp"
#include "Settings.hpp"

namespace RBiCG::Driver {

struct ModelFiles {
  /// \brief Finds the files, and checks their sizes and the choice of input and output.
  ModelFiles(const DriverOptions& options, const Comm& comm);

  LinearModel read(const Teuchos::RCP<const Comm>& comm, Console& console) const;

  std::string A, B, C;
  std::string E;  ///< Empty for the identity.
  int input;
  int output;
};

/// \brief Writes a Matrix Market array from rank 0.
void writeDense(const std::string& path, const DenseMatrix& matrix, const Comm& comm);

}  // namespace RBiCG::Driver

#endif  // RBICG_MODEL_FOLDER_HPP
