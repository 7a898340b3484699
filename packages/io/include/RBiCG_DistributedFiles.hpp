/// \file
/// \brief Matrix files to and from Tpetra, on any number of ranks.
#ifndef RBICG_DISTRIBUTED_FILES_HPP
#define RBICG_DISTRIBUTED_FILES_HPP

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "RBiCG_Collective.hpp"
#include "RBiCG_MatrixFile.hpp"
#include "RBiCG_Parts.hpp"

// All functions here are collective, and only rank 0 touches the file. They throw InputError on all
// ranks. Row i of a file, counted from 0, is global index i.
namespace RBiCG {

/// \brief Gets the number of entries read so far, on rank 0.
using ReadProgress = std::function<void(std::int64_t)>;

/// \brief The shape of the matrix in a file.
MatrixShape readShape(const std::string& path, const Comm& comm);
/// \brief The same for a file that may be a plain table of numbers.
MatrixShape readTableShape(const std::string& path, const Comm& comm);

/// \brief As readShape(), for a matrix that must be square.
MatrixShape readSquareShape(const std::string& path, const Comm& comm);

/// \brief The shape of the right-hand sides inside a matrix file, if it has any.
std::optional<MatrixShape> readEmbeddedShape(const std::string& path, const Comm& comm);

/// \brief A distribution of a square matrix's rows that keeps neighbours together.
///
/// Consecutive blocks where those cut few entries, and otherwise a graph partition. This matters
/// because each entry between two ranks costs messages and makes a row of ILUT wait.
Teuchos::RCP<const Map> distributeRows(const std::string& path,
                                       const Teuchos::RCP<const Comm>& comm);
/// \brief The same, with each block of this many consecutive rows on one rank.
Teuchos::RCP<const Map> distributeRows(const std::string& path,
                                       const Teuchos::RCP<const Comm>& comm, int blockSize);

/// \brief Reads a square matrix of the map's size. Each rank keeps only its own rows.
MatrixParts readMatrix(const std::string& path, const Teuchos::RCP<const Map>& map,
                       const ReadProgress& progress = {});

/// \brief Where the vectors are in a file.
enum class VectorLayout {
  Columns,   ///< One a column; a single row also counts as one vector.
  Rows,      ///< One a row; a single column also counts as one vector.
  Embedded,  ///< The right-hand sides inside a matrix file.
  Table      ///< As Columns, and the file may be a plain table of numbers.
};

/// \brief How many vectors of this length a file of this shape holds.
/// \throws InputError if they have another length.
int countVectors(const std::string& path, const MatrixShape& shape, std::int64_t length,
                 VectorLayout layout = VectorLayout::Columns);

/// \brief Reads vectors of the map's length.
VectorParts readVectors(const std::string& path, const Teuchos::RCP<const Map>& map,
                        VectorLayout layout = VectorLayout::Columns);

/// \brief Writes a Matrix Market array, atomically. Rank 0 holds one vector at a time.
void writeVectors(const std::string& path, const VectorParts& vectors);

/// \brief Writes the vectors' nonzero entries as the rows of a Matrix Market file, atomically.
void writeVectorsAsRows(const std::string& path, const MultiVector<double>& vectors);

/// \brief Writes a Matrix Market coordinate file, atomically. Rank 0 takes one rank's rows at a
/// time.
void writeMatrix(const std::string& path, const CrsMatrix<double>& matrix);

/// \brief The same for a matrix that may be complex.
void writeMatrix(const std::string& path, const MatrixParts& matrix);

}  // namespace RBiCG

#endif  // RBICG_DISTRIBUTED_FILES_HPP
