#include "pfsolve/problems/model/model_file.hpp"
#include "problems/completion/completion_json.hpp"
#include "problems/io/descriptor.hpp"
#include "problems/model/model_json.hpp"

namespace pfsolve {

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
