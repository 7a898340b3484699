#include <RBiCG_IrkaOptions.hpp>
#include <RBiCG_PartsSolver.hpp>
#include <parameters/BelosParameterSchema.hpp>

#include "driver/Commands.hpp"
#include "frontend/ParameterXml.hpp"

namespace RBiCG::Driver {
namespace {

template <class T>
std::string rangeOf(const Teuchos::ParameterEntry& entry) {
  const auto range =
      Teuchos::rcp_dynamic_cast<const Teuchos::EnhancedNumberValidator<T>>(entry.validator());
  if (range.is_null()) return "";
  const std::string least = valueText(Teuchos::ParameterEntry(range->getMin()));
  if (range->getMax() == std::numeric_limits<T>::max()) return least + " or more";
  return least + " to " + valueText(Teuchos::ParameterEntry(range->getMax()));
}

std::string valuesOf(const Teuchos::ParameterEntry& entry) {
  if (entry.isType<bool>()) return "true, false";
  if (entry.isType<int>()) return rangeOf<int>(entry);
  if (entry.isType<double>()) return rangeOf<double>(entry);
  if (entry.validator().is_null()) return "";
  std::string values;
  const auto choices = entry.validator()->validStringValues();
  for (const std::string& choice : *choices) values += (values.empty() ? "" : ", ") + choice;
  return values;
}

std::string tableOf(const Teuchos::ParameterList& list, const std::string& title) {
  std::string text =
      "\n## " + title + "\n\n| Name | Default | Values | Meaning |\n|---|---|---|---|\n";
  for (auto item = list.begin(); item != list.end(); ++item) {
    const Teuchos::ParameterEntry& entry = list.entry(item);
    if (entry.isList()) continue;
    const bool isStream = entry.isType<Teuchos::RCP<std::ostream>>();
    text += "| `" + list.name(item) + "` | " + (isStream ? "std::cout" : valueText(entry)) + " | " +
            valuesOf(entry) + " | " + entry.docString() + " |\n";
  }
  return text;
}

}  // namespace

std::string describeParameters(bool asMarkdown) {
  Teuchos::ParameterList all = PartsSolver::create(Teuchos::ParameterList(), false)->parameters();
  all.set("IRKA", Belos::Details::writeOptions(IrkaOptions(), "IRKA"));
  all.set("Driver", toList(DriverOptions()));
  if (!asMarkdown) return toParameterXml(all, true);
  std::string page =
      "# Parameters\n\n"
      "`./dev docs` generates this page from the code; `rbicg parameters` prints the same as XML.\n"
      "A solver manager takes the `Solver` list, `RBiCG::SplitIlut` the `Preconditioner` list up\n"
      "to `Rank Coupling`, `RBiCG::DirectFactors` its `Memory Limit`, `RBiCG::Multigrid` its\n"
      "`Multigrid` sublist, and the driver all of them.\n"
      "An int may stand for a double, choices are in any letter case, and an unknown name is an\n"
      "error that suggests the nearest valid one.\n" +
      tableOf(all, "Top level");
  for (const char* name : {"Solver", "Preconditioner", "IRKA", "Driver"}) {
    page += tableOf(all.sublist(name), name);
    if (all.sublist(name).isSublist("Multigrid"))
      page += tableOf(all.sublist(name).sublist("Multigrid"), "Preconditioner/Multigrid");
  }
  return page;
}

}  // namespace RBiCG::Driver
