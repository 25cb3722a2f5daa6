#include "benchmarks/handwritten.h"

#include <cmath>

namespace petrisk::benchmarks {
namespace {

double uniform(pcg64_fast& rng) { return ((rng() >> 11) + 0.5) * 0x1p-53; }
double exponential(pcg64_fast& rng, double mean) { return -mean * std::log(uniform(rng)); }

}  // namespace

// One channel, insert test at the end of each DD repair, yearly proof test, ten years.
double handwritten_insert(pcg64_fast& rng) {
  const double horizon = 87600, tau = 8760;
  double du = exponential(rng, 5e5), dd = exponential(rng, 5e3), test = tau, down = 0;
  bool repairing = false;
  for (;;) {
    const bool is_test = test <= dd;
    const double now = is_test ? test : dd;
    if ((is_test || repairing) && du < now) {
      down += now - du;
      du = now + exponential(rng, 5e5);
    }
    if (is_test) {
      if (now >= horizon) return down / horizon;
      test += tau;
    } else {
      repairing = !repairing;
      dd = now + exponential(rng, repairing ? 8 : 5e3);
    }
  }
}

// Thirty repairable units, each with its own clock; time with three or more down.
double handwritten_pool(pcg64_fast& rng) {
  constexpr int n = 30;
  const double horizon = 1e4;
  double due[n], now = 0, lost = 0;
  bool failed[n] = {};
  int down = 0;
  for (double& t : due) t = exponential(rng, 1e3);
  for (;;) {
    int next = 0;
    double first = due[0];
    for (int i = 1; i < n; ++i)
      if (due[i] < first) first = due[i], next = i;
    if (down >= 3) lost += std::fmin(first, horizon) - now;
    if (first > horizon) return lost / horizon;
    now = first;
    failed[next] = !failed[next];
    down += failed[next] ? 1 : -1;
    due[next] = now + exponential(rng, failed[next] ? 10 : 1e3);
  }
}

}  // namespace petrisk::benchmarks
