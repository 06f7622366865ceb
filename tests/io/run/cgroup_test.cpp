#include "cutflow/io/run/cgroup.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <fstream>
#include <map>

namespace cutflow {
namespace {

/// What `ask` finds on a machine that has just these files.
template <class Ask>
auto found_among(const std::map<std::string, std::string>& files, const Ask& ask) {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("cutflow-cgroup-" + std::to_string(::getpid()));
  for (const auto& [name, text] : files) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const auto found = ask(root);
  fs::remove_all(root);
  return found;
}

/// The cores, or 0 without a quota.
std::size_t quota_among(const std::map<std::string, std::string>& files) {
  return found_among(files, cores_of_cgroup_quota).value_or(0);
}

}  // namespace

TEST_CASE("the least quota above a group of version 2 counts, rounded up") {
  std::map<std::string, std::string> files{
      {"proc/self/cgroup", "0::/job/step"},
      {"proc/self/mountinfo", "35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate"},
      {"sys/fs/cgroup/other/cpu.max", "100000 100000"},
      {"sys/fs/cgroup/job/step/cpu.max", "max 100000"}};
  CHECK(quota_among(files) == 0);
  files["sys/fs/cgroup/job/cpu.max"] = "250000 100000";
  CHECK(quota_among(files) == 3);
  files["sys/fs/cgroup/job/step/cpu.max"] = "10000 100000";
  CHECK(quota_among(files) == 1);
}

TEST_CASE("a container of version 1 has its own group at the top of the mount") {
  std::map<std::string, std::string> files{
      {"proc/self/cgroup", "5:cpuset:/elsewhere\n4:cpu,cpuacct:/docker/abc\n0::/"},
      {"proc/self/mountinfo",
       "40 30 0:35 /elsewhere /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
       "41 30 0:36 /docker/abc /sys/fs/cgroup/cpu,cpuacct ro master:12 - cgroup cgroup rw,cpu,cpuacct"},
      {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "50000"},
      {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1"}};
  CHECK(quota_among(files) == 0);
  files["sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us"] = "200000";
  CHECK(quota_among(files) == 4);
}

TEST_CASE("the limit on memory is found in either version") {
  CHECK(found_among({{"proc/self/cgroup", "0::/job/step"},
                     {"proc/self/mountinfo", "35 24 0:30 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw"},
                     {"sys/fs/cgroup/job/memory.max", "4000000000"},
                     {"sys/fs/cgroup/job/step/memory.max", "max"}},
                    memory_of_cgroup) == 4e9);
  CHECK(found_among({{"proc/self/cgroup", "5:memory:/job\n4:cpu:/"},
                     {"proc/self/mountinfo", "41 30 0:36 / /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory"},
                     {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "2000000000"}},
                    memory_of_cgroup) == 2e9);
}

TEST_CASE("without control groups there is no quota") { CHECK(quota_among({}) == 0); }

}  // namespace cutflow
