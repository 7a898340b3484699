/// \file
/// \brief Moves arrays between all ranks and rank 0, where they stand in the order of the ranks.
#ifndef RBICG_ROOT_EXCHANGE_HPP
#define RBICG_ROOT_EXCHANGE_HPP

#include <mpi.h>

#include <complex>
#include <numeric>
#include <vector>

#include "RBiCG_Types.hpp"
#include "Teuchos_DefaultMpiComm.hpp"

namespace RBiCG::Details {

inline MPI_Comm rawCommOf(const Comm& comm) {
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  return mpi != nullptr ? MPI_Comm(*mpi->getRawMpiComm()) : MPI_COMM_SELF;
}

class RootExchange {
 public:
  /// \brief Collective. The counts must add up to an int.
  RootExchange(const Comm& comm, int count)
      : comm_(rawCommOf(comm)),
        count_(count),
        counts_(comm.getSize()),
        starts_(comm.getSize() + 1, 0) {
    MPI_Allgather(&count, 1, MPI_INT, counts_.data(), 1, MPI_INT, comm_);
    std::partial_sum(counts_.begin(), counts_.end(), starts_.begin() + 1);
  }

  int startOf(int rank) const { return starts_[rank]; }
  int total() const { return starts_.back(); }

  /// \param own This rank's part.
  /// \param all On rank 0, room for total() values.
  template <class T>
  void gather(const T* own, T* all) const {
    MPI_Gatherv(own, count_, typeOf(own), all, counts_.data(), starts_.data(), typeOf(own), 0,
                comm_);
  }

  template <class T>
  void scatter(const T* all, T* own) const {
    MPI_Scatterv(all, counts_.data(), starts_.data(), typeOf(own), own, count_, typeOf(own), 0,
                 comm_);
  }

 private:
  static MPI_Datatype typeOf(const int* /*values*/) { return MPI_INT; }
  static MPI_Datatype typeOf(const double* /*values*/) { return MPI_DOUBLE; }
  static MPI_Datatype typeOf(const std::complex<double>* /*values*/) {
    return MPI_C_DOUBLE_COMPLEX;
  }

  MPI_Comm comm_;
  int count_;
  std::vector<int> counts_, starts_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_ROOT_EXCHANGE_HPP
