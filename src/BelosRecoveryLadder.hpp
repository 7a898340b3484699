/// \file
/// \brief The order in which remedies for a breakdown are tried.
#ifndef BELOS_RECOVERY_LADDER_HPP
#define BELOS_RECOVERY_LADDER_HPP

namespace Belos::Details {

/// \brief How the two residuals that start a run are chosen.
enum class Pairing {
  Together,     ///< Each system's residual is the other's shadow.
  Perturbed,    ///< The same, after the dual guess has been moved along the primary residual.
  OwnShadow,    ///< One system at a time, with its residual as the shadow.
  RandomShadow  ///< One system at a time, with a random shadow.
};

class RecoveryLadder {
 public:
  /// \brief With one system left there is nothing to pair.
  Pairing pairing(bool bothOpen) const {
    return !bothOpen && pairing_ < Pairing::OwnShadow ? Pairing::OwnShadow : pairing_;
  }

  /// \brief A run with `used` broke down. A remedy that brought progress is used again.
  /// \return false if nothing is left to try.
  bool climb(Pairing used, bool madeProgress) {
    if (used == Pairing::RandomShadow) {
      randomFailures_ = madeProgress ? 0 : randomFailures_ + 1;
    } else if (!madeProgress || used == Pairing::Together) {
      pairing_ = static_cast<Pairing>(static_cast<int>(used) + 1);
    }
    return randomFailures_ < kRandomTries;
  }

  /// \brief The next system gets its own tries.
  void forgive() { randomFailures_ = 0; }

 private:
  static constexpr int kRandomTries = 4;

  Pairing pairing_ = Pairing::Together;
  int randomFailures_ = 0;
};

}  // namespace Belos::Details

#endif  // BELOS_RECOVERY_LADDER_HPP
