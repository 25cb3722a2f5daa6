// Which immediate fires next in each lane (firing rule 4).
#if defined(PETRISK_IMMEDIATES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PETRISK_IMMEDIATES_INL_H
#undef PETRISK_IMMEDIATES_INL_H
#else
#define PETRISK_IMMEDIATES_INL_H
#endif

#include "engine/vector/state-inl.h"

HWY_BEFORE_NAMESPACE();
namespace petrisk::engine::HWY_NAMESPACE {

// As in the scalar kernel, rivals each draw an exponential time at their weight.
inline void race(State& state, const std::vector<VectorPlan::Immediate>& rivals,
                 const Mask& contested) {
  std::array<double, kLanes> best;
  std::array<MaskId, kLanes> winner;
  Mask entered;
  for (const VectorPlan::Immediate& rival : rivals) {
    const Mask lanes = state.masks[rival.fired] & contested;
    if (!lanes.any()) continue;
    state.masks[rival.fired] = state.masks[rival.fired] - lanes;
    for (const uint32_t lane : LaneList(lanes - entered)) {
      best[lane] = kNever;
      winner[lane] = rival.fired;
    }
    entered = entered | lanes;
    Stream* streams = state.streams(rival.stream, rival.transition->name_key, lanes);
    for (const uint32_t lane : LaneList(lanes)) {
      const double time = streams[lane].exponential() / state.rows[rival.weight][lane];
      winner[lane] = time < best[lane] ? rival.fired : winner[lane];
      best[lane] = std::min(best[lane], time);
    }
  }
  for (const uint32_t lane : LaneList(contested)) state.masks[winner[lane]].add_lane(lane);
}

/// Sets each immediate's `fired` mask, and returns the lanes in which one fires.
inline Mask choose_immediates(State& state) {
  Mask open = state.live;
  for (const auto& rivals : state.plan.immediates) {
    Mask once;
    Mask twice;
    for (const VectorPlan::Immediate& rival : rivals) {
      const Mask enabled = state.masks[rival.enabled] & state.live;
      if (rival.weight_varies)
        state.fault_if(enabled - within(state.rows[rival.weight], 0, kLargest));
      const Mask lanes = enabled & open;
      state.masks[rival.fired] = lanes;
      twice = twice | (once & lanes);
      once = once | lanes;
    }
    if (twice.any()) race(state, rivals, twice);
    open = open - once;
  }
  return state.live - open;
}

}  // namespace petrisk::engine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
