// The numbers of a system file, each checked against its range where it is read.
#pragma once

#include <string_view>
#include <unordered_map>

#include "models/system.h"
#include "nets/parameters.h"

namespace petrisk::models {

inline constexpr size_t kMostChannels = 256;

/// The entry under `key`, unless it is missing or says `none`, as a variant may.
const nets::Node* feature(const nets::Node& map, std::string_view key);

/// A single value stands for a list of one.
std::vector<nets::Node> one_or_more(const nets::Node& node);

bool read_switch(const nets::Node& map, std::string_view key, bool otherwise = false);

/// The entry's key, if it can name a part of the system.
const std::string& read_name(const nets::Node& entry);

struct Voting {
  size_t k = 0;
  size_t n = 0;
};

Voting read_voting(const nets::Node& node);

/// The forms with a key give `otherwise` when the map lacks it.
class Values {
 public:
  explicit Values(const nets::Node& root);

  [[nodiscard]] double rate(const nets::Node& node) const;
  [[nodiscard]] double rate(const nets::Node& map, std::string_view key,
                            double otherwise = 0) const;
  [[nodiscard]] double time(const nets::Node& map, std::string_view key,
                            double otherwise = 0) const;
  [[nodiscard]] double positive_time(const nets::Node& node) const;
  [[nodiscard]] double share(const nets::Node& node) const;
  [[nodiscard]] double share(const nets::Node& map, std::string_view key,
                             double otherwise = 0) const;
  [[nodiscard]] size_t count(const nets::Node& node, size_t most) const;

  /// The mean of an exponential, {fixed: T}, or a delay law.
  [[nodiscard]] Duration duration(const nets::Node& map, std::string_view key,
                                  const Duration& otherwise = {}) const;
  /// The law under the key `wear`.
  [[nodiscard]] Duration wear(const nets::Node& map, const Duration& otherwise = {}) const;

  /// The keys beta, beta_dd, beta_spurious and multiple_beta, for a group of n channels.
  [[nodiscard]] BetaFactors beta_factors(const nets::Node& map, size_t n) const;

  /// The map under the key `costs`, over `costs`. A subsystem cannot price trips or hazards.
  [[nodiscard]] Costs costs(const nets::Node& map, Costs costs, bool whole_system) const;

 private:
  /// The power of the hour in a value's unit.
  enum class Dimension : int8_t { Rate = -1, None = 0, Time = 1 };

  [[nodiscard]] Dimension written_as(const nets::Expr& expr) const;
  [[nodiscard]] double amount(const nets::Node& node, Dimension expected) const;
  [[nodiscard]] double positive(const nets::Node& node, Dimension expected) const;
  void check_unit(const nets::Node& node, Dimension expected) const;
  [[nodiscard]] double number(const nets::Node& node) const;
  [[nodiscard]] Duration law(const nets::Node& node) const;
  [[nodiscard]] std::vector<double> c_moon(const nets::Node& node, size_t n) const;

  nets::Parameters parameters_;
  std::unordered_map<std::string, nets::Expr> definitions_;  ///< Of the parameters
};

}  // namespace petrisk::models
