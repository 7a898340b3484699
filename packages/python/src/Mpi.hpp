/// \file
/// \brief Starts and ends MPI inside an interpreter.
#ifndef RBICG_MPI_HPP
#define RBICG_MPI_HPP

namespace RBiCG::Python {

/// \brief Unless someone else has. MPI then ends when the interpreter does. With the GIL.
///
/// The libraries underneath need MPI, but only this process. So it stays out of a launcher's job,
/// unless _process.py finds that the program is going to need that.
/// \throws std::runtime_error if MPI has already ended.
void startMpi();
bool hasMpiEnded();

}  // namespace RBiCG::Python

#endif  // RBICG_MPI_HPP
