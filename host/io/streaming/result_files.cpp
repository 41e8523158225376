#include "host/io/streaming/result_files.hpp"

#include <algorithm>
#include <cmath>

#include "host/core/message.hpp"
#include "host/core/option_fields.hpp"
#include "host/core/views.hpp"
#include "host/files/csv.hpp"
#include "host/files/json_text.hpp"
#include "pdd/version.hpp"

namespace pdd::io {
namespace {

// The objective, and then whatever else is one real number for each instance.
std::vector<std::string> number_columns(const ResultChunk& chunk) {
  std::vector<std::string> columns{"objective"};
  for (const auto& [name, array] : chunk) {
    const bool is_scalar = array.shape().rank() == 1 && !detail::is_complex(array.type());
    if (is_scalar && name != "objective" && name != "status") columns.push_back(name);
  }
  return columns;
}

std::string table_rows(const ResultChunk& chunk, Index first) {
  const std::vector<std::string> columns = number_columns(chunk);
  std::vector<std::string> cells{"instance", "status"};
  cells.insert(cells.end(), columns.begin(), columns.end());
  std::string rows = first == 0 ? csv_row(cells) : "";

  const auto statuses = chunk.at("status").values<std::int32_t>();
  std::vector<View> views;
  views.reserve(columns.size());
  for (const std::string& name : columns) views.push_back(chunk.at(name).view());
  for (Index i = 0; i < std::ssize(statuses); ++i) {
    cells = {detail::text(first + i), detail::text(to_string(static_cast<Status>(statuses[i])))};
    for (const View& column : views) {
      const double number = detail::entry_of(column, i).real();
      if (column.type == ElementType::int32) {
        cells.push_back(detail::text(static_cast<Index>(number)));
      } else {
        cells.push_back(std::isnan(number) ? "NaN" : detail::text(number));
      }
    }
    rows += csv_row(cells);
  }
  return rows;
}

// Those that are set.
std::string options_as_json(const Options& options) {
  json::Members members;
  for (const detail::OptionField& field : detail::option_fields()) {
    std::string value = field.get(options);
    if (value.empty()) continue;
    if (field.kind == detail::OptionField::Kind::choice) value = json::string(value);
    if (field.kind == detail::OptionField::Kind::integers) value = json::list({value});
    members.emplace_back(field.name, value);
  }
  return json::object(members);
}

std::string names_as_json(std::vector<std::string> names) {
  for (std::string& name : names) name = json::string(name);
  return json::list(names);
}

}  // namespace

ResultFiles::ResultFiles(const std::vector<std::string>& paths, Index instances, bool mat73) {
  for (const std::string& path : paths) {
    const std::string extension = extension_of(path);
    if (extension == ".csv") {
      tables_.emplace_back(path);
    } else if (extension == ".npz" || extension == ".mat" || extension == ".h5" || extension == ".hdf5") {
      writers_.emplace_back(path, instances, mat73);
    } else {
      detail::misuse("cannot write ", path,
                     ": the name of a result file must end in .npz, .mat, .h5 or .csv");
    }
  }
}

void ResultFiles::append(const ResultChunk& chunk) {
  std::map<std::string, View> views;
  for (const auto& [name, array] : chunk) views[name] = array.view();
  for (ArrayWriter& writer : writers_) writer.append(views);
  for (AtomicFile& table : tables_) table.append(table_rows(chunk, written_));
  written_ += chunk.at("status").shape()[0];
}

void ResultFiles::commit(const Problem& problem, const Options& options, const detail::WrittenNames& names) {
  for (ArrayWriter& writer : writers_) {
    writer.put("format_version", View(&result_format_version, {}));
    writer.put_text("pdd_version", std::string(version()));
    writer.put_text("problem", problem.name);
    writer.put_text("options", options_as_json(options));
    if (names.constraints) writer.put_text("constraint_names", names_as_json(*names.constraints));
    if (names.blocks) writer.put_text("block_names", names_as_json(*names.blocks));
    writer.commit();
  }
  for (AtomicFile& table : tables_) table.commit();
}

std::vector<std::string> ResultFiles::caveats() const {
  std::vector<std::string> found;
  std::ranges::transform(writers_, std::back_inserter(found), &ArrayWriter::caveat);
  std::erase(found, "");
  return found;
}

}  // namespace pdd::io
