// Compiled into every target that links RBiCG::tpetra. A program that names the solver only in its
// XML refers to nothing in the library, and a linker with --as-needed would leave the library out.

namespace RBiCG {
void registerSolvers();
}

namespace {
[[maybe_unused]] const bool kRegistered = (RBiCG::registerSolvers(), true);
}
