#include "driver/Program.hpp"

int main(int argc, char** argv) {
  return RBiCG::Driver::runProgram("rbicg", [&](const RBiCG::Driver::CommPointer& comm) {
    return RBiCG::Driver::runCommandLine(argc, argv, comm);
  });
}
