#include "engine/simulator.h"

#include "engine/scalar/history.h"

namespace petrisk::engine {

struct Simulator::Parts {
  explicit Parts(CompiledNet compiled) : net(std::move(compiled)), scalar(net) {}

  CompiledNet net;
  ScalarTables scalar;
  Acceleration acceleration;
};

Simulator::Simulator(CompiledNet net, Method /*method*/)
    : parts_(std::make_unique<Parts>(std::move(net))) {}

Simulator::Simulator(Simulator&&) noexcept = default;
Simulator& Simulator::operator=(Simulator&&) noexcept = default;
Simulator::~Simulator() = default;

const CompiledNet& Simulator::net() const { return parts_->net; }
Kernel Simulator::kernel() const { return Kernel::Scalar; }
const Acceleration& Simulator::acceleration() const { return parts_->acceleration; }

void Simulator::run(uint64_t seed, uint64_t first, size_t count, Outcomes& outcomes) const {
  outcomes.resize(net().measures.size(), count);
  run_scalar(parts_->scalar, seed, first, outcomes);
}

void Simulator::observe(uint64_t seed, uint64_t first, size_t count, Outcomes& outcomes,
                        Observer& observer) const {
  outcomes.resize(net().measures.size(), count);
  run_scalar(parts_->scalar, seed, first, outcomes, &observer);
}

std::string instruction_set() { return "none"; }

}  // namespace petrisk::engine
