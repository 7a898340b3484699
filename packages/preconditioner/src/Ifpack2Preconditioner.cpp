#include "preconditioner/Ifpack2Preconditioner.hpp"

#include <utility>

#include "Ifpack2_Factory.hpp"
#include "Ifpack2_Parameters.hpp"
#include "kernels/PrivateRandomNumbers.hpp"
#include "preconditioner/ForeignErrors.hpp"
#include "preconditioner/ForeignParameters.hpp"

namespace RBiCG::Details {
namespace {

// Plain "ILUT" is the split one of RBiCG.
std::string nameInIfpack2(const std::string& type) {
  return Belos::Details::lowerCase(type) == "ifpack2 ilut" ? "ILUT" : type;
}

}  // namespace

template <class SC>
bool Ifpack2Preconditioner<SC>::isType(const std::string& type) {
  return Ifpack2::Factory::isSupported<Tpetra::RowMatrix<SC>>(nameInIfpack2(type));
}

template <class SC>
Ifpack2Preconditioner<SC>::Ifpack2Preconditioner(std::string type,
                                                 const Teuchos::ParameterList& params)
    : type_(std::move(type)) {
  Teuchos::ParameterList known;
  Ifpack2::getValidParameters(known);
  params_ = conformTo(known, false, params, "Preconditioner");
  // That type refuses a list without this, even an empty one.
  if (Belos::Details::lowerCase(type_) == "amesos2") params_.sublist("Amesos2");
}

template <class SC>
void Ifpack2Preconditioner<SC>::compute(const CrsMatrix<SC>& matrix) {
  const PrivateRandomNumbers random;
  const auto naming = [&](const auto& work) {
    failTogether(*matrix.getComm(), [&] {
      try {
        work();
      } catch (const std::exception& error) {
        throw InputError("preconditioner \"" + type_ + "\": " + reasonIn(error));
      }
    });
  };
  // A shallow copy, which keeps the entries alive.
  const Teuchos::RCP<const CrsMatrix<SC>> view = Teuchos::rcp(new CrsMatrix<SC>(matrix));
  Teuchos::RCP<Ifpack2::Preconditioner<SC>> result;
  naming([&] {
    result = Ifpack2::Factory::create<Tpetra::RowMatrix<SC>>(nameInIfpack2(type_), view);
    result->setParameters(Teuchos::ParameterList(params_));
  });
  naming([&] { result->initialize(); });
  naming([&] { result->compute(); });
  computed_ = result;
}

RBICG_INSTANTIATE_CLASS(Ifpack2Preconditioner)

}  // namespace RBiCG::Details
