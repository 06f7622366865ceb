#include "cutflow/io/run/cgroup.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>
#include <vector>

#include "cutflow/core/text.hpp"
#include "cutflow/io/run/cores.hpp"

namespace cutflow {
namespace {

namespace fs = std::filesystem;

enum class CgroupVersion : std::uint8_t { one, two };

/// What a control group can limit.
struct CgroupController {
  std::string name;
  double (*limit_in)(const fs::path& folder, CgroupVersion version);  ///< Infinite if the group sets none.

  bool is_among(std::string_view names) const {
    return ("," + std::string(names) + ",").find("," + name + ",") != std::string::npos;
  }
};

/// This process's control group, from the lines "ID:CONTROLLERS:PATH". The line of version 2 names no controller.
std::optional<fs::path> own_cgroup(const fs::path& root, CgroupVersion version, const CgroupController& controller) {
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    const std::size_t start = line.find(':') + 1;
    const std::size_t end = line.find(':', start);
    if (end == std::string::npos) continue;
    const std::string_view controllers = std::string_view(line).substr(start, end - start);
    if (version == CgroupVersion::two ? controllers.empty() : controller.is_among(controllers)) {
      return line.substr(end + 1);
    }
  }
  return std::nullopt;
}

/// One group's CPU quota, in cores. It is infinite if unset, which is "max" in version 2 and -1 in version 1.
double quota_of_cgroup(const fs::path& folder, CgroupVersion version) {
  double quota = 0;
  double period = 0;
  if (version == CgroupVersion::two) {
    std::ifstream(folder / "cpu.max") >> quota >> period;
  } else {
    std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

/// One group's limit on memory, in bytes. If unset, it is "max" in version 2 and huge in version 1.
double memory_limit_of_cgroup(const fs::path& folder, CgroupVersion version) {
  double bytes = 0;
  std::ifstream(folder / (version == CgroupVersion::two ? "memory.max" : "memory.limit_in_bytes")) >> bytes;
  return bytes > 0 ? bytes : HUGE_VAL;
}

/// The least limit from the top of a mount down to the group, since each holds for all below it. In a container, the
/// top of the mount is not that of the hierarchy.
double least_limit_on_the_way(fs::path folder, const fs::path& top, const fs::path& group, CgroupVersion version,
                              const CgroupController& controller) {
  const fs::path way = group.lexically_relative(top);
  if (way.empty() || *way.begin() == "..") return HUGE_VAL;
  double least = controller.limit_in(folder, version);
  for (const fs::path& step : way) {
    folder /= step;
    least = std::min(least, controller.limit_in(folder, version));
  }
  return least;
}

double cgroup_limit(const fs::path& root, const CgroupController& controller) {
  double least = HUGE_VAL;
  std::ifstream mounts(root / "proc/self/mountinfo");
  // Each line is "ID PARENT DEVICE TOP MOUNT_POINT ... - TYPE SOURCE OPTIONS".
  for (std::string line; std::getline(mounts, line);) {
    const std::size_t dash = line.find(" - cgroup");
    if (dash == std::string::npos) continue;
    const std::vector<std::string_view> fields = text::words(line);
    if (fields.size() < 5) continue;
    const auto version = line.compare(dash, 10, " - cgroup2") == 0 ? CgroupVersion::two : CgroupVersion::one;
    if (version == CgroupVersion::one && !controller.is_among(fields.back())) continue;
    if (const std::optional<fs::path> group = own_cgroup(root, version, controller)) {
      const fs::path mount_point = root / fs::path(fields[4]).relative_path();
      least = std::min(least, least_limit_on_the_way(mount_point, fields[3], *group, version, controller));
    }
  }
  return least;
}

}  // namespace

double memory_of_cgroup(const fs::path& root) { return cgroup_limit(root, {"memory", memory_limit_of_cgroup}); }

std::optional<std::size_t> cores_of_cgroup_quota(const fs::path& root) {
  const double least = cgroup_limit(root, {"cpu", quota_of_cgroup});
  if (least > most_threads) return std::nullopt;
  return static_cast<std::size_t>(std::ceil(least));
}

}  // namespace cutflow
