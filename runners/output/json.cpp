#include <nlohmann/json.hpp>

#include "runners/output.h"

namespace petrisk::runners {
namespace {

using Json = nlohmann::ordered_json;

Json json_of(const Estimate& estimate) {
  return {{"mean", estimate.mean}, {"stderr", estimate.standard_error},
          {"low", estimate.low},   {"high", estimate.high},
          {"hits", estimate.hits}, {"interval", name_of(estimate.interval)}};
}

Json json_of(const FormulaResult& formula) {
  Json json{{"name", formula.name}};
  if (formula.value) json["value"] = *formula.value;
  if (formula.relative_error) json["relative_error"] = *formula.relative_error;
  if (!formula.verdict.empty()) json["verdict"] = formula.verdict;
  if (!formula.reason.empty()) json["reason"] = formula.reason;
  return json;
}

Json json_of(const Curve& curve, nets::SilScale sil) {
  Json json{{"time", curve.times}};
  for (const Estimate& value : curve.values) {
    json["mean"].push_back(value.mean);
    json["stderr"].push_back(value.standard_error);
    json["low"].push_back(value.low);
    json["high"].push_back(value.high);
  }
  json["peak"] = json_of(curve.values[curve.peak]);
  json["peak"]["time"] = curve.times[curve.peak];
  if (sil == nets::SilScale::Pfd) json["sil_shares"] = curve.band_shares;
  return json;
}

Json json_of(const Spread& spread) {
  Json json{{"parameter_sd", spread.parameter_deviation},
            {"noise_sd", spread.noise_deviation},
            {"quantiles", Json::array()},
            {"targets", Json::array()}};
  for (const Spread::Quantile& q : spread.quantiles) {
    json["quantiles"].push_back(
        {{"level", q.level}, {"value", q.value}, {"low", q.low}, {"high", q.high}});
  }
  for (const Spread::Chance& c : spread.chances) {
    json["targets"].push_back({{"target", c.target},
                               {"probability", c.probability},
                               {"low", c.low},
                               {"high", c.high},
                               {"undecided", c.undecided}});
  }
  return json;
}

Json json_of(const MeasureResult& measure) {
  const Estimate& estimate = measure.estimate;
  Json json = json_of(estimate);
  if (measure.accelerated) json["effective_hits"] = estimate.effective_hits;
  if (measure.sil != nets::SilScale::None) {
    json["sil"] = {{"band", sil_band(measure.sil, estimate.mean)},
                   {"worst", sil_band(measure.sil, estimate.high)},
                   {"best", sil_band(measure.sil, estimate.low)}};
  }
  if (measure.never) json["never"] = *measure.never;
  if (measure.difference) {
    json["difference"] = json_of(*measure.difference);
    json["difference"]["verdict"] = verdict_of(*measure.difference);
  }
  if (measure.exact) json["exact"] = *measure.exact;
  for (const FormulaResult& formula : measure.formulas)
    json["formulas"].push_back(json_of(formula));
  if (measure.curve) json["curve"] = json_of(*measure.curve, measure.sil);
  if (measure.spread) json["uncertainty"] = json_of(*measure.spread);
  return json;
}

Json json_of(const PointResult& point) {
  Json json{{"variant", point.label.variant.empty() ? Json() : Json(point.label.variant)},
            {"parameters", Json::object()},
            {"histories", point.histories},
            {"firings", point.firings}};
  for (const Setting& setting : point.label.parameters) {
    json["parameters"][setting.name] = setting.number ? Json(*setting.number) : Json(setting.text);
  }
  if (point.draws > 0) json["draws"] = point.draws;
  if (!point.kernel.empty()) json["kernel"] = point.kernel;
  json["measures"] = Json::object();
  for (const MeasureResult& measure : point.measures) {
    Json& own = json["measures"][measure.name] = json_of(measure);
    if (!point.kernel.empty()) own["method"] = measure.accelerated ? "splitting" : "plain";
  }
  return json;
}

}  // namespace

// The time taken is left out, so that equal runs print equal bytes.
std::string to_json(const Results& results) {
  Json json{{"format", 1},
            {"seed", results.seed},
            {"complete", results.complete},
            {"overrides", results.overrides},
            {"warnings", warnings_of(results)},
            {"points", Json::array()}};
  for (const PointResult& point : results.points) json["points"].push_back(json_of(point));
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace petrisk::runners
