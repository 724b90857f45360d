#include "pfsolve/problems/model/model_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pfsolve/problems/data/atomic_file.hpp"
#include "pfsolve/problems/data/data_error.hpp"
#include "problems/data/byte_source.hpp"
#include "problems/model/json.hpp"
#include "problems/model/spec_fields.hpp"

namespace pfsolve {
namespace {

constexpr int kFormatVersion = 1;
constexpr int kDeepestNesting = 16;

void expect(bool condition, std::string_view fault) {
  if (!condition) throw std::invalid_argument(std::string(fault));
}

template <class Value>
void get(const Json& json, const char* key, std::optional<Value>& value) {
  if (json.contains(key) && !json[key].is_null()) value = json[key].get<Value>();
}

template <class Value>
void get(const Json& json, const char* key, std::vector<Value>& values) {
  if (json.contains(key)) json[key].get_to(values);
}

template <class Spec>
Json spec_json(const Spec& spec) {
  Json json{{"name", spec.name}};
  for_each_field(spec, [&](const char* name, const auto& field) {
    if (is_given(field)) json[name] = or_null(field);
  });
  return json;
}

template <class Spec>
void read_spec(const Json& json, Spec& spec) {
  json.at("name").get_to(spec.name);
  for_each_field(spec, [&](const char* name, auto& field) { get(json, name, field); });
}

/// JSON's own conversion would take 1.5 for 1.
Index whole_number(const Json& json, const char* what, Index least, Index most) {
  if (json.is_number_integer() && json.get<Index>() >= least && json.get<Index>() <= most) {
    return json.get<Index>();
  }
  throw std::invalid_argument(
      fmt::format("{} is not a whole number from {} to {}", what, least, most));
}

Json problem_json(const Problem& problem) {
  return {{"loss", spec_json(problem.loss)},
          {"set", spec_json(problem.set)},
          {"intercept", problem.intercept}};
}

Problem read_problem(const Json& json) {
  Problem problem;
  read_spec(json.at("loss"), problem.loss);
  read_spec(json.at("set"), problem.set);
  json.at("intercept").get_to(problem.intercept);
  return problem;
}

Coefficients read_coefficients(const Json& json, const LinearModel& model) {
  Coefficients coef;
  json.at("value").get_to(coef.value);
  for (const Json& entry : json.at("index")) {
    const Index base = model.index_base;
    const Index index = whole_number(entry, "an index", base, base + model.features - 1) - base;
    expect(coef.index.empty() || index > coef.index.back(), "the indices do not ascend");
    coef.index.push_back(index);
  }
  expect(coef.index.size() == coef.value.size(), "index and value differ in length");
  return coef;
}

LinearModel read_model(const Json& json) {
  LinearModel model;
  expect(json.at("type") == "linear", "its type is not 'linear'");
  model.problem = read_problem(json.at("problem"));
  model.features = whole_number(json.at("features"), "features", 1, Index{1} << 31);
  model.index_base = static_cast<int>(whole_number(json.at("index_base"), "index_base", 0, 1));
  json.at("classes").get_to(model.classes);
  json.at("intercept").get_to(model.intercept);
  for (const Json& output : json.at("coef")) model.coef.push_back(read_coefficients(output, model));
  json.at("status").get_to(model.status);
  get(json, "objective", model.objective);
  get(json, "gap", model.gap);

  const auto& classes = model.classes;
  const std::size_t outputs = model.coef.size();
  expect(outputs == 1 ? classes.empty() || classes.size() == 2
                      : outputs > 1 && outputs == classes.size(),
         "the number of outputs does not suit the classes");
  expect(model.intercept.size() == model.coef.size(), "intercept and coef differ in length");
  expect(std::adjacent_find(classes.begin(), classes.end(), std::greater_equal()) == classes.end(),
         "the classes do not ascend");
  return model;
}

Json parse_file(const std::filesystem::path& path) {
  const auto source = open_text(path);
  expect(source->peek(4096).find('{') != std::string_view::npos, "it is not a JSON object");
  std::string text;
  std::string block(1 << 16, '\0');
  while (const std::size_t count = source->read(block.data(), block.size())) {
    text.append(block, 0, count);
  }
  return Json::parse(text, [](int depth, Json::parse_event_t, Json&) {
    expect(depth <= kDeepestNesting, "it is nested too deeply");
    return true;
  });
}

}  // namespace

void save_model(const LinearModel& model, const std::filesystem::path& path) {
  Json coef = Json::array();
  for (Coefficients output : model.coef) {
    for (Index& index : output.index) index += model.index_base;
    coef.push_back({{"index", output.index}, {"value", output.value}});
  }
  Json json{{"format_version", kFormatVersion},
            {"type", "linear"},
            {"problem", problem_json(model.problem)},
            {"status", model.status},
            {"objective", or_null(model.objective)},
            {"gap", or_null(model.gap)},
            {"features", model.features},
            {"index_base", model.index_base},
            {"classes", model.classes},
            {"intercept", model.intercept}};
  json["coef"] = std::move(coef);
  write_atomically(path, json.dump() + '\n');
}

LinearModel load_model(const std::filesystem::path& path) {
  const auto damaged = [&](std::string_view fault) {
    return DataError(
        fmt::format("{}: not a pfsolve model, or a damaged one: {}", display_name(path), fault));
  };
  try {
    const Json json = parse_file(path);
    const Index version = whole_number(json.at("format_version"), "format_version", 1, 1 << 30);
    if (version > kFormatVersion) {
      throw DataError(
          fmt::format("{}: the model has format version {}, which is newer than the {} "
                      "that this pfsolve reads; upgrade pfsolve",
                      display_name(path), version, kFormatVersion));
    }
    return read_model(json);
  } catch (const Json::parse_error& error) {
    throw damaged(fmt::format("the JSON is cut short or invalid at byte {}", error.byte));
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw damaged(message.substr(message.find(' ') + 1));  // without the library's error code
  } catch (const std::invalid_argument& error) {
    throw damaged(error.what());
  }
}

}  // namespace pfsolve
