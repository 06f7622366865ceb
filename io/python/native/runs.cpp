// Keyword arguments become the options of a command, so that Python and the program follow the same rules.
#include <atomic>
#include <mutex>

#include "cutflow/cuts/standard.hpp"
#include "cutflow/io/base/input_guard.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/python/native/kept_values.hpp"
#include "cutflow/io/python/native/memory_table.hpp"
#include "cutflow/io/python/native/outcome.hpp"
#include "cutflow/io/run/options/merging.hpp"
#include "cutflow/io/run/options/reach_options.hpp"
#include "cutflow/io/run/options/recast_options.hpp"
#include "cutflow/io/run/options/run_options.hpp"
#include "cutflow/io/run/options/trace_options.hpp"
#include "cutflow/io/write/recast/recast_notes.hpp"
#include "cutflow/io/write/tables/notes.hpp"
#include "cutflow/io/write/trace/trace_output.hpp"

namespace cutflow::python {
namespace {

using Words = std::vector<nb::bytes>;
using Options = std::map<std::string, Words>;

/// Collects messages and progress for Python to poll, so that no thread of a run ever needs the GIL.
class Monitor final : public messages::Listener {
 public:
  void info(std::string_view text) override { add(false, text); }
  void warning(std::string_view text) override { add(true, text); }
  bool progress(std::string_view file, double share, std::uint64_t events) override {
    const std::lock_guard lock(mutex_);
    file_ = file;
    share_ = share;
    events_ = events;
    return !cancelled_;
  }

  void cancel() { cancelled_ = true; }
  nb::tuple standing() {
    std::unique_lock lock(mutex_);
    const auto [file, share, events] = std::tuple(file_, share_, events_);
    lock.unlock();
    return nb::make_tuple(words_of(file), share, events);
  }
  nb::list take_messages() {
    std::unique_lock lock(mutex_);
    const auto waiting = std::exchange(messages_, {});
    lock.unlock();
    nb::list taken;
    for (const auto& [is_warning, text] : waiting) taken.append(nb::make_tuple(is_warning, words_of(text)));
    return taken;
  }

 private:
  void add(bool is_warning, std::string_view text) {
    const std::lock_guard lock(mutex_);
    messages_.emplace_back(is_warning, without_credentials(text));
  }

  std::atomic<bool> cancelled_ = false;
  std::mutex mutex_;
  std::vector<std::pair<bool, std::string>> messages_;
  std::string file_;
  double share_ = 0;
  std::uint64_t events_ = 0;
};

/// A scope in which the GIL is released, messages go to the monitor, and no output may replace an input.
struct Working {
  explicit Working(Monitor& monitor) : listening(monitor) {}
  messages::Listening listening;
  InputGuard inputs;
  nb::gil_scoped_release released;
};

Invocation invocation_of(const Words& operands, const Options& options) {
  static const Registry registry = standard_registry();
  Invocation invocation{registry};
  for (const nb::bytes& operand : operands) invocation.operands.push_back(text_of(operand));
  for (const auto& [name, values] : options) {
    for (const nb::bytes& value : values) invocation.options[name].push_back(text_of(value));
  }
  return invocation;
}

Outcome* announced(Result result, const Assumptions& assumptions) {
  auto outcome = std::make_unique<Outcome>(std::move(result), assumptions);
  for (const std::string& warning : tables::warnings_about(outcome->analysis)) messages::warning(warning);
  return outcome.release();
}

void read_from_memory(ReadOptions& reading, const std::function<root::Tree()>& events,
                      const std::optional<std::string>& mapping) {
  reading.in_memory = events;
  if (!mapping) return;
  reading.tree.mapping = "<mapping>";
  reading.tree.mapping_text = *mapping;
}

/// Returns the trace as text and as JSON.
nb::tuple trace_one(Monitor& monitor, const Words& operands, const Options& options,
                    const std::optional<std::string>& card, const std::optional<std::string>& mapping,
                    const nb::object& table) {
  const Invocation invocation = invocation_of(operands, options);
  const auto in_memory = table.is_none() ? nullptr : tree_over(table, invocation.operands.back());
  std::string text, json;
  {
    const Working working(monitor);
    const auto adjust = [&](Job& job) { read_from_memory(job.reading, in_memory, mapping); };
    const trace::EventTrace found = trace_of(invocation, adjust, card);
    text = trace::as_text(found, {invocation.has("all"), invocation.values("region")});
    json = trace::as_json(found);
  }
  return nb::make_tuple(bytes_of(text), bytes_of(json));
}

Outcome* run(Monitor& monitor, const Words& operands, const Options& options, const std::optional<std::string>& card,
             const std::optional<std::string>& mapping, const nb::object& table, KeptValues* kept) {
  const Invocation invocation = invocation_of(operands, options);
  const auto in_memory = table.is_none() ? nullptr : tree_over(table, invocation.operands.back());
  const Working working(monitor);
  const Presentation presentation = presentation_of(invocation);
  const auto adjust = [&](Job& job, const LoadedCard& /*card*/) {
    read_from_memory(job.reading, in_memory, mapping);
    if (kept != nullptr) job.keep = [kept](const ValueTable& layout) { return kept->writer(layout); };
  };
  return announced(result_of_run(invocation, presentation, adjust, card), presentation.assumptions);
}

/// Merges results. A part that is None is read from the file that `names` gives for it.
Outcome* merge(Monitor& monitor, const Words& names, const std::vector<const Outcome*>& parts, const Options& options) {
  const Invocation invocation = invocation_of(names, options);
  const Working working(monitor);
  Presentation presentation = presentation_of(invocation);
  std::size_t next = 0;
  Result result = result_of_merge(invocation, presentation, [&](const std::string& name, const SampleVisitor& visit) {
    if (!monitor.progress(name, 0, 0)) throw Cancelled();
    const Outcome* part = parts.at(next++);
    return part != nullptr ? StoredResult{part->result, part->assumptions} : read_result(name, visit);
  });
  return announced(std::move(result), presentation.assumptions);
}

Outcome* load(const nb::bytes& path, const std::optional<nb::bytes>& bytes) {
  const std::string name = text_of(path);
  const std::string_view content = bytes ? std::string_view(bytes->c_str(), bytes->size()) : "";
  const nb::gil_scoped_release released;
  StoredResult stored = bytes ? result_from_bytes(content, name) : read_result(name);
  return new Outcome(std::move(stored.result), stored.assumptions);
}

/// Does work that gives a text, without the GIL.
nb::bytes text_from(Monitor& monitor, const std::function<std::string()>& work) {
  std::string text;
  {
    const Working working(monitor);
    text = work();
  }
  return bytes_of(text);
}

/// Returns the formatted tables of a result or a recast, or writes them if the options name an output.
template <class Shown>
std::string shown_or_written(const Invocation& invocation, const Shown& shown, const Assumptions& assumptions) {
  Presentation presentation = presentation_of(invocation);
  presentation.assumptions = assumptions;
  presentation.terminal_width.reset();
  if (!invocation.has("output")) return presentation.text(shown);
  presentation.write(shown);
  return {};
}

nb::bytes present(Monitor& monitor, const Outcome& outcome, const Options& options) {
  const Invocation invocation = invocation_of({}, options);
  return text_from(monitor, [&] { return shown_or_written(invocation, outcome.result, outcome.assumptions); });
}

nb::bytes reach(Monitor& monitor, const Outcome& outcome, const Options& options) {
  const Invocation invocation = invocation_of({}, options);
  return text_from(monitor, [&] { return reach_text(invocation, outcome.result, outcome.assumptions); });
}

nb::bytes outline(Monitor& monitor, const Outcome& outcome) {
  return text_from(monitor, [&] { return json_outline(outcome.analysis); });
}

/// A cutflow.Recast holds its JSON, and nothing else.
std::string announced_json(const Recast& recast, const Assumptions& assumptions) {
  const tables::RecastAnalysis analysis(recast, assumptions);
  for (const std::string& warning : tables::warnings_about(analysis)) messages::warning(warning);
  return recast_json(analysis);
}

StoredRecast recast_from_json(std::string_view json, const std::string& name) {
  return recast_in([&] { return std::exchange(json, {}); }, name);
}

nb::bytes recast(Monitor& monitor, const Words& files, const Options& options) {
  const Invocation invocation = invocation_of(files, options);
  return text_from(monitor, [&] {
    const Presentation presentation = presentation_of(invocation);
    return announced_json(result_of_recast(invocation, presentation), presentation.assumptions);
  });
}

/// An empty part is read from the file that `names` gives for it.
nb::bytes merge_recasts(Monitor& monitor, const Words& names, const Words& parts, const Options& options) {
  const Invocation invocation = invocation_of(names, options);
  std::vector<std::string_view> texts;
  texts.reserve(parts.size());
  for (const nb::bytes& part : parts) texts.emplace_back(part.c_str(), part.size());
  return text_from(monitor, [&] {
    Presentation presentation = presentation_of(invocation);
    std::size_t next = 0;
    const Recast merged = merged_recast(invocation, presentation, [&](const std::string& name) {
      if (!monitor.progress(name, 0, 0)) throw Cancelled();
      const std::string_view json = texts.at(next++);
      return json.empty() ? as_recast(read_stored(name), name) : recast_from_json(json, name);
    });
    return announced_json(merged, presentation.assumptions);
  });
}

nb::bytes present_recast(Monitor& monitor, const nb::bytes& stored, const Options& options) {
  const Invocation invocation = invocation_of({}, options);
  const std::string_view json(stored.c_str(), stored.size());
  return text_from(monitor, [&] {
    const StoredRecast own = recast_from_json(json, "the recast");
    return shown_or_written(invocation, own.recast, own.assumptions);
  });
}

nb::bytes searches() { return bytes_of(searches_text(invocation_of({}, {{"format", {nb::bytes("json")}}}))); }

}  // namespace

void bind_runs(nb::module_& module) {
  nb::class_<Monitor>(module, "Monitor")
      .def(nb::init<>())
      .def("cancel", &Monitor::cancel)
      .def("standing", &Monitor::standing)
      .def("take_messages", &Monitor::take_messages);
  nb::class_<KeptValues>(module, "KeptValues").def(nb::init<>()).def("take", &KeptValues::take);
  const nb::class_<Outcome> outcome(module, "Outcome");
  const auto optional = [] { return nb::arg().none(); };
  module.def("run", run, nb::arg(), nb::arg(), nb::arg(), optional(), optional(), optional(), optional());
  module.def("trace", trace_one, nb::arg(), nb::arg(), nb::arg(), optional(), optional(), optional());
  module.def("merge", merge, nb::arg(), nb::arg(), optional(), nb::arg());
  module.def("load", load, nb::arg(), optional());
  module.def("present", present);
  module.def("outline", outline);
  module.def("reach", reach);
  module.def("recast", recast);
  module.def("merge_recasts", merge_recasts);
  module.def("present_recast", present_recast);
  module.def("searches", searches);
}

}  // namespace cutflow::python
