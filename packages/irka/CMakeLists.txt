rbicg_add_library(irka
  src/Balancing.cpp
  src/ConstantPart.cpp
  src/ErrorEstimates.cpp
  src/InitialShifts.cpp
  src/InnerSolves.cpp
  src/Interpolation.cpp
  src/Irka.cpp
  src/Modes.cpp
  src/Pencil.cpp
  src/ReducedModel.cpp
  src/SecondOrder.cpp
  src/Shifts.cpp
  src/SolverPool.cpp
  src/Steps.cpp
  src/TallMatrices.cpp
  src/surrogate/DenseIrka.cpp
  src/surrogate/GrowingBasis.cpp
  src/surrogate/HessenbergModel.cpp
  src/surrogate/ResponseTable.cpp
  src/surrogate/Surrogate.cpp
  src/surrogate/SurrogatePlanner.cpp
  src/surrogate/UnstablePoles.cpp)
target_include_directories(rbicg_irka PRIVATE src)
target_link_libraries(rbicg_irka PUBLIC RBiCG::tpetra)
