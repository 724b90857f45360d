#pragma once

#include <nlohmann/json.hpp>
#include <optional>

namespace pfsolve {

using Json = nlohmann::ordered_json;

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json(nullptr);
}

template <class Value>
Json or_null(const std::vector<Value>& values) {
  return values.empty() ? Json(nullptr) : Json(values);
}

}  // namespace pfsolve
