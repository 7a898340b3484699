add_subdirectory(tpetra)
