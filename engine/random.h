// A history's random numbers follow from the seed, the history's number and a transition's name.
#pragma once

#include <cmath>
#include <cstdint>
#include <pcg_random.hpp>
#include <string_view>

namespace petrisk::engine {

// The finaliser of SplitMix64 (Steele, Lea and Flood 2014): a bijection with full avalanche.
inline constexpr uint64_t kMixFirst = 0xbf58476d1ce4e5b9;
inline constexpr uint64_t kMixSecond = 0x94d049bb133111eb;
inline constexpr uint64_t kGoldenGamma = 0x9e3779b97f4a7c15;

constexpr uint64_t mix(uint64_t x) {
  x = (x ^ (x >> 30)) * kMixFirst;
  x = (x ^ (x >> 27)) * kMixSecond;
  return x ^ (x >> 31);
}

constexpr uint64_t name_key(std::string_view name) {
  uint64_t key = 0;
  for (const char c : name) key = mix(key + kGoldenGamma + static_cast<unsigned char>(c));
  return key;
}

constexpr uint64_t seed_key(uint64_t seed) { return mix(seed + kGoldenGamma); }

constexpr uint64_t history_key(uint64_t seed, uint64_t history) {
  return mix(seed_key(seed) + history * kGoldenGamma);
}

/// One PCG stream: RXS M XS 64/64 (O'Neill 2014), whose 64-bit state fits one vector lane.
class Stream {
 public:
  Stream() = default;
  Stream(uint64_t history, uint64_t name) : pcg_(mix(history ^ name)) {}

  uint64_t bits() { return pcg_(); }
  /// 52 random bits, centred in their cell so that neither 0 nor 1 can come out.
  double uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }
  double exponential() { return -std::log(uniform()); }

 private:
  pcg64_oneseq_once_insecure pcg_;
};

}  // namespace petrisk::engine
