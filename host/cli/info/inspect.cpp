#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/cli/commands.hpp"
#include "host/core/message.hpp"
#include "host/files/atomic_file.hpp"
#include "host/files/json_text.hpp"
#include "host/io/arrays/stored_array.hpp"
#include "host/model/file/model_file.hpp"
#include "host/model/model_data.hpp"

namespace pdd::cli {
namespace {

using Row = std::array<std::string, 4>;

io::json::Value lengths_as_json(std::span<const Index> shape) {
  std::vector<io::json::Value> lengths;
  lengths.reserve(shape.size());
  for (const Index length : shape) lengths.push_back(detail::text(length));
  return io::json::list(lengths);
}

io::json::Members declaration_as_json(const std::string& name, const Expr& a) {
  return {{"name", io::json::string(name)},
          {"shape", lengths_as_json({a.shape().begin(), a.shape().end()})},
          {"type", io::json::string(a.is_complex() ? "complex" : "real")}};
}

io::json::Value model_as_json(const Model& model) {
  const detail::ModelData& data = *detail::Access::data(model);
  std::vector<io::json::Value> inputs, results;
  for (const auto& [leaf, fallback] : data.inputs) {
    io::json::Members members = declaration_as_json(detail::node(leaf).name, leaf);
    members.emplace_back("default", fallback ? io::json::number(*fallback) : "null");
    inputs.push_back(io::json::object(members));
  }
  for (const detail::VariableData& variable : data.variables) {
    if (!variable.warm_start)
      results.push_back(
          io::json::object(declaration_as_json(detail::node(variable.leaf).name, variable.leaf)));
  }
  for (const auto& [name, value] : data.outputs)
    results.push_back(io::json::object(declaration_as_json(name, value)));
  return io::json::object({{"inputs", io::json::list(inputs)},
                           {"results", io::json::list(results)},
                           {"text", io::json::string(to_string(model))}});
}

io::json::Value as_json(io::StoredArray& array) {
  io::json::Members members{{"name", io::json::string(array.name)},
                            {"shape", lengths_as_json(array.shape)},
                            {"type", io::json::string(array.type)},
                            {"mean_power", io::json::number(array.mean_power().value_or(NAN))}};
  if (!array.note.empty()) members.emplace_back("note", io::json::string(array.note));
  return io::json::object(members);
}

// A file's names and texts may hold anything, terminal escapes included.
std::string printable(std::string text) {
  std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' ' || letter == 127; }, ' ');
  return text;
}

std::string text_of(io::StoredArray& array) {
  try {
    return detail::message("\"", array.read_text(), "\"");
  } catch (const UsageError&) {
    return {};  // several texts, which need not be shown
  }
}

Row as_row(io::StoredArray& array) {
  std::string last = array.content == io::StoredArray::Content::text ? text_of(array) : "";
  if (const std::optional<double> power = array.mean_power()) {
    last = fmt::format("{:.6g}", *power);
    if (*power > 0 && std::isfinite(*power)) last += fmt::format(" ({:.1f} dB)", 10 * std::log10(*power));
    if (array.content == io::StoredArray::Content::real && io::count_of(array.shape) == 1) {
      last += fmt::format("; the value is {:.6g}", array.read_flat().values<double>()[0]);
    }
  }
  if (!array.note.empty()) last += detail::message(last.empty() ? "" : "; ", array.note);
  return {printable(array.name), io::to_string(array.shape), printable(array.type), printable(last)};
}

void print_table(const io::StoredArrays& arrays) {
  std::vector<Row> rows{{"name", "shape", "type", "mean power"}};
  for (const auto& array : arrays) rows.push_back(as_row(*array));
  std::array<std::size_t, 3> widths{};
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < widths.size(); ++i) widths.at(i) = std::max(widths.at(i), row.at(i).size());
  }
  for (Row& row : rows) {
    for (std::size_t i = 0; i < widths.size(); ++i) row.at(i).resize(widths.at(i) + 2, ' ');
    fmt::print("{}{}{}{}\n", row[0], row[1], row[2], row[3]);
  }
}

}  // namespace

int run_inspect(const Arguments& arguments) {
  std::vector<std::string> files;
  bool wants_json = false;
  Flags flags("pdd inspect",
              "Lists a file's arrays with their shape, type and mean power, the mean of |x|^2,\nor prints a "
              "saved model.");
  flags.positionals("FILE", "A .npy, .npz, .mat, .h5, CSV or text file, or a .pdd model", files);
  flags.toggle("--json",
               "Print a JSON list of objects with name, shape, type and mean_power, or for a model an object "
               "with its inputs, results and text",
               wants_json);
  flags.parse(arguments);
  if (files.size() != 1) detail::misuse("name one file to inspect. See pdd inspect --help");

  if (io::extension_of(files[0]) == ".pdd" || detail::is_model_file(files[0])) {
    const Model model = Model::load(files[0]);
    fmt::print("{}", wants_json ? model_as_json(model) + "\n" : to_string(model));
    return exit_status::success;
  }
  const io::StoredArrays arrays = io::open_arrays(files[0]);
  if (!wants_json) {
    print_table(arrays);
    return exit_status::success;
  }
  std::vector<io::json::Value> entries;
  for (const auto& array : arrays) entries.push_back(as_json(*array));
  fmt::print("{}\n", io::json::list(entries));
  return exit_status::success;
}

}  // namespace pdd::cli
