#include "pfsolve/problems/model/model_file.hpp"

#include <algorithm>

#include "pfsolve/problems/data/atomic_file.hpp"
#include "problems/data/descriptor.hpp"
#include "problems/model/model_json.hpp"
#include "problems/model/spec_fields.hpp"

namespace pfsolve {
namespace {

template <class Spec>
Json spec_json(const Spec& spec) {
  Json json{{"name", spec.name}};
  for_each_field(spec, [&](const char* name, const auto& field) {
    if (is_given(field)) json[name] = or_null(field);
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
  for (const char* name : {"k", "groups"}) {
    if (json.contains(name) && !json[name].is_null()) check_whole(json[name], name);
  }
  for_each_field(spec, [&](const char* name, auto& field) { get(json, name, field); });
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

void check_shape(const LinearModel& model) {
  const auto& classes = model.classes;
  const Task task = make_loss(model.problem.loss)->task();
  const bool single = task == Task::regression ||
                      (task == Task::binary && classes.size() == 2 && !model.multilabel);
  expect(task == Task::regression ? classes.empty() : classes.size() >= (model.multilabel ? 1 : 2),
         "the classes do not suit the loss");
  expect(model.coef.size() == (single ? 1 : classes.size()) &&
             (task == Task::binary || !model.multilabel),
         "the number of outputs does not suit the classes");
  expect(model.intercept.size() == model.coef.size(), "intercept and coef differ in length");
  expect(std::adjacent_find(classes.begin(), classes.end(), std::greater_equal()) == classes.end(),
         "the classes do not ascend");
  expect(model.class_names.empty() || model.class_names.size() == classes.size(),
         "classes and class_names differ in length");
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

Json model_json(const LinearModel& model) {
  Json coef = Json::array();
  for (Coefficients output : model.coef) {
    for (Index& index : output.index) index += model.index_base;
    coef.push_back({{"index", output.index}, {"value", output.value}});
  }
  Json json = document_header("linear");
  json.update({{"problem", problem_json(model.problem)},
               {"status", model.status},
               {"objective", or_null(model.objective)},
               {"gap", or_null(model.gap)},
               {"features", model.features},
               {"index_base", model.index_base},
               {"classes", model.classes},
               {"multilabel", model.multilabel},
               {"intercept", model.intercept}});
  if (!model.class_names.empty()) json["class_names"] = model.class_names;
  json["coef"] = std::move(coef);
  return json;
}

LinearModel read_model(const Json& json) {
  LinearModel model;
  model.problem = read_problem(json.at("problem"));
  model.features = whole_number(json.at("features"), "features", 1, Index{1} << 31);
  model.index_base = static_cast<int>(whole_number(json.at("index_base"), "index_base", 0, 1));
  json.at("classes").get_to(model.classes);
  get(json, "class_names", model.class_names);
  json.at("multilabel").get_to(model.multilabel);
  json.at("intercept").get_to(model.intercept);
  for (const Json& output : json.at("coef")) model.coef.push_back(read_coefficients(output, model));
  json.at("status").get_to(model.status);
  get(json, "objective", model.objective);
  get(json, "gap", model.gap);
  check_shape(model);
  return model;
}

void save_model(const LinearModel& model, const std::filesystem::path& path) {
  write_atomically(path, model_json(model).dump() + '\n');
}

LinearModel load_model(const std::filesystem::path& path) {
  LinearModel model;
  read_document(document_text(path), display_name(path), "linear",
                [&](const Json& json) { model = read_model(json); });
  return model;
}

AnyModel load_any_model(const std::filesystem::path& path) {
  AnyModel model;
  read_document(document_text(path), display_name(path), "", [&](const Json& json) {
    if (json.at("type") == "completion") {
      model = read_completion_model(json);
    } else {
      expect(json.at("type") == "linear", "its type is neither 'linear' nor 'completion'");
      model = read_model(json);
    }
  });
  return model;
}

}  // namespace pfsolve
