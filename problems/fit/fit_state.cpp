#include "problems/fit/fit_state.hpp"

namespace pfsolve {

FitState::FitState(std::string_view job, const Training& training, const Options& options,
                   const FitOptions& how)
    : file_(how.checkpoint, options, training.data.team, [&](Fingerprint& print) {
        const SearchOptions& search = how.search;
        print.add(job).add(problem_json(training.problem).dump()).add(training.data);
        print.add(
            Json{search.radii, search.count, search.folds, search.metric, search.one_standard_error}
                .dump());
        if (search.varies_penalty()) print.add("penalties").add(Json(search.penalties).dump());
        for (const Fold& split : search.splits) print.add(Json{split.test, split.train}.dump());
        if (how.validation != nullptr) print.add(*how.validation);
      }) {
  file_.load([&](const Json& json) {
    curve = read_curve(json.at("curve"));
    fold = whole_number(json.at("fold"), "fold", 0, std::max<Index>(curve.folds, 1));
    place = whole_number(json.at("place"), "place", 0, std::ssize(curve.points));
    leader_place = whole_number(json.at("leader_place"), "leader_place", 0,
                                std::max<Index>(std::ssize(curve.points) - 1, 0));
    rounds = whole_number(json.at("rounds"), "rounds", 0, Index{1} << 60);
    tolerance = json.value("tolerance", 0.0);
    if (!json.at("leader").is_null()) leader = read_model(json["leader"]);
    if (!json.at("model").is_null()) model = read_model(json["model"]);
  });
}

void FitState::save() {
  file_.save([&] {
    Json json{{"curve", curve_json(curve)},   {"fold", fold},     {"place", place},
              {"leader_place", leader_place}, {"rounds", rounds}, {"tolerance", tolerance}};
    json["leader"] = leader ? model_json(*leader) : Json();
    json["model"] = model ? model_json(*model) : Json();
    return json;
  });
}

void FitState::save_if_due() {
  if (file_.due()) save();
}

// While the search runs, `model` is of some other radius than the chosen one. After it, that is the
// last fit's own, from a checkpoint.
const LinearModel* FitState::start_of_last_fit(const LinearModel* given) const {
  if ((curve.interrupted || curve.timed_out) && leader) return &*leader;
  if (model) return &*model;
  return given == nullptr && leader ? &*leader : given;
}

void FitState::follow(Fitter& fitter) {
  if (!file_.active()) return;
  fitter.checkpoint_due = [this] { return file_.due(); };
  fitter.on_checkpoint = [this](const LinearModel& so_far, std::int64_t rounds_so_far) {
    model = so_far;
    rounds = rounds_so_far;
    save();
  };
}

}  // namespace pfsolve
