#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

namespace cutflow {

/// How many cores the CPU quota of this process's control group pays for, rounded up. Containers and batch systems set
/// such a quota, and leave all cores visible. Absent if there is none. /proc and /sys are sought under the root.
std::optional<std::size_t> cores_of_cgroup_quota(const std::filesystem::path& root = "/");

/// The bytes of memory that this process's control group may use. Infinite if it has no limit.
double memory_of_cgroup(const std::filesystem::path& root = "/");

}  // namespace cutflow
