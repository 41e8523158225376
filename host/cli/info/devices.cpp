// pdd devices
#include "pdd/devices.hpp"

#include <fmt/format.h>

#include "host/backend/backend.hpp"
#include "host/cli/commands.hpp"
#include "host/files/json_text.hpp"
#include "pdd/error.hpp"

namespace pdd::cli {
namespace {

void print_json(const std::string& cpu, const std::vector<CudaDevice>& devices, const std::string& obstacle) {
  std::vector<std::string> listed;
  listed.reserve(devices.size());
  for (const CudaDevice& device : devices) {
    listed.push_back(io::json::object({{"number", std::to_string(device.number)},
                                       {"name", io::json::string(device.name)},
                                       {"architecture", std::to_string(device.architecture)},
                                       {"multiprocessors", std::to_string(device.multiprocessors)},
                                       {"memory_bytes", std::to_string(device.memory_bytes)},
                                       {"obstacle", io::json::string(device.obstacle)}}));
  }
  fmt::print("{}\n", io::json::object({{"cpu", io::json::string(cpu)},
                                       {"cuda", io::json::list(listed)},
                                       {"cuda_obstacle", io::json::string(obstacle)}}));
}

}  // namespace

int run_devices(const Arguments& arguments) {
  bool as_json = false;
  Flags flags("pdd devices", "List the processor and the CUDA devices that pdd can use");
  flags.toggle("--json", "Print one JSON object", as_json);
  flags.parse(arguments);

  const std::string cpu = detail::open_cpu({})->description();
  std::vector<CudaDevice> devices;
  std::string obstacle;
  try {
    devices = cuda_devices();
  } catch (const DeviceError& error) {
    obstacle = error.what();
  }
  if (as_json) {
    print_json(cpu, devices, obstacle);
    return exit_status::success;
  }
  fmt::print("{}\n", cpu);
  if (devices.empty()) fmt::print("no CUDA device: {}\n", obstacle);
  for (const CudaDevice& device : devices) {
    fmt::print("CUDA device {}: {}, sm_{}, {} multiprocessors, {:.1f} GiB\n", device.number, device.name,
               device.architecture, device.multiprocessors,
               static_cast<double>(device.memory_bytes) * 0x1p-30);
    if (!device.obstacle.empty()) fmt::print("  cannot be used: {}\n", device.obstacle);
  }
  return exit_status::success;
}

}  // namespace pdd::cli
