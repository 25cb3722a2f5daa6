#include "runners/campaign/curves.h"

#include <algorithm>
#include <map>

namespace petrisk::runners {
namespace {

using nets::MeasureKind;

// Calendars with the fewest dates come first, so that hourly diagnostics cannot crowd out tests.
constexpr size_t kMostDates = 500;
// The two sides of a date are this far from it, relative: well clear of engine::kInstant.
constexpr double kAside = 1e-12;

// Notes when each fixed delay ends, as far as one date too many.
struct DelayWatcher final : engine::Observer {
  static constexpr size_t kMostFirings = 1'000'000;

  explicit DelayWatcher(const engine::CompiledNet& watched) : net(watched) {}
  [[nodiscard]] bool needs_every_firing() const override { return false; }
  void fired(double time, uint32_t transition, std::span<const double> /*cells*/) override {
    if (++firings > kMostFirings) throw nets::InputError({}, "the history is too long");
    if (net.transitions[transition].timing != engine::Timing::Delayed) return;
    std::vector<double>& dates = ends[transition].dates;
    if (dates.size() <= kMostDates) dates.push_back(time);
  }

  const engine::CompiledNet& net;
  std::map<uint32_t, engine::Calendar> ends;
  size_t firings = 0;
};

// A test that can be postponed is a fixed delay, yet most histories share its dates, and the curve
// jumps there. They are the dates of the history in which nothing random happens.
std::vector<engine::Calendar> undisturbed_delays(const engine::CompiledNet& source) {
  if (std::ranges::count(source.transitions, engine::Timing::Delayed,
                         &engine::Transition::timing) == 0)
    return {};
  engine::CompiledNet net = source;
  for (engine::Transition& transition : net.transitions) {
    if (transition.timing == engine::Timing::Exponential ||
        transition.law != nets::Law::Deterministic) {
      transition.guard = net.terms.constant(0);
    }
  }
  const engine::Simulator simulator(std::move(net), {engine::Kernel::Scalar});
  DelayWatcher watcher(simulator.net());
  try {
    engine::Outcomes outcomes;
    simulator.observe(0, 0, 1, outcomes, watcher);
  } catch (const nets::InputError&) {
    return {};  // No real history need be like this one
  }
  std::vector<engine::Calendar> calendars;
  calendars.reserve(watcher.ends.size());
  for (auto& [transition, calendar] : watcher.ends) calendars.push_back(std::move(calendar));
  return calendars;
}

std::vector<double> calendar_dates(const engine::CompiledNet& net) {
  const double end = net.horizon * (1 + kAside);
  std::vector<engine::Calendar> calendars = undisturbed_delays(net);
  for (const engine::Transition& transition : net.transitions) {
    if (transition.timing == engine::Timing::Calendar) calendars.push_back(transition.calendar);
  }
  std::ranges::stable_sort(calendars, {}, [&](const auto& c) { return c.dates_before(end); });
  std::vector<double> dates;
  for (const engine::Calendar& calendar : calendars) {
    if (calendar.dates_before(end) > kMostDates) break;
    std::vector<double> more = dates;
    for (int n = 0; calendar.date(n) <= end; ++n) {
      if (calendar.date(n) > 0) more.push_back(std::min(calendar.date(n), net.horizon));
    }
    std::ranges::sort(more);
    const auto same = [](double a, double b) { return b <= a * (1 + 4 * kAside); };
    more.erase(std::unique(more.begin(), more.end(), same), more.end());
    if (more.size() > kMostDates) break;
    dates = std::move(more);
  }
  return dates;
}

// The share of a straight line from a to b that lies below `limit`.
double share_below(double a, double b, double limit) {
  if (a == b) return a < limit ? 1 : 0;
  return std::clamp((limit - std::min(a, b)) / std::abs(b - a), 0.0, 1.0);
}

}  // namespace

bool has_curve(const engine::Measure& measure) {
  return measure.kind == MeasureKind::Average || measure.kind == MeasureKind::Final ||
         measure.kind == MeasureKind::Ever || measure.kind == MeasureKind::Never;
}

std::vector<double> curve_times(const engine::CompiledNet& net, size_t even) {
  const std::vector<double> dates = calendar_dates(net);
  std::vector<double> times = dates;
  times.insert(times.end(), dates.begin(), dates.end());
  for (size_t step = 0; step <= even; ++step) {
    const double time = step == even ? net.horizon : net.horizon * step / even;
    const auto date = std::ranges::lower_bound(dates, time * (1 - 4 * kAside));
    if (date == dates.end() || *date > time * (1 + 4 * kAside)) times.push_back(time);
  }
  std::ranges::sort(times);
  return times;
}

Curve make_curve(std::vector<double> times, std::vector<Estimate> values, nets::SilScale sil) {
  Curve curve{std::move(times), std::move(values)};
  curve.peak = std::ranges::max_element(curve.values, {}, &Estimate::mean) - curve.values.begin();
  if (sil != nets::SilScale::Pfd) return curve;
  for (size_t t = 1; t < curve.times.size(); ++t) {
    const double weight = (curve.times[t] - curve.times[t - 1]) / curve.times.back();
    double rest = 1;
    for (int band = 0; band <= 4; ++band) {
      const double better = band == 4 ? 0
                                      : share_below(curve.values[t - 1].mean, curve.values[t].mean,
                                                    sil_limit(sil, band + 1));
      curve.band_shares[band] += weight * (rest - better);
      rest = better;
    }
  }
  return curve;
}

CurveSampler::CurveSampler(const engine::CompiledNet& net, const Layout& layout) : net_(net) {
  const std::vector<double>& times = layout.times;
  for (size_t t = 0; t < times.size(); ++t) {
    const bool before = t + 1 < times.size() && times[t + 1] == times[t];
    probes_.push_back(times[t] * (before ? 1 - kAside : 1 + kAside));
  }
  for (size_t m = 0; m < layout.measures.size(); ++m) {
    if (layout.measures[m].curve == 0) continue;
    tracks_.push_back({&net.measures[m], layout.measures[m].curve, false,
                       std::vector<double>(times.size() * kBatch)});
  }
}

void CurveSampler::notice(Track& track, double until, std::span<const double> cells) const {
  track.has_held = track.has_held || (until >= track.measure->from &&
                                      net_.terms.evaluate(track.measure->term, cells.data()) != 0);
}

void CurveSampler::begin(uint64_t history, std::span<const double> cells) {
  lane_ = history % kBatch;
  next_ = 0;
  for (Track& track : tracks_) track.has_held = false;
  fired(0, 0, cells);
}

void CurveSampler::fired(double time, uint32_t /*transition*/, std::span<const double> cells) {
  for (Track& track : tracks_) {
    if (track.measure->include_vanishing) notice(track, engine::instant_end(time), cells);
  }
}

void CurveSampler::held(double /*from*/, double to, std::span<const double> cells) {
  const size_t first = next_;
  while (next_ < probes_.size() && probes_[next_] < to) ++next_;
  for (Track& track : tracks_) {
    const engine::Measure& measure = *track.measure;
    if (measure.kind >= MeasureKind::Ever) {
      notice(track, engine::instant_start(to), cells);
      for (size_t t = first; t < next_; ++t) {
        const bool has_held = track.has_held && probes_[t] >= measure.from;
        if (has_held == (measure.kind == MeasureKind::Ever)) track.values[t * kBatch + lane_] = 1;
      }
    } else if (first < next_) {
      // Most values are 0, which they already are here.
      const double value = net_.terms.evaluate(measure.term, cells.data());
      for (size_t t = first; t < next_ && value != 0; ++t) track.values[t * kBatch + lane_] = value;
    }
  }
}

void CurveSampler::end(std::span<const double> cells) { held(net_.horizon, engine::kNever, cells); }

void CurveSampler::collect(size_t count, std::vector<Moments>& columns) {
  for (Track& track : tracks_) {
    for (size_t t = 0; t < probes_.size(); ++t) {
      const std::span<double> values(&track.values[t * kBatch], count);
      columns[track.column + t] = moments_of(values);
      if (columns[track.column + t].hits > 0) std::ranges::fill(values, 0);
    }
  }
}

}  // namespace petrisk::runners
