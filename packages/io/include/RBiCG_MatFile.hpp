/// \file
/// \brief MATLAB files of version 5 and 7.3, on one process.
#ifndef RBICG_MAT_FILE_HPP
#define RBICG_MAT_FILE_HPP

#include <string>
#include <vector>

#include "RBiCG_MatrixFile.hpp"

namespace RBiCG {

// The readers of RBiCG_MatrixFile.hpp take "FILE:NAME" for a variable or a field, as in
// "data.mat:Problem.A". Without a name they take A, Problem.A, or the only matrix.

/// \brief A variable of a MATLAB file.
struct MatVariable {
  std::string name;      ///< For a field of a structure, both names with a dot between.
  MatrixShape shape;     ///< It may be empty, and is for all but matrices.
  bool isMatrix = true;  ///< False for text, cells, and arrays of more dimensions.
};

/// \brief Whether the file starts as a MATLAB file does. False if it cannot be read.
bool isMatFile(const std::string& path);

/// \brief The file's own path, without the name of a variable.
std::string fileNamedIn(const std::string& path);

/// \throws FileError if the file is damaged, or RBiCG was built without matio.
std::vector<MatVariable> listMatVariables(const std::string& path);

/// \brief "FILE:NAME" for the first of these names that a MATLAB file has, in either letter case
/// and also inside a structure. Any other path stays as it is.
/// \throws FileError as listMatVariables().
std::string withMatVariable(const std::string& path, const std::vector<std::string>& names);

/// \brief A dense real matrix to write.
struct NamedArray {
  std::string name;      ///< Of its variable.
  MatrixShape shape;     ///< Not complex.
  const double* values;  ///< Column after column.
};

/// \brief Writes a file of version 5, atomically.
/// \throws FileError
void writeMatFile(const std::string& path, const std::vector<NamedArray>& arrays);

}  // namespace RBiCG

#endif  // RBICG_MAT_FILE_HPP
