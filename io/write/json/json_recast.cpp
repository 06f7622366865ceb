#include "cutflow/io/write/json/json_recast.hpp"

#include "cutflow/core/text.hpp"
#include "cutflow/io/write/json/json_field.hpp"
#include "cutflow/io/write/json/json_out.hpp"
#include "cutflow/io/write/json/json_splitter.hpp"
#include "cutflow/io/write/recast/recast_notes.hpp"

namespace cutflow {
namespace {

void put_finding(JsonOut& out, const tables::Finding& finding) {
  const tables::SignalTest test = finding.test();
  out.words("search", finding.search->name);
  if (const std::optional<std::size_t> best = finding.best()) {
    out.words(*best < finding.limits->regions.size() ? "region" : "fit", tables::test_name(*finding.analysis, *best));
  } else {
    out.words("no_limit_because", tables::obstacle_to(finding));
  }
  out.number("s", test.s);
  out.number("r", test.r);
  out.number("r_expected", test.r_expected);
  out.number("cls", test.cls);
  out.number("limit_pb", finding.excluded_pb());
  out.number("simulated_events", finding.simulated_events());
}

void put_verdict(JsonOut& out, const std::vector<tables::Finding>& findings) {
  const tables::Finding& best = findings.front();
  out.words("signal", best.signal->name);
  if (is_defined(best.test().r)) {
    out.flag("excluded", best.test().r >= 1);
  } else {
    out.null("excluded");
  }
  out.flag("few_events", tables::rests_on_few_events(best));
  put_finding(out, best);
  out.objects("searches", JsonOut::one_line, findings, [&](const tables::Finding& one) { put_finding(out, one); });
}

void put_conditions(JsonOut& out, const Recast& recast) {
  out.object("left_out", JsonOut::indented, [&] {
    for (const auto& [name, cause] : recast.left_out) out.words(name, cause);
  });
  out.flag("skips_detectors", recast.skips_detectors);
  out.texts("lacking", std::vector(recast.lacking.begin(), recast.lacking.end()));
  out.texts("doubts", std::vector(recast.warnings.begin(), recast.warnings.end()));
}

Validation validation_in(const JsonField& field) {
  const auto ratio = [](const JsonField& one) { return one.number(-largest_setting, largest_setting); };
  return {field["benchmarks"].count(), field["yield_ratios"].list(ratio), field["limit_ratios"].list(ratio)};
}

/// The figures of different searches stand in one table, so they must be of the same signals and the same shard.
bool is_of_same_events(const Result& a, const Result& b) {
  const auto is_same_signal = [](const SampleResult& one, const SampleResult& other) {
    return one.sample.name == other.sample.name && one.sample.group == other.sample.group &&
           one.sample.kind == SampleKind::signal && other.sample.kind == SampleKind::signal;
  };
  return a.shard.index == b.shard.index && a.shard.count == b.shard.count &&
         std::ranges::equal(a.samples, b.samples, is_same_signal);
}

/// Completes a recast whose searches and results were parsed one by one.
StoredRecast recast_from(const JsonField& top, Recast recast, std::vector<Result> results) {
  top.require(top.has("kind") && top["kind"].words() == "recast", "is not one of 'cutflow recast --format json'");
  check_format_version(top, recast_format_version);
  top.require(!results.empty() && results.size() == recast.searches.size(), "must have a result for each search");
  for (std::size_t search = 0; search < results.size(); ++search) {
    recast.searches[search].result = std::move(results[search]);
    top.require(is_of_same_events(recast.any_result(), recast.searches[search].result),
                "must have the same signals for every search");
  }
  for (const auto& [name, cause] : top.settings_of("left_out")) recast.left_out[name] = cause;
  recast.skips_detectors = top.flag_of("skips_detectors");
  for (const std::string& name : top.texts_of("lacking")) recast.lacking.insert(name);
  for (const std::string& warning : top.texts_of("doubts")) recast.warnings.insert(warning);
  return {std::move(recast), {top.number_of("luminosity_per_pb", least_luminosity, largest_setting)}};
}

}  // namespace

void put_validation(JsonOut& out, const Validation& validation) {
  out.object("validation", JsonOut::indented, [&] {
    out.count("benchmarks", validation.benchmarks);
    out.number("median_deviation", validation.median_deviation());
    out.count("within_20_percent", validation.within_20_percent());
    out.numbers("yield_ratios", validation.yield_ratios);
    out.numbers("limit_ratios", validation.limit_ratios);
  });
}

std::string recast_json(const tables::RecastAnalysis& recast) {
  std::string json;
  JsonOut out(json);
  out.object({}, JsonOut::indented, [&] {
    out.count("format_version", recast_format_version);
    out.words("kind", "recast");
    out.words("cutflow_version", recast.recast.any_result().version);
    out.number("luminosity_per_pb", recast.assumptions.luminosity.value_or(undefined));
    out.texts("warnings", tables::warnings_about(recast));
    out.texts("notes", tables::notes_on(recast));
    out.objects("verdicts", JsonOut::indented, recast.signals, [&](const auto& all) { put_verdict(out, all); });
    put_conditions(out, recast.recast);
    out.objects("searches", JsonOut::indented, recast.recast.searches, [&](const SearchResult& search) {
      out.words("name", search.name);
      out.words("title", search.result.card_title);
      put_validation(out, search.validation);
    });
    out.list("results", JsonOut::indented, [&] {
      for (const tables::Analysis& search : recast.searches) {
        std::string own;
        write_json(search, [&](std::string_view piece) { own += piece; });
        check_json_size(own.size(), "the result of a search");
        out.literal({}, text::trim(own));
      }
    });
  });
  return json;
}

StoredRecast recast_in(const std::function<std::string_view()>& next, const std::string& name) {
  Recast recast;
  std::vector<Result> results;
  JsonSplitter splitter([&](std::string_view key, const std::string& item) {
    if (key == "results") results.push_back(result_from_bytes(item, name).result);
    if (key != "searches") return;
    const StoredJson json = StoredJson::parse(item);
    const JsonField search(json);
    recast.searches.push_back({search["name"].words(), validation_in(search["validation"])});
  });
  return with_file_name(name, [&] {
    for (std::string_view block = next(); !block.empty(); block = next()) splitter.take(block);
    const StoredJson rest = StoredJson::parse(splitter.rest());
    return recast_from(JsonField(rest), std::move(recast), std::move(results));
  });
}

Validation validation_from(std::string_view json, const std::string& name) {
  return with_file_name(name, [&] {
    const StoredJson parsed = StoredJson::parse(json);
    const JsonField top(parsed);
    check_format_version(top, 1);
    return validation_in(top);
  });
}

}  // namespace cutflow
