#include "Parameters.hpp"

#include "Runtime.hpp"
#include "frontend/Report.hpp"

namespace RBiCG::Python {
namespace {

using Driver::Json;

void copyEntries(const Json& entries, Teuchos::ParameterList& list) {
  for (const auto& [name, value] : entries.items()) {
    if (value.is_object()) {
      copyEntries(value, list.sublist(name));
    } else if (value.is_boolean()) {
      list.set(name, value.get<bool>());
    } else if (value.is_number_integer()) {
      list.set(name, value.get<int>());
    } else if (value.is_number()) {
      list.set(name, value.get<double>());
    } else {
      list.set(name, value.get<std::string>());
    }
  }
}

Json entriesOf(const Teuchos::ParameterList& list) {
  Json entries = Json::object();
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& name = list.name(item);
    const Teuchos::ParameterEntry& entry = list.entry(item);
    if (entry.isList()) entries[name] = entriesOf(list.sublist(name));
    if (entry.isType<bool>()) entries[name] = Teuchos::getValue<bool>(entry);
    if (entry.isType<int>()) entries[name] = Teuchos::getValue<int>(entry);
    if (entry.isType<double>()) entries[name] = Teuchos::getValue<double>(entry);
    if (entry.isType<std::string>()) entries[name] = Teuchos::getValue<std::string>(entry);
  }
  return entries;
}

}  // namespace

SettingsView::SettingsView(const pybind11::handle& settings)
    : json(settings.attr("json").cast<std::string>()),
      coordinates(viewIfGiven<DenseView>(settings.attr("coordinates"))),
      nearNullSpace(viewIfGiven<DenseView>(settings.attr("near_null_space"))) {}

Teuchos::ParameterList SettingsView::toList() const {
  Teuchos::ParameterList list = listOfJson(json);
  for (const auto& [name, vectors] :
       {std::pair{"Coordinates", coordinates}, {"Near Null Space", nearNullSpace}}) {
    if (!vectors) continue;
    list.sublist("Preconditioner")
        .sublist("Multigrid")
        .set(name, vectors->toParts(mapOfLength(vectors->rows)).real);
  }
  return list;
}

Teuchos::ParameterList listOfJson(const std::string& json) {
  Teuchos::ParameterList list;
  copyEntries(Json::parse(json), list);
  return list;
}

std::string toJsonText(const Teuchos::ParameterList& list) { return entriesOf(list).dump(); }

}  // namespace RBiCG::Python
