/// \file
/// \brief Text and elements that are valid as both HTML and XML.
#ifndef RBICG_HTML_MARKUP_HPP
#define RBICG_HTML_MARKUP_HPP

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace RBiCG::Driver::Html {

/// Makes any bytes safe as content or as an attribute's value. Invalid UTF-8, control characters
/// and characters that reverse the text around them are spelt out, as in `\x1b`.
std::string escape(std::string_view text);

using Attributes = std::initializer_list<std::pair<std::string_view, std::string_view>>;

/// An element around `markup`, which is taken as it is. Attribute values are escaped, and
/// attributes without a value are left out.
std::string element(std::string_view name, Attributes attributes, std::string_view markup = {});

/// An element around `text`, which is escaped.
std::string textElement(std::string_view name, Attributes attributes, std::string_view text);

}  // namespace RBiCG::Driver::Html

#endif  // RBICG_HTML_MARKUP_HPP
