#pragma once

#include <algorithm>
#include <utility>

#include "engine/compiled_net.h"

namespace petrisk::engine {

/// One measure in one history. It is told only when the measure's expression may have changed.
class Meter {
 public:
  /// The expression has `value` in the state that starts `now`.
  void see(const Measure& measure, double now, double value) {
    catch_up(measure, now);
    if (measure.kind == nets::MeasureKind::Frequency && seen_ && value > value_ &&
        now >= instant_start(measure.from)) {
      total_ += 1;
    }
    value_ = value;
    since_ = now;
    seen_ = true;
  }

  /// Accounts for the current value up to `now`.
  void catch_up(const Measure& measure, double now) {
    if (measure.kind == nets::MeasureKind::Average) {
      total_ += value_ * (std::max(now, measure.from) - std::max(since_, measure.from));
      since_ = now;
    } else if (measure.kind >= nets::MeasureKind::Ever && value_ != 0 && held_at_ == kNever &&
               (now > instant_end(measure.from) || since_ >= instant_start(measure.from))) {
      held_at_ = std::max(since_, measure.from);
      total_ += 1;
    }
  }

  void add(double amount) { total_ += amount; }

  /// What has accrued since the last call, before Measure::scale.
  double take() { return std::exchange(total_, 0); }

  [[nodiscard]] double result(const Measure& measure, double horizon) const {
    if (measure.kind == nets::MeasureKind::First) return std::min(held_at_, horizon);
    return measure.kind == nets::MeasureKind::Never ? 1 - total_ : total_ * measure.scale;
  }

  bool stale = false;

 private:
  bool seen_ = false;
  double value_ = 0;
  double since_ = 0;
  double total_ = 0;
  double held_at_ = kNever;
};

}  // namespace petrisk::engine
