/// \file
/// \brief How far a sequence has come, and how long the rest should take.
#ifndef RBICG_PACE_HPP
#define RBICG_PACE_HPP

#include <string>

namespace RBiCG::Driver {

class Pace {
 public:
  explicit Pace(int numSystems) : numSystems_(numSystems) {}

  /// \brief So many systems are done, this long after the start.
  /// \return Whether it is time to print text() between the lines of the systems.
  bool noteDone(int count, double seconds);

  /// \brief As "12 of 200 done, about 3 min left".
  std::string text() const;

 private:
  struct Mark {
    int count = 0;
    double seconds = 0;
  };

  int numSystems_;
  Mark first_, last_;
  double printedAt_ = 0;
};

}  // namespace RBiCG::Driver

#endif  // RBICG_PACE_HPP
