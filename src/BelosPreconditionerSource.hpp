/// \file
/// \brief What gives a solver its preconditioners, and better ones where a solve needs them.
#ifndef BELOS_PRECONDITIONER_SOURCE_HPP
#define BELOS_PRECONDITIONER_SOURCE_HPP

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "BelosOnePerProcess.hpp"
#include "BelosProgressMonitor.hpp"
#include "BelosRecycleSpace.hpp"
#include "BelosSystemResult.hpp"
#include "Teuchos_ParameterList.hpp"

namespace Belos {

/// \brief The systems that a source is asked to serve.
template <class MV, class OP>
struct SolveTask {
  const OP* A = nullptr;       ///< The operator of the primary system.
  const OP* matrix = nullptr;  ///< To build from: A, or another matrix that stands for it.
  BySide<const MV*> x{};       ///< The best solutions so far; null on a side without a system.
  BySide<const MV*> b{};       ///< The right-hand sides.
  int numColumns = 1;          ///< On each side.
  std::optional<int> iterationLimit;  ///< Over all tries; none if each try has its own.
  bool canRefine = false;  ///< The solver can do with factors that are linear to six digits.
  bool appliesAdjointAlone = false;  ///< The dual system is solved by itself, with M^H.
  /// \brief To be called while the old preconditioner still works.
  std::function<void()> beforeRenewal{};
};

/// \brief A solver calls begin(), then tries and improve() in turn, and finish().
///
/// All but offer() and watch() are collective.
template <class SC, class MV, class OP>
class PreconditionerSource {
 public:
  /// \brief The preconditioners for the next try.
  struct Offer {
    Teuchos::RCP<const OP> left;     ///< May be null.
    Teuchos::RCP<const OP> right;    ///< May be null.
    int generation = 0;              ///< A recycle space suits no other generation.
    bool hasOwnCoordinates = false;  ///< A renewal changes the coordinates that a space is in.
  };

  virtual ~PreconditionerSource() = default;

  /// \brief Whether this one can serve for the other, because their settings are the same.
  virtual bool isLike(const PreconditionerSource& /*other*/) const { return false; }

  /// \brief Before begin(): A^H if that continues the sequence better than A does, or null.
  ///
  /// The two sides then change places, as when a program assembles the transpose for its adjoint.
  virtual Teuchos::RCP<const OP> adjointInSequence(const OP& /*A*/) { return Teuchos::null; }

  /// \brief Chooses and renews as far as that is due. The task stays valid until finish().
  virtual void begin(const SolveTask<MV, OP>& task) = 0;

  /// \brief As of the last begin() or improve().
  virtual Offer offer() const = 0;

  /// \brief A solver's space as vectors like x and y.
  virtual RecycleSpace<SC, MV> toUserCoordinates(const RecycleSpace<SC, MV>& space) const = 0;
  /// \brief The inverse of toUserCoordinates().
  virtual RecycleSpace<SC, MV> toSolverCoordinates(const RecycleSpace<SC, MV>& space) const = 0;

  /// \brief Each solve follows a copy of this, which must be cheap. If it returns true, the
  /// iteration pauses for shouldStop().
  virtual ProgressMonitor watch() { return {}; }

  /// \brief Whether the try ends here, for the sake of improve(). Otherwise it goes on unharmed.
  virtual bool shouldStop() { return false; }

  /// \brief After a try has failed or was stopped. Returns whether there is a better offer now.
  virtual bool improve(const SystemResult& /*soFar*/) { return false; }

  /// \brief Learns from the result, and adds the set-up's figures and the diagnosis of a failure.
  virtual void finish(SystemResult& result) = 0;
};

namespace Details {

/// \brief What a library has installed for these types when the program started. Any may be null.
template <class SC, class MV, class OP>
struct Services {
  using Source = std::shared_ptr<PreconditionerSource<SC, MV, OP>>;

  struct StandIn {
    Source source;                  ///< Null if there is none.
    Teuchos::RCP<const OP> matrix;  ///< The one that the preconditioner was built from.
  };

  static Services& installed() { return onePerProcess<Services>(); }

  /// \brief For a "Preconditioner Type" and its list.
  Source (*makeSource)(const std::string& type, const Teuchos::ParameterList& list) = nullptr;
  /// \brief A source whose offer stands in for a preconditioner without an adjoint.
  StandIn (*standInFor)(const OP& preconditioner) = nullptr;
  /// \brief Names the processes that share these vectors, and sees to it that the sequence of this
  /// name is forgotten before their communicator is gone.
  std::string (*joinSequence)(const std::string& name, const MV& vectors) = nullptr;
};

}  // namespace Details
}  // namespace Belos

#endif  // BELOS_PRECONDITIONER_SOURCE_HPP
