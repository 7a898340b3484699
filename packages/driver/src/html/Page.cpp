#include "html/Page.hpp"

#include "html/Drawing.hpp"
#include "html/Markup.hpp"
#include "html/NumberText.hpp"

namespace RBiCG::Driver::Html {
namespace {

// The policy holds the page to being offline and free of scripts, whatever text it quotes.
constexpr std::string_view metadata = R"(
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
)";

constexpr std::string_view pageStyle = R"(
:root{color-scheme:light dark;--page:#fff;--panel:#f4f6f8;--text:#1f2328;--muted:#59636e;
 --grid:#e3e6ea;--good:#1a7f37;--good-fill:#e6f6ea;--warn:#8a5a00;--warn-fill:#fff5d6;
 --bad:#c01c28;--bad-fill:#ffebe9}
@media screen and (prefers-color-scheme:dark){:root{--page:#12161c;--panel:#1c222b;--text:#e4e8ed;
 --muted:#9aa4b0;--grid:#2b323c;--good:#56d364;--good-fill:#14291b;--warn:#e3b341;
 --warn-fill:#2e2510;--bad:#ff8078;--bad-fill:#3a191b}}
body{max-width:1160px;margin:0 auto;padding:16px;background:var(--page);color:var(--text);
 font:15px/1.45 system-ui,-apple-system,"Segoe UI",Helvetica,Arial,sans-serif;
 overflow-wrap:anywhere}
h1{font-size:24px;margin:8px 0 14px}
h2{font-size:19px;margin:28px 0 12px;padding-bottom:4px;border-bottom:1px solid var(--grid)}
h3{font-size:15px;margin:0}
a{color:inherit}
.banner{margin:0 0 12px;padding:10px 14px;border-left:6px solid;border-radius:4px}
.banner strong{font-size:18px}
.banner p{margin:4px 0 0;color:var(--text)}
.success{color:var(--good);background:var(--good-fill)}
.warning{color:var(--warn);background:var(--warn-fill)}
.failure{color:var(--bad);background:var(--bad-fill)}
dl{display:grid;grid-template-columns:repeat(auto-fill,minmax(155px,1fr));gap:8px;margin:12px 0}
dl div{padding:7px 10px;border-radius:4px;background:var(--panel)}
dt,figcaption,footer{font-size:13px;color:var(--muted)}
dd{margin:0;font-size:16px;font-weight:600}
.columns{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,400px),1fr));
 gap:22px 28px;align-items:start}
figure{margin:0;break-inside:avoid}
svg{display:block;width:100%;max-width:600px}
.table{max-height:560px;overflow:auto;border:1px solid var(--grid);border-radius:4px}
table{width:100%;border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}
th,td{padding:4px 8px;text-align:right;overflow-wrap:normal}
td{border-top:1px solid var(--grid);white-space:nowrap}
th{position:sticky;top:0;background:var(--panel);vertical-align:bottom}
.words,.path{text-align:left}
td.words,td.path{white-space:normal}
td.words{min-width:7em}
td.path{min-width:16em;overflow-wrap:anywhere}
tr{scroll-margin-top:60px}
tr:target{font-weight:700}
footer{margin-top:28px}
@media print{.table{max-height:none;overflow:visible}})";

const char* styleClassOf(Verdict verdict) {
  if (verdict == Verdict::Success) return "banner success";
  return verdict == Verdict::Warning ? "banner warning" : "banner failure";
}

}  // namespace

std::string banner(Verdict verdict, std::string_view headline, std::string_view detailMarkup) {
  return element("div", {{"class", styleClassOf(verdict)}},
                 textElement("strong", {}, headline).append(detailMarkup)) +
         "\n";
}

std::string factList(const std::vector<Fact>& facts) {
  std::string markup;
  for (const Fact& fact : facts) {
    markup +=
        element("div", {}, textElement("dt", {}, fact.label) + textElement("dd", {}, fact.value));
  }
  return element("dl", {}, markup) + "\n";
}

std::string summary(const RunContent& run, std::vector<Fact> facts) {
  facts.insert(facts.end(),
               {{"Tolerance", formatNumber(run.tolerance)},
                {"Solver", run.solver},
                {"Preconditioner", run.preconditioner},
                {"Ranks × threads", formatCount(run.ranks) + " × " + formatCount(run.threads)},
                {"Reading", formatSeconds(run.readSeconds)},
                {"Preconditioner setup", formatSeconds(run.setupSeconds)},
                {"Solving", formatSeconds(run.solveSeconds)}});
  std::string notes;
  for (const std::string& note : run.notes) notes += textElement("li", {}, note);
  return factList(facts) + (notes.empty() ? "" : element("ul", {}, notes));
}

std::string section(std::string_view heading, std::string_view markup) {
  if (markup.empty()) return {};
  return element("section", {}, textElement("h2", {}, heading).append(markup)) + "\n";
}

std::string figure(const Chart& chart, std::string_view caption) {
  return element("figure", {},
                 textElement("h3", {}, chart.title) + renderInlineSvg(chart) +
                     textElement("figcaption", {}, caption)) +
         "\n";
}

std::string columns(std::string_view markup) {
  return markup.empty() ? "" : element("div", {{"class", "columns"}}, markup);
}

std::string page(const RunContent& run, std::string_view bodyMarkup) {
  const std::string name = "rbicg " + run.command;
  const std::string head = std::string(metadata) +
                           textElement("title", {}, name + ": " + run.status) +
                           element("style", {}, std::string(pageStyle).append(drawingStyle));
  const std::string footer = textElement("footer", {},
                                         "RBiCG " + run.version + " with Trilinos " + run.trilinos +
                                             ". The numbers behind this page are in report.json.");
  const std::string body = textElement("h1", {}, name).append(bodyMarkup) + footer;
  return "<!DOCTYPE html>\n" +
         element("html", {{"lang", "en"}}, element("head", {}, head) + element("body", {}, body)) +
         "\n";
}

}  // namespace RBiCG::Driver::Html
