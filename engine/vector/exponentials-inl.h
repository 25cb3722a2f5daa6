// The exponential transitions of all lanes. Each keeps its unspent time, or hazard, while it is
// disabled (Anderson 2007), so a step needs one draw a lane: for the transition that fired.
#if defined(PETRISK_EXPONENTIALS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PETRISK_EXPONENTIALS_INL_H
#undef PETRISK_EXPONENTIALS_INL_H
#else
#define PETRISK_EXPONENTIALS_INL_H
#endif

#include "engine/vector/random-inl.h"
#include "engine/vector/state-inl.h"

HWY_BEFORE_NAMESPACE();
namespace petrisk::engine::HWY_NAMESPACE {

class Exponentials {
 public:
  Exponentials(State& state, uint64_t first)
      : state_(state),
        all_(state.plan.exponentials),
        constant_(state.plan.constant_rates),
        clocks_(all_.size() + 1),
        streams_(all_.size() + 1),
        waits_(all_.size() - constant_),
        fresh_clocks_(all_.size()),
        fresh_streams_(all_.size()),
        scratch_(1),
        scratch_words_(2),
        fresh_first_(first - kLanes) {
    for (const auto& exponential : all_) means_.push_back(exponential.mean);
    means_.push_back(1);
  }

  /// Gives each of `lanes` the first draws of its history. Histories come in rising order.
  void start(const LaneList& lanes) {
    for (const uint32_t lane : lanes) {
      if (state_.history[lane] - fresh_first_ >= kLanes) draw_first();
      const size_t fresh = state_.history[lane] - fresh_first_;
      double* HWY_RESTRICT clock = clocks_[0] + lane;
      uint64_t* HWY_RESTRICT stream = streams_[0] + lane;
      const double* fresh_clock = fresh_clocks_[0] + fresh;
      const uint64_t* fresh_stream = fresh_streams_[0] + fresh;
      for (size_t at = 0, end = all_.size() * kRowStride; at < end; at += kRowStride) {
        clock[at] = fresh_clock[at];
        stream[at] = fresh_stream[at];
      }
    }
  }

  /// Sets `wait` to the time until each lane's next exponential firing.
  void find_next(double* HWY_RESTRICT wait) {
    for (size_t v = 0; v < kVectors; v += kTile) {
      Vec least[kTile];
      for (Vec& x : least) x = splat(kNever);
      for (size_t e = 0; e < constant_; ++e) {
        const Mask& running = state_.masks[all_[e].running];
        const double* clock = clocks_[e];
        HWY_UNROLL(8)
        for (size_t i = 0; i < kTile; ++i) {
          least[i] =
              hn::IfThenElse(running[v + i], hn::Min(least[i], load(clock, v + i)), least[i]);
        }
      }
      for (size_t i = 0; i < kTile; ++i) store(least[i], wait, v + i);
    }
    for (size_t e = constant_; e < all_.size(); ++e) find_next_varying(e, wait);
  }

  /// Spends `elapsed` of every running clock. In `lanes`, the transition whose wait it is fires.
  void spend(const double* HWY_RESTRICT elapsed, const Mask& lanes) {
    uint64_t* HWY_RESTRICT winner = scratch_words_[0];
    Mask open = lanes;
    const size_t count = all_.size();
    for (size_t v = 0; v < kVectors; v += kTile) {
      Vec step[kTile];
      Vec index[kTile];
      for (size_t i = 0; i < kTile; ++i) {
        step[i] = load(elapsed, v + i);
        index[i] = hn::BitCast(Doubles(), words(count));
      }
      for (size_t e = 0; e < constant_; ++e) {
        const Mask& running = state_.masks[all_[e].running];
        Mask& fired = state_.masks[all_[e].fired];
        double* HWY_RESTRICT clock = clocks_[e];
        const Vec number = hn::BitCast(Doubles(), words(e));
        HWY_UNROLL(8)
        for (size_t i = 0; i < kTile; ++i) {
          const Vec left = load(clock, v + i);
          const VecMask runs = running[v + i];
          const VecMask due = hn::And(runs, hn::Eq(left, step[i]));
          store(hn::IfThenElse(runs, hn::Sub(left, step[i]), left), clock, v + i);
          index[i] = hn::IfThenElse(due, number, index[i]);
          fired.set(v + i, due);
        }
      }
      for (size_t i = 0; i < kTile; ++i) {
        hn::Store(hn::BitCast(Words(), index[i]), Words(), winner + (v + i) * kWidth);
      }
    }
    for (size_t e = constant_; e < count; ++e) spend_varying(e, elapsed, winner);
    // Should two clocks ever tie, the last is the winner here as above.
    for (size_t e = count; e-- > 0;) {
      Mask& fired = state_.masks[all_[e].fired];
      fired = fired & open;
      open = open - fired;
    }
    redraw(winner, lanes);
  }

 private:
  static constexpr size_t kTile = kWidth >= 8 ? 8 : 4;

  void draw_first() {
    fresh_first_ += kLanes;
    uint64_t* keys = scratch_words_[1];
    for (size_t at = 0; at < kLanes; at += kWidth) {
      hn::Store(history_keys(state_.seed, fresh_first_ + at), Words(), keys + at);
    }
    for (size_t e = 0; e < all_.size(); ++e) {
      const uint64_t name = all_[e].transition->name_key;
      const Vec mean = splat(means_[e]);
      double* HWY_RESTRICT clock = fresh_clocks_[e];
      uint64_t* HWY_RESTRICT stream = fresh_streams_[e];
      for (size_t at = 0; at < kLanes; at += kWidth) {
        hn::Store(first_state(hn::Load(Words(), keys + at), name), Words(), stream + at);
      }
      for (size_t at = 0; at < kLanes; at += kWidth) {
        const Vec draw = unit_exponential(hn::Load(Words(), stream + at));
        hn::Store(hn::Mul(draw, mean), Doubles(), clock + at);
      }
    }
  }

  void find_next_varying(size_t e, double* HWY_RESTRICT wait) {
    const Mask running = state_.masks[all_[e].running] & state_.live;
    const double* rate = state_.rows[all_[e].rate];
    state_.fault_if(running - within(rate, 0, kLargest));
    for (size_t v = 0; v < kVectors; ++v) {
      const VecMask runs = hn::And(running[v], hn::Gt(load(rate, v), splat(0)));
      const Vec own =
          hn::IfThenElse(runs, hn::Div(load(clocks_[e], v), load(rate, v)), splat(kNever));
      store(own, waits_[e - constant_], v);
      store(hn::Min(own, load(wait, v)), wait, v);
    }
  }

  void spend_varying(size_t e, const double* elapsed, uint64_t* winner) {
    const Mask running = state_.masks[all_[e].running] & state_.live;
    const double* rate = state_.rows[all_[e].rate];
    for (size_t v = 0; v < kVectors; ++v) {
      const Vec spent = hn::Mul(load(rate, v), load(elapsed, v));
      store_where(running[v], hn::Sub(load(clocks_[e], v), spent), clocks_[e], v);
      const VecMask due = hn::Eq(load(waits_[e - constant_], v), load(elapsed, v));
      state_.masks[all_[e].fired].set(v, due);
      uint64_t* at = winner + v * kWidth;
      hn::Store(hn::IfThenElse(hn::RebindMask(Words(), due), words(e), hn::Load(Words(), at)),
                Words(), at);
    }
  }

  // Lanes in which nothing fired draw for a spare row, which costs less than a branch.
  void redraw(uint64_t* HWY_RESTRICT winner, const Mask& lanes) {
    uint64_t* HWY_RESTRICT states = scratch_words_[1];
    double* HWY_RESTRICT draws = scratch_[0];
    if (all_.size() <= kFew) return redraw_few(states, draws);
    for (size_t v = 0; v < kVectors; ++v) {
      uint64_t* at = winner + v * kWidth;
      hn::Store(hn::IfThenElse(hn::RebindMask(Words(), lanes[v]), hn::Load(Words(), at),
                               words(all_.size())),
                Words(), at);
    }
    uint64_t* HWY_RESTRICT streams = streams_[0];
    for (size_t lane = 0; lane < kLanes; ++lane) {
      uint64_t& stream = streams[winner[lane] * kRowStride + lane];
      states[lane] = stream = stream * kPcgMultiplier + kPcgIncrement;
    }
    for (size_t v = 0; v < kVectors; ++v) {
      store(unit_exponential(hn::Load(Words(), states + v * kWidth)), draws, v);
    }
    double* HWY_RESTRICT clocks = clocks_[0];
    const double* means = means_.data();
    for (size_t lane = 0; lane < kLanes; ++lane) {
      clocks[winner[lane] * kRowStride + lane] = draws[lane] * means[winner[lane]];
    }
  }

  // With few transitions, blending each row is quicker than visiting each lane.
  static constexpr size_t kFew = kWidth;

  void redraw_few(uint64_t* HWY_RESTRICT states, double* HWY_RESTRICT draws) {
    for (size_t e = 0; e < all_.size(); ++e) {
      const Mask& fired = state_.masks[all_[e].fired];
      uint64_t* HWY_RESTRICT streams = streams_[e];
      for (size_t v = 0; v < kVectors; ++v) {
        const auto where = hn::RebindMask(Words(), fired[v]);
        const WordVec old = hn::Load(Words(), streams + v * kWidth);
        const WordVec state = hn::IfThenElse(where, next_state(old), old);
        hn::Store(state, Words(), streams + v * kWidth);
        hn::Store(hn::IfThenElse(where, state, hn::Load(Words(), states + v * kWidth)), Words(),
                  states + v * kWidth);
      }
    }
    for (size_t v = 0; v < kVectors; ++v) {
      store(unit_exponential(hn::Load(Words(), states + v * kWidth)), draws, v);
    }
    for (size_t e = 0; e < all_.size(); ++e) {
      const Mask& fired = state_.masks[all_[e].fired];
      const Vec mean = splat(means_[e]);
      double* HWY_RESTRICT clock = clocks_[e];
      for (size_t v = 0; v < kVectors; ++v)
        store_where(fired[v], hn::Mul(load(draws, v), mean), clock, v);
    }
  }

  State& state_;
  const std::vector<VectorPlan::Exponential>& all_;
  size_t constant_;
  std::vector<double> means_;
  Rows<double> clocks_;
  Rows<uint64_t> streams_;  ///< The state that gave the last draw
  Rows<double> waits_;      ///< Of the varying rates
  // First draws are made for a row of histories at a time, whichever lanes come to need them.
  Rows<double> fresh_clocks_;
  Rows<uint64_t> fresh_streams_;
  Rows<double> scratch_;
  Rows<uint64_t> scratch_words_;
  uint64_t fresh_first_;
};

}  // namespace petrisk::engine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
