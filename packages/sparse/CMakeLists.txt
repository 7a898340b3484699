rbicg_package_headers(rbicg_tpetra)
rbicg_tpetra_sources(basics
  AdjointMatrix.cpp
  Balance.cpp
  DistributedRows.cpp
  FieldSearch.cpp
  Halo.cpp
  Matching.cpp
  MetisGuard.cpp
  Ordering.cpp
  OwnRows.cpp
  Pivoting.cpp
  SparseRows.cpp
  sweeps/PortableProduct.cpp
  sweeps/ScaledFactors.cpp
  sweeps/ScaledMatrix.cpp)
rbicg_tpetra_sources(sequence
  parts/MatrixCopy.cpp
  parts/MergedEntries.cpp
  parts/Parts.cpp
  parts/RealForm.cpp)
# In a larger unit, the compiler would inline less into the hot loops.
rbicg_tpetra_sources("" sweeps/PairedProduct.cpp sweeps/Sweeps.cpp)
