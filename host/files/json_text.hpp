// JSON to print. This hides nlohmann/json, which is slow to compile.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace pdd::io::json {

/// A value that is already JSON text.
using Value = std::string;
using Members = std::vector<std::pair<std::string, Value>>;

/// Bytes that are not UTF-8 are replaced.
Value string(std::string_view text);
/// null for NaN and infinity, which JSON lacks.
Value number(double value);
Value list(const std::vector<Value>& values);
Value object(const Members& members);

}  // namespace pdd::io::json
