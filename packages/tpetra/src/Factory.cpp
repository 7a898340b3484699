#include "RBiCG_Tpetra.hpp"

void RBiCG::registerSolvers() {
#define RBICG_REGISTER(SC) Belos::registerRBiCG<SC, MultiVector<SC>, Operator<SC>>();
  RBICG_FOR_EACH_SCALAR(RBICG_REGISTER)
#undef RBICG_REGISTER
}
