#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace petrisk::engine::exact {

/// The first columns of a row are rewards, two for each measure of the slice; states follow.
struct Entry {
  uint32_t column;
  double value;
};

/// Where something leads, with what probability or at what rate, and what it earns on the way.
using Row = std::vector<Entry>;

/// What a measure earns inside its window.
inline uint32_t direct_column(size_t measure) { return static_cast<uint32_t>(2 * measure); }
/// What is added to the counters that it reads, from time 0.
inline uint32_t counter_column(size_t measure) { return static_cast<uint32_t>(2 * measure + 1); }

/// Sorts by column, and adds up the entries of each.
inline void tidy(Row& row) {
  std::ranges::sort(row, {}, &Entry::column);
  size_t kept = 0;
  for (const Entry& entry : row) {
    if (kept > 0 && row[kept - 1].column == entry.column) {
      row[kept - 1].value += entry.value;
    } else {
      row[kept++] = entry;
    }
  }
  row.resize(kept);
}

}  // namespace petrisk::engine::exact
