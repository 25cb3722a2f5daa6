#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace petrisk::engine {

/// Numbers states from 0 in the order they are first seen. All states of a table have one length.
/// A cell that holds a small whole number takes one byte.
class StateTable {
 public:
  [[nodiscard]] size_t size() const { return starts_.size(); }
  [[nodiscard]] size_t bytes() const {
    return bytes_.size() + starts_.size() * sizeof(size_t) + slots_.size() * sizeof(Slot);
  }

  [[nodiscard]] std::optional<uint32_t> find(std::span<const double> state) const {
    const uint32_t index = slots_[probe(state, hash(state))].index;
    return index == kFree ? std::nullopt : std::optional(index);
  }

  /// The state's index, and whether it is new.
  std::pair<uint32_t, bool> intern(std::span<const double> state) {
    const uint32_t key = hash(state);
    Slot& slot = slots_[probe(state, key)];
    if (slot.index != kFree) return {slot.index, false};
    const auto index = static_cast<uint32_t>(size());
    slot = {key, index};
    starts_.push_back(bytes_.size());
    for (const double value : state) append(value);
    if (2 * size() > slots_.size()) grow();
    return {index, true};
  }

  /// Copies state `index` into `state`.
  void read(uint32_t index, std::span<double> state) const {
    const uint8_t* at = bytes_.data() + starts_[index];
    for (double& value : state) value = next(at);
  }

 private:
  static constexpr uint32_t kFree = UINT32_MAX;
  static constexpr uint8_t kWide = 255;  ///< The eight bytes of a double follow

  struct Slot {
    uint32_t key = 0;
    uint32_t index = kFree;
  };

  static uint32_t hash(std::span<const double> state) {
    constexpr uint64_t kOdd = 0x9e3779b97f4a7c15;
    uint64_t sum = 0;
    // Adding 0 turns -0 into 0; the rotation brings a small number's bits down from the top.
    for (const double value : state) {
      sum = std::rotl(sum ^ std::bit_cast<uint64_t>(value + 0.0), 23) * kOdd;
    }
    return static_cast<uint32_t>(((sum ^ (sum >> 32)) * kOdd) >> 32);
  }

  static double next(const uint8_t*& at) {
    if (*at != kWide) return *at++;
    double value = 0;
    std::memcpy(&value, at + 1, sizeof value);
    at += 1 + sizeof value;
    return value;
  }

  void append(double value) {
    if (value >= 0 && value < kWide && value == static_cast<uint8_t>(value)) {
      bytes_.push_back(static_cast<uint8_t>(value));
      return;
    }
    bytes_.resize(bytes_.size() + 1 + sizeof value, kWide);
    std::memcpy(bytes_.data() + bytes_.size() - sizeof value, &value, sizeof value);
  }

  [[nodiscard]] bool holds(uint32_t index, std::span<const double> state) const {
    const uint8_t* at = bytes_.data() + starts_[index];
    for (const double value : state) {
      if (value != next(at)) return false;
    }
    return true;
  }

  /// The slot that holds the state, or the free one where it belongs.
  [[nodiscard]] size_t probe(std::span<const double> state, uint32_t key) const {
    const size_t mask = slots_.size() - 1;
    size_t at = key & mask;
    while (slots_[at].index != kFree &&
           (slots_[at].key != key || !holds(slots_[at].index, state))) {
      at = (at + 1) & mask;
    }
    return at;
  }

  void grow() {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    const size_t mask = slots_.size() - 1;
    for (const Slot& slot : old) {
      if (slot.index == kFree) continue;
      size_t at = slot.key & mask;
      while (slots_[at].index != kFree) at = (at + 1) & mask;
      slots_[at] = slot;
    }
  }

  std::vector<uint8_t> bytes_;
  std::vector<size_t> starts_;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace petrisk::engine
