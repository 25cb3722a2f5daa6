#include "models/formulas/xie.h"

#include <boost/math/quadrature/tanh_sinh.hpp>

namespace petrisk::models::formulas {
namespace {

using std::pow;

double cumulative_hazard(const Life& life, double t) {
  return life.lambda * t + (life.scale > 0 ? pow(t / life.scale, life.shape) : 0);
}

double survival(const Life& life, double t) { return std::exp(-cumulative_hazard(life, t)); }
double failure(const Life& life, double t) { return -std::expm1(-cumulative_hazard(life, t)); }

double density(const Life& life, double t) {
  const double wear =
      life.scale > 0 ? life.shape / life.scale * pow(t / life.scale, life.shape - 1) : 0;
  return (life.lambda + wear) * survival(life, t);
}

// (7) times (8): by the set of links whose barrier has given way, the chance of that cascade.
std::vector<double> cascade_chances(const ProlongedDemands::Source& source, const Life& life,
                                    double time) {
  boost::math::quadrature::tanh_sinh<double> quadrature;
  std::vector<double> chances;
  for (size_t lost = 0; lost < size_t{1} << source.links.size(); ++lost) {
    const auto integrand = [&](double u) {
      double product = density(life, u);
      for (size_t j = 0; j < source.links.size(); ++j) {
        const auto& link = source.links[j];
        const double holds = (1 - link.pfd) * survival(link.barrier, time - u);
        product *= (lost >> j & 1) != 0 ? 1 - holds : holds;
      }
      return std::isfinite(product) ? product : 0;
    };
    chances.push_back(source.gamma * quadrature.integrate(integrand, 0.0, time));
  }
  return chances;
}

}  // namespace

double xie_pfd(const CascadingGroup& g) {
  const auto [k, n] = g.voting;
  double sigma = 0;
  for (int victims = n - k; victims < n; ++victims) sigma += n * binomial(n - 1, victims, g.gamma);
  return sigma * g.lambda * g.interval / 2;
}

double xie_pfd_simplified(const CascadingGroup& g) {
  const auto [k, n] = g.voting;
  return choose(n - 1, k - 1) * n * pow(g.gamma, n - k) * g.lambda * g.interval / 2;
}

double xie_pfh(const CascadingGroup& g) {
  const int n = g.voting.n;
  const int r = g.voting.fatal();
  double chance = choose(n, r) * pow(g.lambda * g.interval, r);
  for (int i = 1; i < r; ++i) {
    chance += choose(n, i) * i * choose(n - i, r - i) * pow(g.lambda * g.interval, i) *
              pow(g.gamma, r - i);
  }
  return chance / g.interval;
}

// The closed forms (8), (9) and (16) cancel badly when failure is rare. The same recursion as a
// power series, with failures tried at the rate n lambda, has positive terms only.
Unreliability xie_recursion(const CascadingGroup& g) {
  const auto [k, n] = g.voting;
  const double tries = n * g.lambda * g.interval;
  if (tries == 0) return {};
  std::vector<double> working(n + 1);
  working[n] = 1;
  double failed = 0;
  double failed_sum = 0;
  Unreliability result;
  const double last = tries + 10 * std::sqrt(tries) + n + 30;
  double log_chance = -tries;
  for (int step = 1; step <= last; ++step) {
    failed_sum += failed;
    for (int m = k; m <= n; ++m) {
      const double struck = working[m] * m / n;
      working[m] *= static_cast<double>(n - m) / n;
      for (int victims = 0; victims < m; ++victims) {
        const int left = m - 1 - victims;
        (left < k ? failed : working[left]) += struck * binomial(m - 1, victims, g.gamma);
      }
    }
    log_chance += std::log(tries / step);
    result.at_end += std::exp(log_chance) * failed;
    result.mean += std::exp(log_chance) * failed_sum / tries;
  }
  return result;
}

double xie_reliability(const ProlongedDemands& system, double time) {
  std::vector<double> works;
  works.reserve(system.components.size());
  for (const Life& life : system.components) works.push_back(survival(life, time));
  std::vector<double> quiet;
  std::vector<std::vector<double>> cascades;
  for (const auto& source : system.sources) {
    const Life& life = system.components[source.component];
    quiet.push_back(1 - source.gamma * failure(life, time));
    if (quiet.back() > 0) works[source.component] /= quiet.back();  // (3)
    cascades.push_back(cascade_chances(source, life, time));
  }
  const std::function<double(size_t, const std::vector<double>&)> from =
      [&](size_t h, const std::vector<double>& so_far) {
        if (h == system.sources.size()) return system.structure(so_far);
        const auto& source = system.sources[h];
        double sum = quiet[h] * from(h + 1, so_far);
        for (size_t lost = 0; lost < cascades[h].size(); ++lost) {
          std::vector<double> struck = so_far;
          struck[source.component] = 0;
          for (size_t j = 0; j < source.links.size(); ++j) {
            if ((lost >> j & 1) != 0) struck[source.links[j].target] = 0;
          }
          sum += cascades[h][lost] * from(h + 1, struck);
        }
        return sum;
      };
  return from(0, works);
}

}  // namespace petrisk::models::formulas
