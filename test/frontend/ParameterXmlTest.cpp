#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include "frontend/ParameterXml.hpp"

#include "support/Parallel.hpp"

namespace RBiCG::Testing {
namespace {

using Driver::parseParameterXml;
using testing::HasSubstr;

std::string inList(const std::string& body) {
  return "<ParameterList>\n" + body + "\n</ParameterList>";
}

std::string xmlError(const std::string& text) {
  return errorOf([&] { parseParameterXml(text, "f.xml"); });
}

TEST(ParameterXml, ReadsWhatTeuchosWritesAndWritesWhatItReads) {
  Teuchos::ParameterList list = *Solver<double>().getValidParameters();
  std::ostringstream stock;
  Teuchos::writeParameterListToXmlOStream(list, stock);
  list.remove("Output Stream");
  EXPECT_TRUE(Teuchos::haveSameValues(parseParameterXml(stock.str(), "f.xml"), list));
  list.sublist("Inner").set("third", 1.0 / 3).set("text", "<a & \"b\">");
  EXPECT_TRUE(Teuchos::haveSameValues(
      parseParameterXml(Driver::toParameterXml(list, true), "f.xml"), list));
  const auto back = Teuchos::getParametersFromXmlString(Driver::toParameterXml(list, true));
  EXPECT_EQ(back->sublist("Inner").get<double>("third"), 1.0 / 3);
  EXPECT_EQ(back->sublist("Inner").get<std::string>("text"), "<a & \"b\">");
}

TEST(ParameterXml, TakesXmlAsPeopleTypeIt) {
  const auto list = parseParameterXml(
      "\n<?xml version='1.0' encoding='UTF-16'?><!-- caf\xE9 -->" +
          inList("<Parameter name='a' type='int' value='1e-8'/><Parameter Name='b' value='7'/>"
                 "<Parameter name='c' type='Bool' value='TRUE'></Parameter>"),
      "f.xml");
  EXPECT_EQ(list.get<double>("a"), 1e-8);
  EXPECT_EQ(list.get<int>("b"), 7);
  EXPECT_TRUE(list.get<bool>("c"));
}

TEST(ParameterXml, NamesTheLineAndTheCause) {
  EXPECT_THAT(xmlError(""), HasSubstr("f.xml:1: malformed XML"));
  EXPECT_THAT(xmlError(inList("<Parameter name='a' value='1'>")),
              HasSubstr("f.xml:3: malformed XML"));
  EXPECT_THAT(xmlError(inList("<Parameter name='a' type='double' value='1,5'/>")),
              HasSubstr("f.xml:2: \"a\" must be a number"));
  EXPECT_THAT(xmlError(inList("<Parameter name='a' type='real' value='1'/>")),
              HasSubstr("of type int"));
  EXPECT_THAT(xmlError(inList("<Parameter name='a'/>")), HasSubstr("has no value"));
  EXPECT_THAT(xmlError(inList("<Parameter name='a' value='1'/><ParameterList name='a'/>")),
              HasSubstr("twice"));
  EXPECT_THAT(xmlError("<html/>"), HasSubstr("expected <ParameterList>"));
  EXPECT_THAT(xmlError("<!DOCTYPE a [<!ENTITY b 'c'>]>" + inList("")), HasSubstr("DOCTYPE"));
  std::string deep;
  for (int i = 0; i < 100000; ++i) deep += "<ParameterList name='a'>";
  EXPECT_THAT(xmlError(deep), HasSubstr("nested more than 32 deep"));
}

TEST(Assignments, GuessTypesAndNameTheirFaults) {
  const auto list = parametersOf({"A/B/n=3", "A/x = 1e3", "s=a=b", "f=False"});
  EXPECT_EQ(list.sublist("A").sublist("B").get<int>("n"), 3);
  EXPECT_EQ(list.sublist("A").get<double>("x"), 1000);
  EXPECT_EQ(list.get<std::string>("s"), "a=b");
  EXPECT_FALSE(list.get<bool>("f"));
  EXPECT_THAT(errorOf([] { parametersOf({"novalue"}); }), HasSubstr("Sublist/Name=value"));
  EXPECT_THAT(errorOf([] { parametersOf({"a=1", "a/b=2"}); }), HasSubstr("no sublist"));
}

}  // namespace
}  // namespace RBiCG::Testing
