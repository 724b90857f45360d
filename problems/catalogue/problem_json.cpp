#include "problems/catalogue/problem_json.hpp"

#include "problems/catalogue/parameters.hpp"

namespace pfsolve {
namespace {

template <class Spec>
Json spec_json(const Spec& spec) {
  Json json{{"name", spec.name}};
  for_each_parameter(spec, [&](const auto& parameter, const auto& field) {
    if (is_given(field)) json[std::string(parameter.name)] = or_null(field);
  });
  return json;
}

void check_whole(const Json& json, const char* what) {
  if (!json.is_array()) {
    whole_number(json, what, std::numeric_limits<Index>::min(), std::numeric_limits<Index>::max());
    return;
  }
  for (const Json& part : json) check_whole(part, what);
}

template <class Spec>
void read_spec(const Json& json, Spec& spec) {
  json.at("name").get_to(spec.name);
  for_each_parameter(spec, [&]<class Field>(const auto& parameter, Field& field) {
    const std::string name(parameter.name);
    constexpr bool kWhole =
        std::is_same_v<Field, std::optional<Index>> || std::is_same_v<Field, Groups>;
    if (kWhole && json.contains(name) && !json[name].is_null())
      check_whole(json[name], name.c_str());
    get(json, name.c_str(), field);
  });
}

}  // namespace

Json problem_json(const Problem& problem) {
  Json json{{"loss", spec_json(problem.loss)},
            {"set", spec_json(problem.set)},
            {"intercept", problem.intercept}};
  if (!problem.free.empty()) json["free"] = problem.free;
  if (problem.standardize) json["standardize"] = true;
  if (problem.class_weights.balanced) json["class_weights"] = "balanced";
  if (!problem.class_weights.factors.empty()) json["class_weights"] = problem.class_weights.factors;
  return json;
}

Problem read_problem(const Json& json) {
  Problem problem;
  read_spec(json.at("loss"), problem.loss);
  read_spec(json.at("set"), problem.set);
  json.at("intercept").get_to(problem.intercept);
  check_whole(json.value("free", Json::array()), "free");
  get(json, "free", problem.free);
  problem.standardize = json.value("standardize", false);
  problem.class_weights.balanced = json.value("class_weights", Json()) == "balanced";
  if (!problem.class_weights.balanced) get(json, "class_weights", problem.class_weights.factors);
  return problem;
}

}  // namespace pfsolve
