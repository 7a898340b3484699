rbicg_package_headers(rbicg_irka)
target_sources(rbicg_irka PRIVATE
  src/DenseAlgebra.cpp
  src/FrequencyGrid.cpp
  src/Modes.cpp
  src/ReducedModel.cpp
  src/SchurForm.cpp
  src/Shifts.cpp
  src/SmallBalancing.cpp
  src/TallMatrices.cpp)
