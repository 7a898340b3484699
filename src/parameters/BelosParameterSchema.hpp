/// \file
/// \brief Reads and writes a typed options struct as a Teuchos::ParameterList.
#ifndef BELOS_PARAMETER_SCHEMA_HPP
#define BELOS_PARAMETER_SCHEMA_HPP

#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>
#include <locale>
#include <numeric>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "Teuchos_ParameterList.hpp"
#include "Teuchos_StandardParameterEntryValidators.hpp"

// An options struct lists its members once, in `template <class V> void visit(V& v)`, with calls to
// v.number(), v.flag(), v.text(), v.choice(), v.sublist(), v.group() and v.object(). The reader and
// the writer below are the two V.
namespace Belos::Details {

inline std::string lowerCase(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

/// \brief The candidate with the least edit distance to `name`, letter case aside.
inline std::string nearestName(const std::string& name,
                               const std::vector<std::string>& candidates) {
  const std::string typed = lowerCase(name);
  const auto distance = [&](const std::string& candidate) {
    std::vector<std::size_t> row(typed.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : lowerCase(candidate)) {
      std::size_t diagonal = row[0]++;
      for (std::size_t j = 1; j < row.size(); ++j) {
        const std::size_t replaced = diagonal + (typed[j - 1] == letter ? 0 : 1);
        diagonal = row[j];
        row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
      }
    }
    // People leave out words ("Tolerance") more often than they mistype many letters.
    constexpr std::size_t kShortestWord = 4;
    const bool isPart =
        typed.size() >= kShortestWord && lowerCase(candidate).find(typed) != std::string::npos;
    return isPart ? std::min<std::size_t>(row.back(), 2) : row.back();
  };
  return *std::min_element(candidates.begin(), candidates.end(),
                           [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
}

/// \brief The number that all of `text` spells, in any locale.
inline std::optional<double> parseNumber(const std::string& text) {
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  double value = 0;
  if (stream >> value && (stream >> std::ws).eof()) return value;
  return std::nullopt;
}

template <class T>
struct Range {
  T least;
  T most = std::numeric_limits<T>::max();
};

/// \brief Takes values as people type them: 1 for 1.0, "10" for 10, choices in any letter case.
class ParameterReader {
 public:
  /// \param owner Starts every error message.
  ParameterReader(const Teuchos::ParameterList& list, std::string owner)
      : list_(list), owner_(std::move(owner)) {}

  template <class T>
  void number(const std::string& name, T& value, Range<T> range, const char* /*doc*/) {
    const auto* entry = find(name);
    if (entry == nullptr) return;
    const auto given = numberIn(*entry);
    const bool isWhole = std::numeric_limits<T>::is_integer;
    if (!given || !(*given >= range.least && *given <= range.most) ||
        (isWhole && *given != std::floor(*given))) {
      std::ostringstream wanted;
      wanted << (isWhole ? "a whole number" : "a number");
      if (range.most == std::numeric_limits<T>::max()) {
        wanted << " of at least " << range.least;
      } else {
        wanted << " from " << range.least << " to " << range.most;
      }
      refuse(name, wanted.str());
    }
    value = static_cast<T>(*given);
  }

  void flag(const std::string& name, bool& value, const char* /*doc*/) {
    const auto* entry = find(name);
    if (entry == nullptr) return;
    const std::string word = lowerCase(textOf(*entry));
    if (word != "true" && word != "1" && word != "false" && word != "0") {
      refuse(name, "true or false");
    }
    value = word == "true" || word == "1";
  }

  void text(const std::string& name, std::string& value, const char* /*doc*/) {
    const auto* entry = find(name);
    if (entry == nullptr) return;
    if (entry->isList()) refuse(name, "a string");
    value = textOf(*entry);
  }

  void sublist(const std::string& name, Teuchos::ParameterList& value, const char* /*doc*/ = "") {
    const auto* entry = find(name);
    if (entry == nullptr) return;
    if (!entry->isList()) refuse(name, "a sublist");
    value = list_.sublist(name);
  }

  /// \brief A sublist with options of its own.
  template <class Options>
  void group(const std::string& name, Options& options) {
    Teuchos::ParameterList entries;
    sublist(name, entries);
    ParameterReader reader(entries, owner_ + '/' + name);
    options.visit(reader);
    reader.rejectUnknownNames();
  }

  /// \brief What only a program can put into a list.
  /// \param type Its name, for the message.
  template <class T>
  void object(const std::string& name, Teuchos::RCP<const T>& value, const std::string& type) {
    const auto* entry = find(name);
    if (entry == nullptr) return;
    if (entry->isType<Teuchos::RCP<T>>()) {
      value = Teuchos::getValue<Teuchos::RCP<T>>(*entry);
    } else if (entry->isType<Teuchos::RCP<const T>>()) {
      value = Teuchos::getValue<Teuchos::RCP<const T>>(*entry);
    } else {
      refuse(name, "a Teuchos::RCP to a " + type);
    }
  }

  /// \param names The enumerators' names, in their order.
  template <class Enum>
  void choice(const std::string& name, Enum& value, const std::vector<std::string>& names,
              const char* /*doc*/) {
    const auto* entry = find(name);
    if (entry == nullptr) return;
    std::string wanted;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (lowerCase(names[i]) == lowerCase(textOf(*entry))) {
        value = static_cast<Enum>(i);
        return;
      }
      wanted += (i == 0 ? "one of \"" : ", \"") + names[i] + '"';
    }
    refuse(name, wanted);
  }

  /// \brief Declares a name valid, and returns its entry if the list has one.
  const Teuchos::ParameterEntry* find(const std::string& name) {
    known_.push_back(name);
    return list_.getEntryPtr(name);
  }

  [[noreturn]] void refuse(const std::string& name, const std::string& wanted) const {
    const auto& entry = list_.getEntry(name);
    throw Teuchos::Exceptions::InvalidParameterValue(
        owner_ + ": \"" + name + "\" must be " + wanted + ", not " +
        (entry.isList() ? "a sublist" : '"' + textOf(entry) + '"') + ".");
  }

  void rejectUnknownNames() const {
    for (auto entry = list_.begin(); entry != list_.end(); ++entry) {
      const std::string& name = list_.name(entry);
      if (std::find(known_.begin(), known_.end(), name) != known_.end()) continue;
      throw Teuchos::Exceptions::InvalidParameterName(owner_ + ": unknown parameter \"" + name +
                                                      "\". Did you mean \"" +
                                                      nearestName(name, known_) + "\"?");
    }
  }

 private:
  static std::string textOf(const Teuchos::ParameterEntry& entry) {
    return entry.isList() ? "" : Teuchos::toString(entry.getAny());
  }

  static std::optional<double> numberIn(const Teuchos::ParameterEntry& entry) {
    if (entry.isType<double>()) return Teuchos::getValue<double>(entry);
    if (entry.isType<float>()) return Teuchos::getValue<float>(entry);
    if (entry.isType<int>()) return Teuchos::getValue<int>(entry);
    if (entry.isType<bool>()) return std::nullopt;
    return parseNumber(textOf(entry));  // Strings, other integer types and Belos's enumerations.
  }

  const Teuchos::ParameterList& list_;
  std::string owner_;
  std::vector<std::string> known_;
};

/// \brief Writes each value with its documentation and a validator.
class ParameterWriter {
 public:
  explicit ParameterWriter(Teuchos::ParameterList& list) : list_(list) {}

  template <class T>
  void number(const std::string& name, const T& value, Range<T> range, const char* doc) {
    list_.set(name, value, doc,
              Teuchos::rcp(new Teuchos::EnhancedNumberValidator<T>(range.least, range.most)));
  }

  void flag(const std::string& name, bool value, const char* doc) { list_.set(name, value, doc); }

  void text(const std::string& name, const std::string& value, const char* doc) {
    list_.set(name, value, doc);
  }

  template <class Enum>
  void choice(const std::string& name, Enum value, const std::vector<std::string>& names,
              const char* doc) {
    const bool caseSensitive = false;
    list_.set(name, names.at(static_cast<std::size_t>(value)), doc,
              Teuchos::rcp(new Teuchos::StringToIntegralParameterEntryValidator<int>(
                  Teuchos::arrayViewFromVector(names), name, caseSensitive)));
  }

  void sublist(const std::string& name, const Teuchos::ParameterList& value, const char* doc = "") {
    list_.set(name, value).getEntry(name).setDocString(doc);
  }

  template <class Options>
  void group(const std::string& name, Options& options) {
    ParameterWriter writer(list_.sublist(name));
    options.visit(writer);
  }

  template <class T>
  void object(const std::string& name, const Teuchos::RCP<const T>& value,
              const std::string& /*type*/) {
    if (!value.is_null()) list_.set(name, value);
  }

  Teuchos::ParameterList& list() { return list_; }

 private:
  Teuchos::ParameterList& list_;
};

/// \brief `options` with the entries of `list` applied.
template <class Options>
Options readOptions(Options options, const Teuchos::ParameterList& list, const std::string& owner) {
  ParameterReader reader(list, owner);
  options.visit(reader);
  reader.rejectUnknownNames();
  return options;
}

template <class Options>
Teuchos::ParameterList writeOptions(Options options, const std::string& listName) {
  Teuchos::ParameterList list(listName);
  ParameterWriter writer(list);
  options.visit(writer);
  return list;
}

}  // namespace Belos::Details

#endif  // BELOS_PARAMETER_SCHEMA_HPP
