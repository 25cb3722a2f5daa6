// The streams of engine/random.h, a vector at a time.
#if defined(PETRISK_RANDOM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PETRISK_RANDOM_INL_H
#undef PETRISK_RANDOM_INL_H
#else
#define PETRISK_RANDOM_INL_H
#endif

#include "engine/random.h"
#include "engine/vector/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace petrisk::engine::HWY_NAMESPACE {

inline constexpr uint64_t kPcgMultiplier = pcg_detail::default_multiplier<uint64_t>::multiplier();
inline constexpr uint64_t kPcgIncrement = pcg_detail::default_increment<uint64_t>::increment();

HWY_INLINE WordVec words(uint64_t x) { return hn::Set(Words(), x); }
HWY_INLINE WordVec load_words(const uint64_t* row, size_t v) {
  return hn::Load(Words(), row + v * kWidth);
}
HWY_INLINE void store_words(WordVec x, uint64_t* row, size_t v) {
  hn::Store(x, Words(), row + v * kWidth);
}

template <int kShift>
HWY_INLINE WordVec xor_shift(WordVec x) {
  return hn::Xor(x, hn::ShiftRight<kShift>(x));
}

HWY_INLINE WordVec mix(WordVec x) {
  x = hn::Mul(xor_shift<30>(x), words(kMixFirst));
  return xor_shift<31>(hn::Mul(xor_shift<27>(x), words(kMixSecond)));
}

/// Of histories `first`, `first` + 1, ...
HWY_INLINE WordVec history_keys(uint64_t seed, uint64_t first) {
  const WordVec offsets = hn::Mul(hn::Iota(Words(), 0), words(kGoldenGamma));
  return mix(hn::Add(words(seed_key(seed) + first * kGoldenGamma), offsets));
}

HWY_INLINE WordVec next_state(WordVec state) {
  return hn::Add(hn::Mul(state, words(kPcgMultiplier)), words(kPcgIncrement));
}

HWY_INLINE WordVec first_state(WordVec history, uint64_t name) {
  return next_state(hn::Add(mix(hn::Xor(history, words(name))), words(kPcgIncrement)));
}

/// RXS M XS: a random xorshift, a multiplication and a fixed xorshift.
HWY_INLINE WordVec output(WordVec state) {
  const WordVec shift = hn::Add(hn::ShiftRight<59>(state), words(5));
  state = hn::Xor(state, hn::Shr(state, shift));
  return xor_shift<43>(hn::Mul(state, words(pcg_detail::mcg_multiplier<uint64_t>::multiplier())));
}

HWY_INLINE Vec uniform(WordVec state) {
  // The 52 bits under an exponent of 0 make a number in [1, 2); the subtraction is exact.
  const WordVec bits = hn::Or(hn::ShiftRight<12>(output(state)), words(0x3ff0000000000000));
  return hn::Sub(hn::BitCast(Doubles(), bits), splat(1 - 0x1p-53));
}

}  // namespace petrisk::engine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
