/// \file
/// \brief The parameter handling that the Thyra factories share.
#ifndef RBICG_OPTIONS_ACCEPTOR_HPP
#define RBICG_OPTIONS_ACCEPTOR_HPP

#include <memory>
#include <string>
#include <utility>

#include "Teuchos_VerboseObjectParameterListHelpers.hpp"
#include "parameters/BelosParameterSchema.hpp"

namespace RBiCG::Details {

/// \brief Reads a factory's list into `Options` as leniently as the solvers do, apart from the
/// "VerboseObject" sublist that every Stratimikos strategy takes.
template <class Factory, class Options>
class OptionsAcceptor : public Factory {
 public:
  explicit OptionsAcceptor(std::string name) : name_(std::move(name)) {}

  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    Teuchos::ParameterList own = *list.assert_not_null();
    own.remove("VerboseObject", false);
    auto options = std::make_shared<Options>(Belos::Details::readOptions(Options(), own, name_));
    Teuchos::readVerboseObjectSublist(list.get(), this);
    options_ = std::move(options);
    list_ = list;
  }

  Teuchos::RCP<Teuchos::ParameterList> getNonconstParameterList() override { return list_; }
  Teuchos::RCP<const Teuchos::ParameterList> getParameterList() const override { return list_; }
  Teuchos::RCP<Teuchos::ParameterList> unsetParameterList() override {
    return std::exchange(list_, Teuchos::null);
  }

  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    const auto valid = Teuchos::parameterList(Belos::Details::writeOptions(Options(), name_));
    Teuchos::setupVerboseObjectSublist(valid.get());
    return valid;
  }

  std::string description() const override { return name_ + " factory"; }

 protected:
  const std::string& name() const { return name_; }
  /// \brief Another object after each setParameterList().
  const std::shared_ptr<const Options>& options() const { return options_; }

 private:
  std::string name_;
  std::shared_ptr<const Options> options_ = std::make_shared<Options>();
  Teuchos::RCP<Teuchos::ParameterList> list_;
};

}  // namespace RBiCG::Details

#endif  // RBICG_OPTIONS_ACCEPTOR_HPP
