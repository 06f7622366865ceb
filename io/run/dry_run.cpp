#include "cutflow/io/run/dry_run.hpp"

#include "cutflow/io/base/url.hpp"
#include "cutflow/io/run/sample_kinds.hpp"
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

DryRun dry_run(std::span<const LoadedCard> cards, const Sample& sample, const std::string& path, const Job& job) {
  DryRun trial{.found = {sample}};
  trial.found.sample.files = {path};
  recognise_data(cards.front(), job, trial.found.sample);
  const RunMode mode;
  Engine engine(mode, 1);
  std::vector<const LoadedCard*> tried;
  for (const LoadedCard& card : cards) tried.push_back(&card);
  SampleRun run(tried, trial.found.sample, job, mode, engine);
  FirstBatch start(open_events(path, run.reading()));
  trial.found.files = {engine.read(start, public_name(path), {})};
  run.finish();
  CardRun& own = *std::ranges::find(run.cards(), "", &CardRun::obstacle);
  own.add_notes(trial.found.files.front());
  own.give_counts(trial.found);
  trial.compiled = own.compiled();
  return trial;
}

}  // namespace cutflow
