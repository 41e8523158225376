#include "pdd/problems.hpp"

#include <fmt/format.h>

#include "host/cli/commands.hpp"
#include "host/core/message.hpp"
#include "host/files/json_text.hpp"

namespace pdd::cli {
namespace {

io::json::Value strings(const std::vector<std::string>& words) {
  std::vector<io::json::Value> values;
  values.reserve(words.size());
  for (const std::string& word : words) values.push_back(io::json::string(word));
  return io::json::list(values);
}

io::json::Value as_json(const Problem& problem) {
  std::vector<io::json::Value> inputs;
  inputs.reserve(problem.parameters.size());
  for (const Parameter& input : problem.parameters) {
    inputs.push_back(io::json::object({{"name", io::json::string(input.name)},
                                       {"axes", strings(input.axes)},
                                       {"required", input.required ? "true" : "false"},
                                       {"help", io::json::string(input.help)}}));
  }
  return io::json::object({{"name", io::json::string(problem.name)},
                           {"summary", io::json::string(problem.summary)},
                           {"objective", io::json::string(problem.objective)},
                           {"inputs", io::json::list(inputs)}});
}

void print(const Problem& problem) {
  fmt::print("{}: {}\n", problem.name, problem.summary);
  for (const Parameter& input : problem.parameters) {
    const std::string name =
        input.axes.empty() ? input.name : fmt::format("{} ({})", input.name, detail::join(input.axes));
    fmt::print("  {} {:<27} {}\n", input.required ? '*' : ' ', name, input.help);
  }
  fmt::print("    {:<27} {}\n\n", "objective", problem.objective);
}

}  // namespace

int run_problems(const Arguments& arguments) {
  std::vector<std::string> names;
  bool wants_json = false;
  Flags flags("pdd problems", "Lists the built-in problems with their inputs and units.");
  flags.positionals("PROBLEM", "Only these problems", names);
  flags.toggle("--json", "Print a JSON list", wants_json);
  flags.parse(arguments);

  std::vector<Problem> chosen;
  if (names.empty()) chosen.assign(problems().begin(), problems().end());
  for (const std::string& name : names) chosen.push_back(problem(name));
  std::vector<io::json::Value> entries;
  for (const Problem& each : chosen) {
    if (wants_json) {
      entries.push_back(as_json(each));
    } else {
      print(each);
    }
  }
  fmt::print("{}\n", wants_json
                         ? io::json::list(entries)
                         : "* is required. `pdd solve PROBLEM --help` gives the mathematics and all flags.");
  return exit_status::success;
}

}  // namespace pdd::cli
