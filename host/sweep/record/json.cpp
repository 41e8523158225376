#include "host/sweep/record/json.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <nlohmann/json.hpp>

#include "host/core/message.hpp"
#include "host/core/option_fields.hpp"
#include "host/sweep/names.hpp"

namespace pdd::detail::sweeps {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* format_name = "pdd sweep";
/// Raise it when the layout, the draws or the meaning of a tally changes, and go on reading the earlier ones.
constexpr int state_version = 2;
/// A table only gains keys.
constexpr int table_version = 1;

/// A number where the text is one, so that readers need not parse again.
Json typed(const std::string& text) {
  const Json number = Json::parse(text, nullptr, false);
  return number.is_number() ? number : Json(text);
}

Json row_as_json(const Table& table, const TableRow& row, bool for_figures) {
  Json object;
  for (const std::string& axis : table.axes) object[axis] = row.statistics.point.at(axis);
  object["method"] = row.statistics.method;
  for (const Column& column : statistics_columns(row.statistics)) {
    std::visit([&](auto value) { object[column.name] = value; }, column.value);
  }
  object["measure"] = row.statistics.measure;
  if (!for_figures) return object;
  for (const auto& [name, words] : label_cells(table, row)) object[name] = words;
  object["quantiles"] = row.quantiles;
  return object;
}

Json document_of(const Run& run, bool for_figures) {
  Json document{{"format", format_name}, {"format_version", table_version}};
  document["version"] = run.identity.at("version");
  document["seed"] = run.ledger.trials.seed;
  document["command"] = run.command;
  for (const auto& [name, text] : run.identity) document["options"][name] = typed(text);
  const Table table = table_of(run, for_figures);
  for (const TableRow& row : table.rows) document["rows"].push_back(row_as_json(table, row, for_figures));
  return document;
}

Json read_document(const std::filesystem::path& path, const char* kind) {
  std::ifstream file(path);
  if (!file || is_directory(path))
    misuse("cannot read ", path.string(), ": ", std::strerror(file ? EISDIR : errno));
  const std::string text(std::istreambuf_iterator<char>(file), {});  // one kind of parser to compile
  Json document = Json::parse(text, nullptr, false);
  if (!document.contains("format") || document["format"] != format_name) {
    misuse(path.string(), " is not a ", kind, " of pdd sweep, or it is damaged");
  }
  if (const Json found = document.value("format_version", Json()); found != 1 && found != state_version) {
    misuse(path.string(), " has format version ", found.dump(), ", and this pdd reads up to version ",
           state_version);
  }
  return document;
}

Json tally_as_json(const Tally& tally) {
  Json bins = Json::array();
  for (const Histogram::Bin& bin : tally.histogram.bins())
    bins.push_back({bin.least, bin.greatest, bin.count});
  return {{"status_counts", tally.status_counts},
          {"sum", tally.sum.parts()},
          {"squares", tally.squares.parts()},
          {"dropped_bits", tally.histogram.dropped_bits()},
          {"bins", std::move(bins)}};
}

Tally tally_from(const Json& object) {
  Tally tally;
  object.at("status_counts").get_to(tally.status_counts);
  tally.sum = ExactSum(object.at("sum").get<std::vector<double>>());
  tally.squares = ExactSum(object.at("squares").get<std::vector<double>>());
  std::vector<Histogram::Bin> bins;
  for (const Json& bin : object.at("bins")) bins.push_back({bin.at(0), bin.at(1), bin.at(2)});
  tally.histogram = Histogram(object.at("dropped_bits"), std::move(bins));
  return tally;
}

bool is_consistent(const Run& run) {
  const auto fits = [&](const std::vector<Tally>& point) {
    return !point.empty() && point.size() == run.series.size() &&
           std::ranges::all_of(point, [&](const Tally& tally) {
             return std::ranges::min(tally.status_counts) >= 0 && tally.counted() <= tally.trials() &&
                    tally.trials() == point[0].trials() && tally.trials() <= run.ledger.trials.count;
           });
  };
  const Shard shard = run.shard.value_or(Shard{});
  const auto has = [&](const char* name) { return run.identity.contains(name); };
  return run.ledger.tallies.size() == points_of(run.grid).size() &&
         std::ranges::all_of(run.ledger.tallies, fits) && shard.count >= 1 && shard.number >= 0 &&
         shard.number <= shard.count &&
         std::ranges::all_of(std::array{"version", "problem", "seed", "measure", "unconverged"}, has);
}

Run run_from(const Json& document) {
  const Json& state = document.at("state");
  Run run;
  state.at("identity").get_to(run.identity);
  run.command = document.at("command");
  if (state.contains("shard")) run.shard = Shard{state["shard"].at(0), state["shard"].at(1)};
  run.keeps_trials = state.at("keeps_trials");
  for (const Json& axis : state.at("grid")) {
    run.grid.push_back({axis.at("name"), axis.at("values").get<std::vector<double>>()});
  }
  // Version 1 had one measure, and only the usual labels.
  for (const Json& method : state.at("methods")) {
    run.series.push_back({method, state.contains("measures")
                                      ? state["measures"].at(run.series.size()).get<std::string>()
                                      : run.identity.at("measure")});
  }
  if (state.contains("labels")) state["labels"].get_to(run.labels);
  run.ledger.trials = {document.at("seed"), state.at("first_trial"), state.at("trials")};
  for (const Json& point : state.at("tallies")) {
    std::ranges::transform(point, std::back_inserter(run.ledger.tallies.emplace_back()), tally_from);
  }
  if (!is_consistent(run)) misuse("its counts do not agree");
  // An option that is newer than the file had its default.
  for (const OptionField& field : option_fields()) {
    if (const std::string usual = field.get({}); !usual.empty() && decides_table(field.name))
      run.identity.try_emplace(field.name, usual);
  }
  return run;
}

std::string dump(const Json& document, int indent) {
  return document.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace

std::string table_as_json(const Run& run, const std::string& title) {
  Json table = document_of(run, true);
  if (!title.empty()) table["title"] = title;
  return dump(table, 2);
}

std::string state_as_json(const Run& run) {
  Json state{{"identity", run.identity},
             {"keeps_trials", run.keeps_trials},
             {"grid", Json::array()},
             {"labels", run.labels},
             {"first_trial", run.ledger.trials.first},
             {"trials", run.ledger.trials.count}};
  if (run.shard) state["shard"] = {run.shard->number, run.shard->count};
  for (const Sweep::Axis& axis : run.grid)
    state["grid"].push_back({{"name", axis.name}, {"values", axis.values}});
  for (const Series& series : run.series) {
    state["methods"].push_back(series.method);
    state["measures"].push_back(series.measure);
  }
  for (const std::vector<Tally>& point : run.ledger.tallies) {
    Json& tallies = state["tallies"].emplace_back();
    for (const Tally& tally : point) tallies.push_back(tally_as_json(tally));
  }
  Json document = document_of(run, false);
  document["format_version"] = state_version;
  document["state"] = std::move(state);
  return dump(document, -1);
}

Run read_state(const std::filesystem::path& path) {
  const std::string name = path.string();
  const Json document = read_document(path, "checkpoint or shard");
  if (!document.contains("state")) misuse(name, " is a finished table, not a checkpoint or shard");
  try {
    return run_from(document);
  } catch (const std::exception& error) {
    misuse(name, " is damaged: ", error.what());
  }
}

std::vector<NamedCells> read_json_rows(const std::filesystem::path& path) {
  Json document = read_document(path, "table");
  if (document.contains("state")) document = document_of(read_state(path), true);
  const auto cell = [](const Json& value) {
    return value.is_string() ? value.get<std::string>() : value.is_null() ? "" : value.dump();
  };
  std::vector<NamedCells> rows;
  for (const Json& object : document["rows"]) {
    NamedCells& row = rows.emplace_back();
    for (const auto& item : object.items()) row.emplace_back(item.key(), cell(item.value()));
    row.emplace_back("command", cell(document["command"]));
    row.emplace_back("title", cell(document["title"]));
    if (document["options"].contains("measure"))
      row.emplace_back("measure", cell(document["options"]["measure"]));
  }
  return rows;
}

}  // namespace pdd::detail::sweeps
