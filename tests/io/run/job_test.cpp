#include "cutflow/io/run/job.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <thread>

#include "cutflow/cuts/standard.hpp"

namespace cutflow {
namespace {

struct Recorder : messages::Listener {
  std::vector<std::string> warnings;
  std::uint64_t events = 0;
  bool goes_on = true;

  void warning(std::string_view text) override { warnings.emplace_back(text); }
  bool progress(std::string_view /*file*/, double /*share*/, std::uint64_t so_far) override {
    events = so_far;
    return goes_on;
  }
};

/// A card, and files of which every event but a damaged one passes it.
struct JobStudy {
  JobStudy() { std::filesystem::create_directories(folder); }
  ~JobStudy() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

  Sample sample(const std::string& name, int events) const {
    std::ofstream file(folder / name);
    for (int event = 0; event <= events; ++event) {
      file << "0 1 0\n1 4 0 0 " << (event == 1 ? "oops" : "30") << " 0 1 0 1 0 0\n2 6 0 3 10 0 0 0 0 0 0\n";
    }
    return {.name = name, .files = {folder / name}};
  }

  std::filesystem::path folder = std::filesystem::temp_directory_path() / ("cutflow-job-" + std::to_string(::getpid()));
  Registry registry = standard_registry();
  LoadedCard card = load_card("card.yaml", "cuts: [count(jets) == 1]", registry);
  Job job{.reading = {.skip_bad_events = true}, .threads = 2};
};

}  // namespace

TEST_CASE_FIXTURE(JobStudy, "two runs at once each tell only their own listener") {
  const std::vector<Sample> first{sample("first.lhco", 3000)}, second{sample("second.lhco", 2000)};
  Recorder one, other;
  Result beside;
  std::thread thread([&] { beside = run_card(card, second, job, other); });
  const Result result = run_card(card, first, job, one);
  thread.join();
  CHECK(result.samples[0].flows[0].steps[1].passed.events == 3000);
  CHECK(beside.samples[0].flows[0].steps[1].passed.events == 2000);
  CHECK((one.events == 3000 && other.events == 2000));
  REQUIRE((one.warnings.size() == 1 && other.warnings.size() == 1));
  CHECK(one.warnings[0].find("first.lhco") != std::string::npos);
  CHECK(other.warnings[0].find("second.lhco") != std::string::npos);
}

TEST_CASE_FIXTURE(JobStudy, "a run that is cancelled leaves no file") {
  Recorder listener;
  listener.goes_on = false;
  job.values = folder / "values.csv";
  CHECK_THROWS_AS(run_card(card, {sample("events.lhco", 3000)}, job, listener), Cancelled);
  CHECK_FALSE(std::filesystem::exists(job.values));
}

}  // namespace cutflow
