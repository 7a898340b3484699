/// \file
/// \brief The finer levels of a cycle, in the memory where the vectors live.
#ifndef RBICG_PORTABLE_CYCLE_HPP
#define RBICG_PORTABLE_CYCLE_HPP

#include <memory>
#include <vector>

#include "Cycle.hpp"
#include "kernels/KernelChoice.hpp"
#include "kernels/portable/Basics.hpp"

namespace RBiCG::Details {

/// \brief It copies the levels down to the first that Jacobi steps do not smooth. That is as a rule
/// the last, and the host's cycle goes on from there.
template <class T>
class PortableCycle {
 public:
  /// \brief Null unless the portable kernels are in use, and can take the finest level.
  /// \param cycle Must outlive the result.
  static std::unique_ptr<PortableCycle> of(Cycle<T>& cycle);

  explicit PortableCycle(Cycle<T>& cycle);
  ~PortableCycle();
  PortableCycle(const PortableCycle&) = delete;
  PortableCycle& operator=(const PortableCycle&) = delete;

  /// \brief As Cycle::apply(), for columns on the device.
  void apply(const LaneVectors<T>& lanes);

 private:
  struct DeviceLevel;

  void descendFrom(std::size_t index, LaneShape shape, bool isFromZero);
  void finishOnHost(std::size_t index, LaneShape shape, bool isFromZero);

  Cycle<T>& host_;
  std::vector<DeviceLevel> levels_;  // With the first of the host's, which has only vectors.
  Portable::Array<double, DeviceSpace> scales_;
  Portable::Array<T, DeviceSpace> rowFactors_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_PORTABLE_CYCLE_HPP
