/// \file
/// \brief What Tpetra's, Epetra's and Thyra's vectors tell beyond MultiVecTraits.
#ifndef BELOS_VECTOR_ACCESS_HPP
#define BELOS_VECTOR_ACCESS_HPP

#include <cstddef>
#include <utility>
#include <vector>

#include "Teuchos_ArrayRCP.hpp"
#include "Teuchos_CommHelpers.hpp"
#include "Teuchos_DefaultSerialComm.hpp"

namespace Belos::Details {

/// \brief They are told by their members, so that this package depends on none of them.
template <class MV, class = void>
inline constexpr bool kIsLikeTpetra = false;
template <class MV>
inline constexpr bool kIsLikeTpetra<MV, decltype(void(std::declval<MV>().getMap()->getComm()),
                                                 void(std::declval<MV>().getVector(0)))> = true;

template <class MV, class = void>
inline constexpr bool kIsLikeEpetra = false;
template <class MV>
inline constexpr bool
    kIsLikeEpetra<MV, decltype(void(std::declval<MV>().Map().SameAs(std::declval<MV>().Map())))> =
        true;

template <class MV, class = void>
inline constexpr bool kIsLikeThyra = false;
template <class MV>
inline constexpr bool kIsLikeThyra<MV, decltype(void(std::declval<MV>().range()->isCompatible(
                                           *std::declval<MV>().range())))> = true;

template <class OP, class = void>
inline constexpr bool kHasTpetraMaps = false;
template <class OP>
inline constexpr bool
    kHasTpetraMaps<OP, decltype(void(std::declval<OP>().getDomainMap()->getComm()))> = true;

/// \brief The processes that share the vectors where that is known, and otherwise this one alone.
template <class MV>
Teuchos::RCP<const Teuchos::Comm<int>> commOf([[maybe_unused]] const MV& vectors) {
  if constexpr (kIsLikeTpetra<MV>) return vectors.getMap()->getComm();
  return Teuchos::rcp(new Teuchos::SerialComm<int>);
}

/// \brief False if the operator is known to take or give vectors with other local lengths.
template <class OP, class MV>
bool mapsWithin([[maybe_unused]] const OP& op, [[maybe_unused]] const MV& vectors) {
  if constexpr (kHasTpetraMaps<OP> && kIsLikeTpetra<MV>) {
    for (const auto& map : {op.getDomainMap(), op.getRangeMap()}) {
      if (!map.is_null() && !map->isCompatible(*vectors.getMap())) return false;
    }
  }
  return true;
}

/// \brief How many entries of Tpetra's vectors this thread has asked to see on the host. On a
/// device, each would have to be copied.
inline thread_local std::size_t entriesSeenOnHost = 0;

/// \brief This process's entries of a single vector. Specialize it for another vector type.
template <class SC, class MV>
struct LocalEntries {
  /// \brief The others may be called only if this holds.
  static bool areAtHand(const MV& /*vector*/) { return kIsLikeTpetra<MV> || kIsLikeEpetra<MV>; }

  static Teuchos::ArrayRCP<const SC> read([[maybe_unused]] const MV& vector) {
    if constexpr (kIsLikeTpetra<MV>) return counted(vector.getData(0));
    if constexpr (kIsLikeEpetra<MV>)
      return Teuchos::arcp<const SC>(vector[0], 0, vector.MyLength(), false);
    return {};
  }

  static Teuchos::ArrayRCP<SC> modify([[maybe_unused]] MV& vector) {
    if constexpr (kIsLikeTpetra<MV>) return counted(vector.getDataNonConst(0));
    if constexpr (kIsLikeEpetra<MV>)
      return Teuchos::arcp<SC>(vector[0], 0, vector.MyLength(), false);
    return {};
  }

  /// \brief Over the processes that hold parts of the vector.
  static std::vector<double> sum(const MV& vector, std::vector<double> local) {
    std::vector<double> total = local;
    const int count = static_cast<int>(local.size());
    if constexpr (kIsLikeEpetra<MV>) {
      vector.Comm().SumAll(local.data(), total.data(), count);
    } else {
      Teuchos::reduceAll(*commOf(vector), Teuchos::REDUCE_SUM, count, local.data(), total.data());
    }
    return total;
  }

 private:
  template <class Entries>
  static Entries counted(Entries entries) {
    entriesSeenOnHost += entries.size();
    return entries;
  }
};

}  // namespace Belos::Details

#endif  // BELOS_VECTOR_ACCESS_HPP
