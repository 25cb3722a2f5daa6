#pragma once

#include <cstdint>
#include <span>

namespace petrisk::engine {

/// Watches histories as the scalar kernel runs them, in rising order. `cells` is the state: the
/// places' tokens, then the variables.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void begin(uint64_t /*history*/, std::span<const double> /*cells*/) {}
  /// After the firing of CompiledNet::transitions[transition].
  virtual void fired(double /*time*/, uint32_t /*transition*/, std::span<const double> /*cells*/) {}
  /// The state held from `from` to `to`, which is later.
  virtual void held(double /*from*/, double /*to*/, std::span<const double> /*cells*/) {}
  /// At the horizon, after everything due has fired.
  virtual void end(std::span<const double> /*cells*/) {}

  /// If false, calendar dates that change nothing are passed over without a call to `fired`.
  [[nodiscard]] virtual bool needs_every_firing() const { return true; }
};

}  // namespace petrisk::engine
