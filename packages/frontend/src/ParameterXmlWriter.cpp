#include <charconv>
#include <sstream>

#include "frontend/ParameterXml.hpp"

namespace RBiCG::Driver {
namespace {

std::string attributeText(const std::string& text) {
  std::string result;
  for (const char c : text) {
    const bool isSpecial = std::string_view("<>&\"\n\r\t").find(c) != std::string_view::npos;
    result += isSpecial ? "&#" + std::to_string(c) + ';' : std::string(1, c);
  }
  return '"' + result + '"';
}

const char* xmlTypeOf(const Teuchos::ParameterEntry& entry) {
  if (entry.isType<int>()) return "int";
  if (entry.isType<double>()) return "double";
  if (entry.isType<bool>()) return "bool";
  return entry.isType<std::string>() ? "string" : nullptr;
}

void writeComment(std::ostream& out, const std::string& indent, const std::string& text) {
  std::istringstream words(text);
  std::string line = indent + "<!--";
  for (std::string word; words >> word;) {
    if (line.size() + word.size() > 94) out << std::exchange(line, indent + "    ") << '\n';
    // A comment must not hold two hyphens in a row.
    line += ' ' + (word.rfind("--", 0) == 0 ? word.substr(2) : word);
  }
  out << line << " -->\n";
}

void writeList(std::ostream& out, const Teuchos::ParameterList& list, const std::string& name,
               const std::string& indent, bool withDocumentation) {
  out << indent << "<ParameterList name=" << attributeText(name) << ">\n";
  const std::string inner = indent + "  ";
  for (auto item = list.begin(); item != list.end(); ++item) {
    const Teuchos::ParameterEntry& entry = list.entry(item);
    if (entry.isList()) {
      writeList(out, list.sublist(list.name(item)), list.name(item), inner, withDocumentation);
    } else if (const char* type = xmlTypeOf(entry)) {
      if (withDocumentation && !entry.docString().empty()) {
        writeComment(out, inner, entry.docString());
      }
      out << inner << "<Parameter name=" << attributeText(list.name(item)) << " type=\"" << type
          << "\" value=" << attributeText(valueText(entry)) << "/>\n";
    }
  }
  out << indent << "</ParameterList>\n";
}

}  // namespace

std::string valueText(const Teuchos::ParameterEntry& entry) {
  if (entry.isType<bool>()) return Teuchos::getValue<bool>(entry) ? "true" : "false";
  if (!entry.isType<double>()) return Teuchos::toString(entry.getAny(false));
  char digits[32];
  return {digits, std::to_chars(digits, std::end(digits), Teuchos::getValue<double>(entry)).ptr};
}

std::string toParameterXml(const Teuchos::ParameterList& list, bool withDocumentation) {
  std::ostringstream out;
  writeList(out, list, "RBiCG", "", withDocumentation);
  return out.str();
}

}  // namespace RBiCG::Driver
