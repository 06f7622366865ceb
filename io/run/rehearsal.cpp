#include "cutflow/io/run/rehearsal.hpp"

#include "cutflow/io/base/url.hpp"
#include "cutflow/io/run/sample_run.hpp"

namespace cutflow {
namespace {

class FirstBatch final : public Reader {
 public:
  explicit FirstBatch(std::unique_ptr<Reader> file) : file_(std::move(file)) {}

  FileDescription description() const override { return file_->description(); }
  Decode next(std::vector<char>& buffer) override {
    return std::exchange(done_, true) ? Decode() : file_->next(buffer);
  }
  double progress() const override { return 0; }

 private:
  std::unique_ptr<Reader> file_;
  bool done_ = false;
};

}  // namespace

Rehearsal rehearse(const LoadedCard& card, const Sample& sample, const std::string& path, const Job& job) {
  Rehearsal rehearsal{.found = {sample}};
  rehearsal.found.sample.files = {path};
  const RunMode mode;
  Engine engine(nullptr, mode, 1);
  SampleRun run(card, rehearsal.found.sample, job, mode, engine);
  FirstBatch start(open_events(path, run.reading()));
  rehearsal.found.files = {engine.read(start, public_name(path), {})};
  run.finish(rehearsal.found);
  rehearsal.compiled = run.compiled();
  return rehearsal;
}

}  // namespace cutflow
