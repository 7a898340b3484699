// Compiled into every target that links RBiCG::epetra, as AutoRegister.cpp is for RBiCG::tpetra.

namespace RBiCG {
void registerEpetraSolvers();
}

namespace {
[[maybe_unused]] const bool kRegisteredForEpetra = (RBiCG::registerEpetraSolvers(), true);
}
