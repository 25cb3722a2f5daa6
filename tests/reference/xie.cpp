// Xie's cascades. Components are c1, c2, ...; in a row, "13+32" is the links 1 to 3 and 3 to 2.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tests/reference/sources.h"

namespace petrisk::reference {
namespace {

constexpr const char* kThree = "\nstructure: {series: [{parallel: [c1, c2]}, c3]}";

std::string seven(bool parallel_separators = false) {
  return fmt::format(
      "\nstructure: {{series: [{{parallel: [{}, c3]}}, c4, {{parallel: [c5, c6, c7]}}]}}",
      parallel_separators ? "c1, c2" : "{series: [c1, c2]}");
}

bool lists(const Case& row, const std::string& parameter, const std::string& link) {
  return row.has(parameter) && row.text(parameter).find(link) != std::string::npos;
}

// Survival is exp(-(lambda t)^alpha). `rate_key` serves for an exponential.
std::string life(double lambda, double alpha, const char* rate_key) {
  if (alpha == 1 || lambda == 0) return fmt::format("{}: {}", rate_key, lambda);
  return fmt::format("wear: {{weibull: {{shape: {}, scale: 1 / {}}}}}", alpha, lambda);
}

// A parameter of component or link `id`, or else the one that all share.
double own(const Case& row, const std::string& name, const std::string& id, double otherwise = 0) {
  return row.has(name + id) ? row.number(name + id) : row.has(name) ? row.number(name) : otherwise;
}

std::string components(const Case& row) {
  const int count = row.model.starts_with("rbd3") ? 3 : 7;
  std::string text = "\nhorizon: t\nextra_measures: [reliability]\nsubsystems:";
  for (int i = 1; i <= count; ++i) {
    const std::string id = std::to_string(i);
    text += fmt::format("\n  c{}: {{{}}}", i,
                        life(own(row, "lambda", id), own(row, "alpha", id, 1), "lambda_du"));
  }
  return text + (count == 3 ? kThree : seven(row.model.ends_with("1oo3sep")));
}

// Article IV: a draw for each link, and perfect barriers.
std::string with_links(const Case& row, bool barriers) {
  const std::string links = row.has("links") ? row.text("links") : "12+13+21+23";
  std::string text = components(row) + "\ncascades:";
  for (size_t i = 0; i < links.size(); i += 3) {
    const std::string link = links.substr(i, 2);
    const bool guarded = barriers && lists(row, "barriers", link);
    text += fmt::format("\n  link{}: {{from: c{}, to: c{}, probability: {}{}}}", link, link[0],
                        link[1], own(row, "gamma", link),
                        guarded ? fmt::format(", barriers: {{c{}: {{pfd: 0}}}}", link[1]) : "");
  }
  return system_file(row, text);
}

// Article VII: a draw for each source, and barriers that can fail on demand or during it.
std::string with_demands(const Case& row, bool barriers) {
  std::string text = components(row) + "\ncascades:";
  using Fans = std::vector<std::string>;
  for (const std::string& fan :
       row.model == "rbd3-demand" ? Fans{"123", "213"} : Fans{"245", "647"}) {
    std::vector<std::string> guards;
    for (const char target : fan.substr(1)) {
      const std::string link{fan[0], target};
      if (!barriers || (row.has("sis") && !lists(row, "sis", link))) continue;
      guards.push_back(
          fmt::format("c{}: {{pfd: PFD, {}}}", target,
                      life(own(row, "lambda_sis", link), row.number("alpha_sis"), "lambda")));
    }
    text += fmt::format(
        "\n  fire{0}:\n    from: c{0}\n    to: [c{1}, c{2}]\n    probability: gamma{0}"
        "\n    draw: per_source\n    barriers: {{{3}}}",
        fan[0], fan[1], fan[2], fmt::join(guards, ", "));
  }
  return system_file(row, text);
}

// Articles V and VI.
void describe_voted(Case& row) {
  // Sigma is a limit for small lambda tau; at 1e-9 the next term is below the seventh digit.
  const std::string small = row.quantity == "sigma" ? "lambda=1e-12 tau=1000" : "";
  const bool tested = row.quantity != "R";
  if (tested) {
    row.measure = row.quantity == "PFH" ? "pfh" : "pfd_avg";
    row.cycle = small.empty() ? row.number("tau") : 1000;
    row.scale = small.empty() ? 1 : 2 / 1e-9;
  }
  row.system = system_file(row,
                           fmt::format(R"(
horizon: {}
subsystems:
  group: {{voting: {}oo{}, lambda_du: lambda, proof_test: {}}}
cascades:
  spread: {{from: group, to: group, probability: gamma}})",
                                       tested ? "tau" : "t", row.text("k"), row.text("n"),
                                       tested ? "{every: tau}" : "none"),
                           small);
}

// Article I. Some rows give only a component's reliability.
void describe_pair(Case& row) {
  const std::string rate = row.has("R") ? "t=1 lambda=-log(R)" : "";
  const std::string pair = "\nhorizon: t\nsubsystems:\n  pair: {voting: 1oo2, lambda_du: lambda";
  row.system = system_file(
      row,
      pair + (row.has("beta")
                  ? ", beta: beta}"
                  : "}\ncascades:\n  spread: {from: pair.1, to: pair.2, probability: Pr}"),
      rate);
}

}  // namespace

void describe_xie(Case& row) {
  row.measure = "reliability";
  if (row.model == "koon-cascade") return describe_voted(row);
  if (row.model.starts_with("1oo2")) return describe_pair(row);
  const auto write = row.model.ends_with("cascade") ? with_links : with_demands;
  row.system = write(row, true);
  if (row.quantity == "R") return;
  row.reading = row.quantity == "RAW" ? Reading::RiskRatio : Reading::GainPercent;
  row.baseline = write(row, false);
}

}  // namespace petrisk::reference
