#include "runners/campaign/layout.h"

#include <algorithm>

#include "runners/campaign/curves.h"
#include "runners/campaign/support.h"

namespace petrisk::runners {
namespace {

void add_differences(Layout& layout, const Layout& baseline) {
  for (MeasureLayout& measure : layout.measures) {
    const auto other = std::ranges::find(baseline.measures, measure.name, &MeasureLayout::name);
    if (other == baseline.measures.end()) continue;
    measure.baseline = other - baseline.measures.begin();
    measure.difference = layout.columns++;
  }
}

void add_curves(Layout& layout, const engine::CompiledNet& net, size_t even) {
  layout.times = curve_times(net, even);
  const size_t before = layout.columns;
  for (size_t m = 0; m < layout.measures.size(); ++m) {
    if (!has_curve(net.measures[m])) continue;
    layout.measures[m].curve = layout.columns;
    layout.measures[m].curve_support.stepped = layout.measures[m].curve_support.has_ceiling;
    layout.columns += layout.times.size();
  }
  if (layout.columns == before) {
    throw nets::InputError({"--curve"},
                           "no measure has a value at each moment; only average, final, ever and "
                           "never measures have curves");
  }
}

}  // namespace

Layout layout_of(const engine::Simulator& simulator, const Job& job, const Layout* baseline) {
  const engine::CompiledNet& net = simulator.net();
  Layout layout{.kernel = simulator.kernel() == engine::Kernel::Vector ? "vector" : "scalar",
                .plain_reason = simulator.acceleration().reason,
                .firings = net.measures.size(),
                .columns = net.measures.size() + 1};
  for (const Support& support : supports_of(net)) {
    const engine::Measure& measure = net.measures[layout.measures.size()];
    layout.measures.push_back({.name = measure.name,
                               .sil = measure.sil,
                               .support = support,
                               .never = measure.never,
                               .curve_support = support});
  }
  for (const uint32_t m : simulator.acceleration().measures) {
    if (m >= layout.measures.size()) continue;
    // Splitting gives weighted values, which may be of any size.
    Support& support = layout.measures[m].support;
    layout.measures[m].accelerated = true;
    support.stepped = false;
    support.has_ceiling = support.has_ceiling && net.measures[m].kind >= nets::MeasureKind::Never;
  }
  if (baseline != nullptr) add_differences(layout, *baseline);
  if (job.curve > 0) add_curves(layout, net, job.curve);
  return layout;
}

}  // namespace petrisk::runners
