#include <expat.h>

#include <RBiCG_Collective.hpp>
#include <RBiCG_TextFile.hpp>
#include <climits>
#include <map>
#include <memory>
#include <parameters/BelosParameterSchema.hpp>

#include "frontend/ParameterXml.hpp"

namespace RBiCG::Driver {
namespace {

using Belos::Details::lowerCase;
using Belos::Details::parseNumber;

constexpr std::size_t kDeepestList = 32;

std::string trimmed(const std::string& text) {
  const auto first = text.find_first_not_of(" \t");
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

bool isInt(double number) { return number == std::floor(number) && std::abs(number) <= INT_MAX; }

void setGuessingType(Teuchos::ParameterList& list, const std::string& name,
                     const std::string& value) {
  const auto number = parseNumber(value);
  if (lowerCase(value) == "true" || lowerCase(value) == "false") {
    list.set(name, lowerCase(value) == "true");
  } else if (number && isInt(*number) && value.find_first_of(".eE") == std::string::npos) {
    list.set(name, static_cast<int>(*number));
  } else if (number) {
    list.set(name, *number);
  } else {
    list.set(name, value);
  }
}

// Returns what the value should have been, if it is not of its type.
std::optional<std::string> setWithType(Teuchos::ParameterList& list, const std::string& name,
                                       const std::string& type, const std::string& value) {
  const bool isWholeType = type == "int" || type == "short" || type.rfind("long", 0) == 0 ||
                           type.rfind("unsigned", 0) == 0;
  if (type == "string" || type.rfind("array(", 0) == 0) {
    list.set(name, value);
  } else if (isWholeType || type == "double" || type == "float") {
    const auto number = parseNumber(value);
    if (!number) return "a number";
    list.set(name, *number);
    if (isWholeType && isInt(*number)) list.set(name, static_cast<int>(*number));
  } else if (type == "bool") {
    const std::string word = lowerCase(trimmed(value));
    if (word != "true" && word != "false" && word != "1" && word != "0") return "true or false";
    list.set(name, word == "true" || word == "1");
  } else if (type.empty()) {
    setGuessingType(list, name, value);
  } else if (type != "any") {  // That is how Teuchos writes what it cannot read back.
    return "of type int, double, bool, string or Array(...)";
  }
  return std::nullopt;
}

class XmlReader {
 public:
  explicit XmlReader(std::string path) : path_(std::move(path)) {
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* tag, const char** attributes) {
          static_cast<XmlReader*>(self)->guarded([&](XmlReader& r) { r.open(tag, attributes); });
        },
        [](void* self, const char* /*tag*/) {
          static_cast<XmlReader*>(self)->guarded([](XmlReader& r) { r.open_.pop_back(); });
        });
    XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, auto... /*declaration*/) {
      static_cast<XmlReader*>(self)->guarded(
          [](XmlReader& r) { r.refuse("a parameter list has no DOCTYPE"); });
    });
  }

  Teuchos::ParameterList read(const std::string& text) {
    const auto status = XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()), 1);
    if (error_) std::rethrow_exception(error_);
    if (status != XML_STATUS_OK) {
      refuse(std::string("malformed XML: ") + XML_ErrorString(XML_GetErrorCode(parser_.get())));
    }
    return root_;
  }

 private:
  struct Element {
    Teuchos::ParameterList* list;  // Null unless it is a ParameterList.
    bool isSkipped;
  };

  // No exception may cross expat's C frames.
  template <class Work>
  void guarded(const Work& work) {
    try {
      if (!error_) work(*this);
    } catch (...) {
      error_ = std::current_exception();
      XML_StopParser(parser_.get(), XML_FALSE);
    }
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw FileError(path_, static_cast<std::int64_t>(XML_GetCurrentLineNumber(parser_.get())),
                    cause);
  }

  void open(const std::string& tag, const char** pairs) {
    if (open_.size() >= kDeepestList) {
      refuse("elements are nested more than " + std::to_string(kDeepestList) + " deep");
    }
    if (open_.empty()) {
      if (tag != "ParameterList") refuse("expected <ParameterList>, not <" + tag + ">");
      return open_.push_back({&root_, false});
    }
    if (open_.back().isSkipped || tag == "Validators" || tag == "Dependencies") {
      return open_.push_back({nullptr, true});
    }
    Teuchos::ParameterList* list = open_.back().list;
    if (list == nullptr) refuse("<" + tag + "> is inside a <Parameter>, which must end in />");
    if (tag != "ParameterList" && tag != "Parameter") {
      refuse("expected <Parameter> or <ParameterList>, not <" + tag + ">");
    }
    std::map<std::string, std::string> attributes;
    for (; *pairs != nullptr; pairs += 2) attributes[lowerCase(pairs[0])] = pairs[1];
    const std::string name = attributes["name"];
    if (name.empty()) refuse("<" + tag + "> has no name");
    if (list->isParameter(name)) refuse('"' + name + "\" is given twice");
    if (tag == "ParameterList") return open_.push_back({&list->sublist(name), false});
    if (attributes.count("value") == 0) refuse('"' + name + "\" has no value");
    const std::string& value = attributes["value"];
    const std::string& type = attributes["type"];
    if (const auto wanted = setWithType(*list, name, lowerCase(trimmed(type)), value)) {
      refuse('"' + name + "\" must be " + *wanted + ", not the " + type + " \"" + value + '"');
    }
    open_.push_back({nullptr, false});
  }

  std::string path_;
  // The text has been decoded already, whatever its declaration says.
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate("UTF-8"),
                                                                  XML_ParserFree};
  Teuchos::ParameterList root_;
  std::vector<Element> open_;
  std::exception_ptr error_;
};

// Bytes that are no UTF-8 are taken for Latin-1, as in a comment from an old editor.
std::string asUtf8(const std::string& text) {
  std::string result;
  for (std::size_t i = 0; i < text.size();) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const std::size_t length = byte < 0x80 ? 1 : byte < 0xE0 ? 2 : byte < 0xF0 ? 3 : 4;
    bool isValid = byte < 0x80 || (byte >= 0xC2 && byte <= 0xF4 && i + length <= text.size());
    for (std::size_t j = 1; isValid && j < length; ++j) isValid = (text[i + j] & 0xC0) == 0x80;
    result += isValid ? text.substr(i, length)
                      : std::string{static_cast<char>(0xC0 | byte >> 6),
                                    static_cast<char>(0x80 | (byte & 0x3F))};
    i += isValid ? length : 1;
  }
  return result;
}

}  // namespace

Teuchos::ParameterList parseParameterXml(const std::string& text, const std::string& path) {
  // People leave blank lines above the declaration, which XML forbids. Misspelt, it is skipped.
  std::string xml = asUtf8(text);
  const auto start = xml.find_first_not_of(" \t\n");
  if (start != std::string::npos && xml.compare(start, 6, "<?xml ") == 0) xml[start + 2] = 'y';
  return XmlReader(path).read(xml);
}

Teuchos::ParameterList readParameterXml(const std::string& path, const Teuchos::Comm<int>& comm) {
  constexpr std::size_t kLargestXml = 16U << 20U;
  std::string text;
  onRootRank(comm, [&] { text = readTextFile(path, kLargestXml); });
  text = broadcastText(comm, 0, text);
  Teuchos::ParameterList list;
  failTogether(comm, [&] { list = parseParameterXml(text, path); });
  return list;
}

void applyAssignment(const std::string& assignment, Teuchos::ParameterList& list) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError("--set '" + assignment + "': " + cause);
  };
  const auto equals = assignment.find('=');
  if (equals == std::string::npos) refuse("expected 'Sublist/Name=value'");
  std::string name = assignment.substr(0, equals);
  Teuchos::ParameterList* target = &list;
  for (std::size_t depth = 1; name.find('/') != std::string::npos; ++depth) {
    const std::string sublist = trimmed(name.substr(0, name.find('/')));
    name.erase(0, name.find('/') + 1);
    if (sublist.empty() || depth == kDeepestList) refuse("expected 'Sublist/Name=value'");
    if (target->isParameter(sublist) && !target->isSublist(sublist)) {
      refuse('"' + sublist + "\" is no sublist");
    }
    target = &target->sublist(sublist);
  }
  name = trimmed(name);
  if (name.empty()) refuse("the name is missing");
  target->remove(name, false);
  setGuessingType(*target, name, trimmed(assignment.substr(equals + 1)));
}

}  // namespace RBiCG::Driver
