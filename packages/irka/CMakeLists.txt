rbicg_add_library(irka
  src/ErrorEstimates.cpp
  src/InitialShifts.cpp
  src/InnerSolves.cpp
  src/Interpolation.cpp
  src/Irka.cpp
  src/Pencil.cpp
  src/ReducedModel.cpp
  src/Shifts.cpp
  src/SolverPool.cpp
  src/TallMatrices.cpp)
target_link_libraries(rbicg_irka PUBLIC RBiCG::tpetra)
