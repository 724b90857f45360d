#include <unordered_set>

#include "pfsolve/problems/data/atomic_file.hpp"
#include "pfsolve/problems/model/model_file.hpp"
#include "problems/model/model_json.hpp"

namespace pfsolve {
namespace {

Json side_json(const CompletionModel::Side& side) {
  Json json{{"ids", side.ids}, {"biases", side.biases}};
  json["factors"] = side.factors;
  return json;
}

CompletionModel::Side read_side(const Json& json, std::size_t rank) {
  CompletionModel::Side side;
  json.at("ids").get_to(side.ids);
  json.at("biases").get_to(side.biases);
  json.at("factors").get_to(side.factors);
  expect(side.biases.size() == side.ids.size() && side.factors.size() == side.ids.size() * rank,
         "ids, biases and factors differ in length");
  expect(std::unordered_set<std::string_view>(side.ids.begin(), side.ids.end()).size() ==
             side.ids.size(),
         "an id is repeated");
  return side;
}

}  // namespace

Json model_json(const CompletionModel& model) {
  Json json = document_header("completion");
  // The large fields are filled last, because an ordered object copies them as it grows.
  json.update({{"radius", model.radius},
               {"status", model.status},
               {"objective", or_null(model.objective)},
               {"gap", or_null(model.gap)},
               {"gap_failure_chance", model.gap_failure_chance},
               {"header", model.header},
               {"mean", model.mean},
               {"singular_values", model.singular_values},
               {"users", nullptr},
               {"items", nullptr}});
  json["users"] = side_json(model.users);
  json["items"] = side_json(model.items);
  return json;
}

CompletionModel read_completion_model(const Json& json) {
  CompletionModel model;
  json.at("radius").get_to(model.radius);
  json.at("status").get_to(model.status);
  get(json, "objective", model.objective);
  get(json, "gap", model.gap);
  json.at("gap_failure_chance").get_to(model.gap_failure_chance);
  json.at("header").get_to(model.header);
  json.at("mean").get_to(model.mean);
  json.at("singular_values").get_to(model.singular_values);
  model.users = read_side(json.at("users"), model.singular_values.size());
  model.items = read_side(json.at("items"), model.singular_values.size());
  return model;
}

void save_model(const CompletionModel& model, const std::filesystem::path& path) {
  write_atomically(path, model_json(model).dump() + '\n');
}

}  // namespace pfsolve
