#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "engine/compiled_net.h"
#include "nets/structure/checks.h"
#include "runners/cli/common.h"

namespace petrisk::cli {
namespace {

using Kind = nets::Finding::Kind;

constexpr size_t kMostShown = 20;

std::string counted(size_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string size_of(const nets::Net& net) {
  return fmt::format(
      "{}, {}, {} ({} immediate), {}", counted(net.places.size(), "place"),
      counted(net.variables.size(), "variable"), counted(net.transitions.size(), "transition"),
      std::ranges::count(net.transitions, nets::Timing::Immediate, &nets::Transition::timing),
      counted(net.measures.size(), "measure"));
}

class Warnings {
 public:
  void add(const nets::Finding& finding) {
    const auto [entry, is_new] =
        index_.emplace(prefix(finding.where) + finding.message, all_.size());
    if (is_new) all_.push_back({&entry->first, finding.kind});
    ++all_[entry->second].points;
  }

  // A study may well switch a transition off at some points; a cycle matters at any.
  size_t show(size_t points) {
    std::erase_if(all_, [&](const Warning& warning) {
      return warning.kind != Kind::ZeroTimeCycle && warning.points < points;
    });
    std::map<Kind, size_t> of_kind;
    for (const Warning& warning : all_) {
      if (++of_kind[warning.kind] <= kMostShown) note("warning: " + *warning.text);
    }
    size_t hidden = 0;
    for (const auto& kind : of_kind) hidden += kind.second - std::min(kind.second, kMostShown);
    if (hidden > 0) note(fmt::format("warning: and {} more like these", hidden));
    return all_.size();
  }

 private:
  struct Warning {
    const std::string* text;
    Kind kind;
    size_t points = 0;
  };
  std::map<std::string, size_t> index_;
  std::vector<Warning> all_;
};

int check(const Arguments& arguments) {
  const runners::Study study = load_study(arguments);
  Warnings warnings;
  std::string first;
  for (size_t point = 0; point < study.size(); ++point) {
    const runners::PointModel model = study.model(point);
    runners::at_point(study.label(point), [&] {
      engine::compile(model.net);
      runners::require_measures(model.net);
    });
    for (const nets::Finding& finding : nets::check_structure(model.net)) warnings.add(finding);
    if (point == 0) first = size_of(model.net);
  }
  const size_t warned = warnings.show(study.size());
  print(fmt::format("{}: no errors, {}\n{}{}\n", study.name(), counted(warned, "warning"),
                    study.size() > 1 ? fmt::format("{} points; the first has ", study.size()) : "",
                    first));
  return 0;
}

}  // namespace

Command check_command() {
  return {"check", "Find mistakes in a model without running it",
          "Compiles every point of the study. Warns of possible zero-time cycles, transitions\n"
          "that can never fire and unused names; warnings leave the exit status 0.",
          study_flags(), check};
}

}  // namespace petrisk::cli
