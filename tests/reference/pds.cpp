// The PDS example collection. Its structures are reconstructed from the prose and equations.
#include <fmt/core.h>

#include <map>

#include "tests/reference/sources.h"

namespace petrisk::reference {
namespace {

// A line of `subsystems`. A bare number of channels leaves the voting to the structure.
std::string part(const std::string& name, const std::string& voting, const std::string& lambda,
                 const std::string& tau, const std::string& beta = "0") {
  return fmt::format(
      "\n  {}: {{{}: {}, lambda_du: {}, beta: {}, multiple_beta: true, proof_test: {{every: {}}}}}",
      name, voting.size() == 1 ? "channels" : "voting", voting, lambda, beta, tau);
}

std::string group(const std::string& name, const std::string& members, const std::string& beta) {
  return fmt::format("\n  {}: {{members: [{}], beta: {}, multiple_beta: true}}", name, members,
                     beta);
}

constexpr const char* kFinalElements =
    "{parallel: [{series: [valves.1, pilots_1]}, {series: [valves.2, pilots_2]}]}";
constexpr const char* kAllPilots =
    "\nshocks:\n  all_pilots: {members: [pilots_1, pilots_2], "
    "rate: C_pilot_all * beta_pilot_all * lambda_pilot}";

std::string hipps_front() {
  return part("pt", "2oo3", "lambda_pt", "tau", "beta_pt") +
         part("logic", "1oo2", "lambda_logic", "tau", "beta_logic");
}

std::string hipps_final() {
  return part("valves", "2", "lambda_valve", "tau", "beta_valve") +
         part("pilots_1", "1oo2", "lambda_pilot", "tau", "beta_pilot_pair") +
         part("pilots_2", "1oo2", "lambda_pilot", "tau", "beta_pilot_pair") + kAllPilots;
}

// Logic unit i drives only pilot i of each valve.
std::string hipps_wired() {
  return hipps_front() + hipps_final() + R"(
structure:
  series:
    - pt
    - parallel:
        - series: [valves.1, {parallel: [{series: [logic.1, pilots_1.1]}, {series: [logic.2, pilots_1.2]}]}]
        - series: [valves.2, {parallel: [{series: [logic.1, pilots_2.1]}, {series: [logic.2, pilots_2.2]}]}])";
}

// The HIPPS beside the process shutdown. `only` names the one type that can fail, if not all can.
std::string both_layers(bool spanning, const std::string& only = "") {
  const auto rate = [&](const std::string& type, const std::string& layer) {
    if (!only.empty()) return type == only ? "lambda_" + layer : "0";
    return "lambda_" + type + (type == "logic" ? "_" + layer : "");
  };
  const auto own = [&](const char* beta) { return spanning ? "0" : beta; };
  const auto shared = [&](const std::string& type, const std::string& members) {
    return group(type, members, only.empty() ? "beta_" + type : "beta");
  };
  return part("pt", "2oo3", rate("pt", "hipps"), "tau_hipps", own("beta_pt_hipps")) +
         part("logic", "1oo2", rate("logic", "hipps"), "tau_hipps", own("beta_logic")) +
         part("valves", "2", rate("valve", "hipps"), "tau_hipps", own("beta_valve")) +
         part("pilots_1", "1oo2", rate("pilot", "hipps"), "tau_hipps", own("beta_pilot_pair")) +
         part("pilots_2", "1oo2", rate("pilot", "hipps"), "tau_hipps", own("beta_pilot_pair")) +
         part("psd_pt", "1oo2", rate("pt", "psd"), "tau_psd", own("beta_pt_psd")) +
         part("psd_logic", "1oo1", rate("logic", "psd"), "tau_psd") +
         part("psd_pilot", "1oo1", rate("pilot", "psd"), "tau_psd") +
         part("psd_valve", "1oo1", rate("valve", "psd"), "tau_psd") +
         (spanning ? "\ncommon_cause:" + shared("pt", "pt, psd_pt") +
                         shared("logic", "logic, psd_logic") +
                         shared("pilot", "pilots_1, pilots_2, psd_pilot") +
                         shared("valve", "valves, psd_valve")
                   : kAllPilots) +
         "\nstructure:\n  parallel:\n    - series: [pt, logic, " + kFinalElements +
         "]\n    - series: [psd_pt, psd_logic, psd_pilot, psd_valve]";
}

std::string letdown_station(const Case& row) {
  std::string text;
  for (const std::string type : {"ps", "qsv", "pt", "cv"}) {
    text += part(type, "4", "lambda_" + type, "tau", row.has("beta_ps") ? "beta_" + type : "0");
  }
  text += part("logic", "1oo1", "lambda_logic", "tau") +
          "\ncommon_cause:" + group("sensors", "ps, pt", "beta_sensor") +
          group("valves", "qsv, cv", "beta_valve") + "\nstructure:\n  voting: 3oo4\n  of:";
  for (int run = 1; run <= 4; ++run) {
    text += fmt::format(
        "\n    - parallel: [{{series: [ps.{0}, qsv.{0}]}}, {{series: [pt.{0}, logic, cv.{0}]}}]",
        run);
  }
  return text;
}

std::string letdown_group() {
  return part("a", "4", "lambda_a", "tau") + part("b", "4", "lambda_b", "tau") +
         "\ncommon_cause:" + group("both", "a, b", "beta") + R"(
structure:
  voting: 3oo4
  of: [{parallel: [a.1, b.1]}, {parallel: [a.2, b.2]}, {parallel: [a.3, b.3]}, {parallel: [a.4, b.4]}])";
}

std::string signalling() {
  return part("cpu", "1oo2", "lambda_cpu", "tau", "beta_cpu") +
         part("watchdog", "1oo2", "lambda_wd", "tau", "beta_wd") + R"(
shocks:
  all: {members: [cpu, watchdog], rate: C_1oo4 * beta_all * sqrt(lambda_cpu * lambda_wd)}
structure: {parallel: [cpu, watchdog]})";
}

// What follows "subsystems:".
std::string plant(const Case& row) {
  const std::string& model = row.model;
  if (model == "moon") {
    return part("group", row.text("M") + "oo" + row.text("N"), "lambda", "tau", "beta");
  }
  if (model == "ex2") return letdown_station(row);
  if (model.starts_with("ex1_both_")) return both_layers(true, model.substr(model.rfind('_') + 1));
  static const std::map<std::string, std::string> fixed{
      {"block", part("block", "1oo1", "C * beta * lambda", "tau")},
      {"tif", "\n  ram: {lambda_du: lambda, p_tif: p_tif, proof_test: {every: tau}}"},
      {"ex1_psd", part("pt", "1oo2", "lambda_pt", "tau", "beta_pt") +
                      part("logic", "1oo1", "lambda_logic", "tau") +
                      part("pilot", "1oo1", "lambda_pilot", "tau") +
                      part("valve", "1oo1", "lambda_valve", "tau")},
      {"ex1_hipps_front", hipps_front()},
      {"ex1_hipps_final", hipps_final() + "\nstructure: " + kFinalElements},
      {"ex1_hipps", hipps_front() + hipps_final() + "\nstructure: {series: [pt, logic, " +
                        kFinalElements + "]}"},
      {"ex1_hipps_wired", hipps_wired()},
      {"ex1_layers", both_layers(false)},
      {"ex1_both", both_layers(true)},
      {"ex2_group", letdown_group()},
      {"ex4", signalling()}};
  if (model != "coverage") return fixed.at(model);
  return fmt::format(R"(
  ram:
    lambda_du: lambda
    repair_renews: {}
    proof_test: {{every: tau_full}}
    partial_test: {{every: tau, coverage: TC}})",
                     row.number("renew") == 1);
}

}  // namespace

void describe_pds(Case& row) {
  row.measure = row.quantity == "PFDavg" ? "pfd_avg" : row.quantity == "CSU" ? "csu" : "pfh";
  if (row.quantity == "years") {
    row.reading = Reading::Reciprocal;
    row.scale = 1.0 / 8760;
  }
  row.cycle = row.number(row.has("tau_psd") ? "tau_psd" : row.has("tau_full") ? "tau_full" : "tau");
  std::string head = fmt::format("\nhorizon: {}", row.cycle);
  if (row.has("ccf_only")) head += "\nsingle_failures: none";
  if (row.has("deduct") && row.number("deduct") == 0) head += "\nsingle_failures: full";
  row.system =
      system_file(row, head + "\nsubsystems:" + plant(row), row.model == "ex4" ? "C_1oo4=0" : "");
}

}  // namespace petrisk::reference
