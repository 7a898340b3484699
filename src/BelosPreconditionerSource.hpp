/// \file
/// \brief What gives a solver its preconditioners, and better ones where a solve needs them.
#ifndef BELOS_PRECONDITIONER_SOURCE_HPP
#define BELOS_PRECONDITIONER_SOURCE_HPP

#include <functional>
#include <optional>

#include "BelosProgressMonitor.hpp"
#include "BelosRecycleSpace.hpp"
#include "BelosSystemResult.hpp"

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
  bool appliesAdjointAlone = false;   ///< The dual system is solved by itself, with M^H.
  std::function<void()>
      beforeRenewal{};  ///< To be called while the old preconditioner still works.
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

}  // namespace Belos

#endif  // BELOS_PRECONDITIONER_SOURCE_HPP
