/// \file
/// \brief Every difference between Trilinos versions and configurations, in one place.
#ifndef RBICG_TRILINOS_COMPAT_HPP
#define RBICG_TRILINOS_COMPAT_HPP

#include <complex>

#include "TpetraCore_config.h"
#include "Tpetra_Map.hpp"
#include "Trilinos_version.h"
#if __has_include(<Tpetra_Details_ExecutionSpaces.hpp>)
#include <Tpetra_Details_ExecutionSpaces.hpp>
#define RBICG_TPETRA_TRACKS_SPACES
#endif

/// \def RBICG_FOR_EACH_SCALAR
/// \brief Expands a macro for each scalar type that the compiled libraries support.
/// \def RBICG_INSTANTIATE_CLASS
/// \brief Instantiates a class template for each of them.
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
#define RBICG_FOR_EACH_SCALAR(MACRO) MACRO(double) MACRO(std::complex<double>)
#define RBICG_INSTANTIATE_CLASS(NAME) \
  template class NAME<double>;        \
  template class NAME<std::complex<double>>;
#else
#define RBICG_FOR_EACH_SCALAR(MACRO) MACRO(double)
#define RBICG_INSTANTIATE_CLASS(NAME) template class NAME<double>;
#endif

namespace RBiCG {

/// \brief Whether Tpetra has std::complex<double>. If not, complex systems take the real form.
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
inline constexpr bool kHasComplex = true;
#else
inline constexpr bool kHasComplex = false;
#endif

/// \brief The number of indices that this process owns.
inline int localSize(const Tpetra::Map<>& map) {
#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
  return static_cast<int>(map.getLocalNumElements());
#else
  return static_cast<int>(map.getNodeNumElements());
#endif
}

namespace Details {

/// \brief Keeps a recent Tpetra from warning of objects that are still alive at exit.
inline void forgetLivingObjects() {
#if defined(RBICG_TPETRA_TRACKS_SPACES) && defined(KOKKOS_ENABLE_SERIAL)
  Tpetra::Details::Spaces::serialSpaces = {};
#endif
#if defined(RBICG_TPETRA_TRACKS_SPACES) && defined(KOKKOS_ENABLE_OPENMP)
  Tpetra::Details::Spaces::openMPSpaces = {};
#endif
}

}  // namespace Details
}  // namespace RBiCG

#endif  // RBICG_TRILINOS_COMPAT_HPP
