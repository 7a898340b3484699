rbicg_package_headers(rbicg_tpetra)
rbicg_tpetra_sources(sequence
  Diagnosis.cpp
  KeptPreconditioner.cpp
  MatrixDrift.cpp
  PartsSolver.cpp
  PreconditionerChoice.cpp
  SequenceSolver.cpp)
rbicg_tpetra_sources(stock StockSequence.cpp StockSolver.cpp)
