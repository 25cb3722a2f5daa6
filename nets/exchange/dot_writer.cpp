#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <unordered_map>

#include "nets/net_writer.h"
#include "nets/parameters.h"

namespace petrisk::nets {
namespace {

constexpr size_t kLabelWidth = 36;
constexpr size_t kLongestLine = 300;
constexpr double kMostDots = 3;

// For Graphviz's HTML-like labels, where a backslash also starts an escape.
std::string escaped(std::string_view text) {
  std::string result;
  size_t column = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (i >= kLongestLine && (c & 0xC0) != 0x80) return result + "...";
    if (++column > kLabelWidth && c == ' ') {
      result += "<br/>";
      column = 0;
    } else if (c == '\\') {
      result += "\\\\";
    } else if (std::string_view("<>&\"[]").find(c) != std::string_view::npos) {
      result += fmt::format("&#{};", static_cast<int>(c));
    } else {
      result += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return result;
}

// A symbol with its name above and its details below. Labels that are part of the node get room in
// the layout, which Graphviz's outside labels do not.
std::string figure(const std::string& title, const std::string& symbol,
                   const std::vector<std::string>& details) {
  std::string below;
  for (const std::string& line : details) below += escaped(line) + "<br/>";
  return fmt::format(
      R"(<table border="0" cellspacing="0" cellpadding="1"><tr><td><b>{} </b></td></tr>)"
      R"(<tr>{}</tr><tr><td cellpadding="8"><font point-size="10">{} </font></td></tr></table>)",
      escaped(title), symbol, below);
}

std::vector<std::string> timing_of(const Transition& t) {
  std::vector<std::string> lines;
  const auto add = [&](const char* key, const Expr& expr) {
    lines.push_back(fmt::format("{} {}", key, to_string(expr)));
  };
  const auto listed = [](const std::vector<Expr>& values) {
    std::string text;
    for (const Expr& value : values) text += (text.empty() ? "" : ", ") + to_string(value);
    return text;
  };
  if (t.timing == Timing::Immediate && !is_number(t.weight, 1)) add("weight", t.weight);
  if (t.timing == Timing::Exponential) {
    add("rate", t.rate);
    if (!t.servers || !is_number(*t.servers, 1))
      add("servers", t.servers.value_or(name("infinite")));
  }
  if (t.timing == Timing::Delayed) {
    std::string law = listed(t.delay.arguments);
    for (const LawSpelling& known : random_laws()) {
      if (known.law == t.delay.law) law = fmt::format("{}({})", known.name, law);
    }
    lines.push_back("delay " + law + (t.memory ? ", with memory" : ""));
  }
  if (t.timing == Timing::Periodic) add("every", t.every);
  if (t.timing == Timing::Periodic && t.first) add("first", *t.first);
  if (t.timing == Timing::Dated) lines.push_back("at " + listed(t.dates));
  if (!is_number(t.priority, 0)) add("priority", t.priority);
  return lines;
}

// Thin for immediate, hollow for exponential, black for a known time and grey for another law.
std::string bar(const Transition& t) {
  const bool random = t.timing == Timing::Delayed && t.delay.law != Law::Deterministic;
  return fmt::format(
      R"(<td><table border="0" cellspacing="0" cellpadding="0"><tr><td></td>)"
      R"(<td port="bar" border="1" fixedsize="true" width="{}" height="32" bgcolor="{}"></td>)"
      R"(<td></td></tr></table></td>)",
      t.timing == Timing::Immediate ? 3 : 12,
      t.timing == Timing::Exponential ? "white"
      : random                        ? "gray60"
                                      : "black");
}

std::string transition_node(size_t index, const Transition& transition) {
  std::vector<std::string> details = timing_of(transition);
  if (transition.predicate) details.push_back("?? " + to_string(*transition.predicate));
  for (const Assertion& one : transition.assertions) details.push_back("!! " + to_string(one));
  return fmt::format("  t{} [shape=plain, label=<{}>];\n", index,
                     figure(transition.name, bar(transition), details));
}

std::string place_node(size_t index, const Declaration& place, const Parameters& parameters) {
  const double tokens = parameters.evaluate(place.value, "a marking");
  std::string marking = tokens > kMostDots ? fmt::format("{}", tokens) : "";
  for (int dot = 0; dot < tokens && tokens <= kMostDots; ++dot) marking += "&#9679;";
  // The name overflows the circle, above it; the blank lines keep the tokens at the centre.
  return fmt::format("  p{} [label=<{} <br/> <br/>{}<br/> <br/> >];\n", index, escaped(place.name),
                     marking.empty() ? " " : marking);
}

}  // namespace

std::string write_dot(const Net& net) {
  const Parameters parameters(net.parameters);
  std::string text =
      "digraph net {\n"
      "  graph [rankdir=LR, nodesep=0.5, ranksep=0.7, pad=0.5, fontname=Helvetica, labelloc=t];\n"
      "  graph [pack=30, packmode=array_it];\n"
      "  node [shape=circle, fixedsize=shape, width=0.45, fontname=Helvetica, fontsize=11];\n"
      "  edge [arrowsize=0.7, fontname=Helvetica, fontsize=10];\n";
  if (!net.name.empty()) text += fmt::format("  label=<{}<br/> >;\n", escaped(net.name));
  std::unordered_map<std::string, size_t> places;
  for (const Declaration& place : net.places) {
    text += place_node(places.size(), place, parameters);
    places.emplace(place.name, places.size());
  }
  text += "  node [fixedsize=false];\n";
  for (size_t t = 0; t < net.transitions.size(); ++t) {
    text += transition_node(t, net.transitions[t]);
    for (const auto& [key, arcs] : kArcKinds) {
      for (const Arc& arc : merged(net.transitions[t].*arcs)) {
        std::vector<std::string> style;
        if (arcs == &Transition::inhibitors) style.emplace_back("arrowhead=odot, arrowsize=1");
        if (!is_number(arc.multiplicity, 1)) {
          style.push_back(fmt::format("label=<{}>", escaped(to_string(arc.multiplicity))));
        }
        // Graphviz would draw an inhibitor on top of the output arc to the same place.
        const auto& outputs = net.transitions[t].outputs;
        const bool aside = arcs == &Transition::inhibitors &&
                           std::ranges::count(outputs, arc.place, &Arc::place) > 0;
        text += arcs == &Transition::outputs
                    ? fmt::format("  t{}:bar -> p{}", t, places[arc.place])
                    : fmt::format("  p{} -> t{}:bar{}", places[arc.place], t, aside ? ":sw" : "");
        text += style.empty() ? ";\n" : fmt::format(" [{}];\n", fmt::join(style, ", "));
      }
    }
  }
  return text + "}\n";
}

}  // namespace petrisk::nets
