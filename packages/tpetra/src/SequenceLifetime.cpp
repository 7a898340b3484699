#include "tpetra/SequenceLifetime.hpp"

#include <memory>
#include <numeric>
#include <set>
#include <vector>

#include "BelosNamedSequences.hpp"
#include "Kokkos_Core.hpp"

namespace RBiCG::Details {
namespace {

using Belos::Details::NamedSequences;

void hookOnce() {
  [[maybe_unused]] static const bool isHooked = (forgetSequencesAtEndOfKokkos(), true);
}

#ifdef HAVE_TEUCHOS_MPI
// An attribute of a communicator.
struct SequencesOnComm {
  std::string processes;
  std::set<std::string> names;
};

// MPI_Finalize() starts by freeing the attributes of MPI_COMM_SELF.
int forgetSequencesOn(MPI_Comm comm, int /*key*/, void* attribute, void* /*extra*/) {
  const std::unique_ptr<SequencesOnComm> own(static_cast<SequencesOnComm*>(attribute));
  NamedSequences::all().forgetIf([&](const std::string& name, const std::string& processes) {
    return comm == MPI_COMM_SELF || (processes == own->processes && own->names.count(name) > 0);
  });
  return MPI_SUCCESS;
}

// A duplicate has the same ranks, and so continues the sequence.
std::string worldRanksOf(MPI_Comm comm) {
  MPI_Group group = MPI_GROUP_NULL, world = MPI_GROUP_NULL;
  MPI_Comm_group(comm, &group);
  MPI_Comm_group(MPI_COMM_WORLD, &world);
  int size = 0;
  MPI_Group_size(group, &size);
  std::vector<int> ranks(size), inWorld(size);
  std::iota(ranks.begin(), ranks.end(), 0);
  MPI_Group_translate_ranks(group, size, ranks.data(), world, inWorld.data());
  MPI_Group_free(&group);
  MPI_Group_free(&world);
  std::string text;
  for (const int rank : inWorld) text += std::to_string(rank) + ' ';
  return text;
}

SequencesOnComm& sequencesOn(MPI_Comm comm) {
  static const int key = [] {
    int created = MPI_KEYVAL_INVALID;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, forgetSequencesOn, &created, nullptr);
    return created;
  }();
  void* attribute = nullptr;
  int isSet = 0;
  MPI_Comm_get_attr(comm, key, &attribute, &isSet);
  if (isSet == 0) {
    attribute = new SequencesOnComm{worldRanksOf(comm), {}};
    MPI_Comm_set_attr(comm, key, attribute);
  }
  return *static_cast<SequencesOnComm*>(attribute);
}
#endif

}  // namespace

void forgetSequencesAtEndOfKokkos() {
  Kokkos::push_finalize_hook([] {
    NamedSequences::all().forgetIf(
        [](const std::string& /*name*/, const std::string& /*processes*/) { return true; });
  });
}

std::string joinSerialSequence() {
  hookOnce();
  return "";
}

#ifdef HAVE_TEUCHOS_MPI
std::string joinSequenceOn(const std::string& name, MPI_Comm comm) {
  hookOnce();
  sequencesOn(MPI_COMM_SELF);  // For the end of MPI.
  SequencesOnComm& sequences = sequencesOn(comm);
  sequences.names.insert(name);
  return sequences.processes;
}
#endif

}  // namespace RBiCG::Details
