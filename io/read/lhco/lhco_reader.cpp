#include "cutflow/io/read/lhco/lhco_reader.hpp"

#include <fmt/format.h>

#include <mutex>
#include <utility>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/lhco/parser.hpp"
#include "cutflow/io/read/lhco/passages.hpp"
#include "cutflow/io/read/lhco/scanner.hpp"
#include "cutflow/io/read/share.hpp"

namespace cutflow {
namespace {

void check_can_serve(const Needs& needs, const std::string& name) {
  if (needs.event_extras.empty()) return;
  throw UserError(fmt::format("{}: the card reads the event's value {}, but an LHCO file has no named values", name,
                              text::quoted(needs.event_extras.front())));
}

void check_length(const lhco::Passage& passage) {
  const std::string_view text = passage.text;
  if (text.size() <= limits::event_bytes) return;
  if (text.size() - (text.rfind('\n') + 1) > limits::line_bytes) {
    throw UserError(fmt::format("{}: the line is past the limit of {} bytes",
                                passage.place(lhco::count_line_feeds(text)), limits::line_bytes));
  }
  throw UserError(fmt::format("{}: no event's header follows within the limit of {} bytes{}", passage.place(0),
                              limits::event_bytes, passage.starts_file ? "; is this an LHCO file?" : ""));
}

/// For a text that can only be read from start to end.
class LhcoStreamReader : public Reader {
 public:
  LhcoStreamReader(TextStream text, const ReadOptions& options)
      : options_(std::make_shared<ReadOptions>(options)),
        name_(text.bytes->name()),
        format_(text.wrapping.empty() ? "LHCO" : "LHCO, " + text.wrapping),
        cutter_(std::move(text.bytes)) {}

  FileDescription description() const override { return {format_}; }
  double progress() const override { return cutter_.progress(); }

  Decode next(std::vector<char>& buffer) override {
    const std::string_view text = options_->part > 0 ? std::string_view() : cutter_.next(buffer);
    if (text.empty()) return {};
    lhco::Passage passage{text, lines_ == 0, cutter_.ended(), [name = name_, before = lines_](std::uint64_t line) {
                            return fmt::format("{}:{}", name, before + line + 1);
                          }};
    check_length(passage);
    lines_ += lhco::count_line_feeds(text);
    return [passage = std::move(passage), options = options_](EventBatch& batch) {
      lhco::parse(passage, *options, batch);
    };
  }

 private:
  std::shared_ptr<const ReadOptions> options_;
  std::string name_, format_;
  lhco::Cutter cutter_;
  std::uint64_t lines_ = 0;
};

/// A plain file, of which each thread reads its own passages.
class PlainLhcoFile {
 public:
  PlainLhcoFile(const std::string& path, ReadOptions options) : file_(path), options_(std::move(options)) {}

  std::uint64_t size() const { return file_.size().value_or(0); }

  void decode(std::uint64_t from, std::uint64_t to, std::vector<char>& buffer, EventBatch& batch) {
    const lhco::Excerpt excerpt = lhco::passage_between(file_, from, to, buffer);
    if (excerpt.text.empty()) return;
    const bool ends_file = excerpt.start + excerpt.text.size() >= file_.size();
    const lhco::Passage passage{excerpt.text, excerpt.start == 0, ends_file, [&](std::uint64_t line) {
                                  return fmt::format("{}:{}", file_.name(), lines_before(excerpt.start) + line + 1);
                                }};
    check_length(passage);
    lhco::parse(passage, options_, batch);
  }

 private:
  /// Lines are counted only when there is a fault to report, and then on from the last fault.
  std::uint64_t lines_before(std::uint64_t byte) {
    const std::lock_guard lock(counting_);
    lines_ += lhco::lines_between(file_, counted_to_, byte);
    lines_ -= lhco::lines_between(file_, byte, counted_to_);
    counted_to_ = byte;
    return lines_;
  }

  const FileSource file_;
  const ReadOptions options_;
  std::mutex counting_;  ///< Guards the next two.
  std::uint64_t counted_to_ = 0, lines_ = 0;
};

class PlainLhcoReader : public Reader {
 public:
  PlainLhcoReader(const std::string& path, const ReadOptions& options)
      : file_(std::make_shared<PlainLhcoFile>(path, options)), share_(file_->size(), options.part, options.parts) {}

  FileDescription description() const override { return {"LHCO"}; }
  double progress() const override { return share_.progress(); }

  Decode next(std::vector<char>& buffer) override {
    if (share_.done()) return {};
    return [file = file_, bytes = share_.take(lhco::passage_bytes), &buffer](EventBatch& batch) {
      file->decode(bytes.first, bytes.second, buffer, batch);
    };
  }

 private:
  std::shared_ptr<PlainLhcoFile> file_;
  Share share_;
};

}  // namespace

std::unique_ptr<Reader> open_lhco(TextStream text, const ReadOptions& options) {
  check_can_serve(options.needs, text.bytes->name());
  return std::make_unique<LhcoStreamReader>(std::move(text), options);
}

std::unique_ptr<Reader> open_plain_lhco(const std::string& path, const ReadOptions& options) {
  check_can_serve(options.needs, path);
  return std::make_unique<PlainLhcoReader>(path, options);
}

}  // namespace cutflow
