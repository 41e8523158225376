#include "host/files/json_text.hpp"

#include <nlohmann/json.hpp>

#include "host/core/message.hpp"

namespace pdd::io::json {

Value string(std::string_view text) {
  return nlohmann::ordered_json(text).dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

Value number(double value) { return nlohmann::ordered_json(value).dump(); }

Value list(const std::vector<Value>& values) { return detail::message("[", detail::join(values), "]"); }

Value object(const Members& members) {
  std::vector<std::string> pairs;
  for (const auto& [name, value] : members) pairs.push_back(detail::message(string(name), ": ", value));
  return detail::message("{", detail::join(pairs), "}");
}

}  // namespace pdd::io::json
