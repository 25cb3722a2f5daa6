#include "engine/compiled_net.h"

namespace petrisk::engine {

std::vector<Cell> cells_read(const Terms& terms, const Transition& transition) {
  std::vector<Cell> cells;
  terms.append_reads(transition.guard, cells);
  terms.append_reads(transition.intensity, cells);
  return cells;
}

void fire(const CompiledNet& net, const Transition& transition, double* cells, double now) {
  for (const auto& [place, tokens] : transition.changes) cells[place] += tokens;
  for (const auto& [variable, value] : transition.assignments) {
    cells[variable] = net.terms.evaluate(value, cells, now);
  }
}

}  // namespace petrisk::engine
