rbicg_package_headers(rbicg_tpetra)
rbicg_tpetra_sources(stock
  DualPreconditioner.cpp
  ForeignParameters.cpp
  Ifpack2Preconditioner.cpp
  JacobiCandidate.cpp
  MemoryBudget.cpp)
