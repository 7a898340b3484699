#include "preconditioner/ForeignParameters.hpp"

#include <limits>

#include "parameters/BelosParameterSchema.hpp"

namespace RBiCG::Details {
namespace {

template <class T>
void copyNumber(Belos::Details::ParameterReader& reader, const std::string& name,
                Teuchos::ParameterList& result) {
  T value = 0;
  reader.number(name, value, {std::numeric_limits<T>::lowest()}, "");
  result.set(name, value);
}

}  // namespace

Teuchos::ParameterList conformTo(const Teuchos::ParameterList& valid, bool isComplete,
                                 const Teuchos::ParameterList& given, const std::string& owner) {
  Teuchos::ParameterList result(given);
  Belos::Details::ParameterReader reader(given, owner);
  for (auto item = valid.begin(); item != valid.end(); ++item) {
    const std::string& name = valid.name(item);
    const Teuchos::ParameterEntry& model = valid.entry(item);
    if (reader.find(name) == nullptr) continue;
    if (model.isType<double>()) {
      copyNumber<double>(reader, name, result);
    } else if (model.isType<int>()) {
      copyNumber<int>(reader, name, result);
    } else if (model.isType<bool>()) {
      bool value = false;
      reader.flag(name, value, "");
      result.set(name, value);
    }
  }
  if (isComplete) reader.rejectUnknownNames();
  return result;
}

}  // namespace RBiCG::Details
