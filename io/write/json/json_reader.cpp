#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/merge.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/decompress.hpp"
#include "cutflow/io/base/replacement.hpp"
#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/write/json/compact_file.hpp"
#include "cutflow/io/write/json/json_description.hpp"
#include "cutflow/io/write/json/json_field.hpp"
#include "cutflow/io/write/json/json_recast.hpp"
#include "cutflow/io/write/json/json_sample.hpp"
#include "cutflow/io/write/json/json_splitter.hpp"

namespace cutflow {
namespace {

/// Builds a result from samples that were parsed separately. `error` is the first error found in them, if any.
StoredResult result_from(const JsonField& top, std::vector<SampleResult> samples, const std::string& error) {
  top.require(top.has("format_version") && top.has("samples"), "is not one of 'cutflow run --format json'");
  check_format_version(top, result_format_version);
  const JsonField card = top["card"], shard = top["shard"];
  Result result{top["cutflow_version"].words(), card["path"].words(), card["title"].words(), card["text"].words(),
                top["reading_options"].words()};
  result.mapping_text = top.words_of("mapping");
  result.listed_step = top.words_of("listed_step");
  result.card_luminosity = card.number_of("luminosity_per_pb", least_luminosity, largest_setting);
  result.card_energy = card.number_of("energy_gev", 0, largest_setting);
  result.included = card.settings_of("included");
  result.parameters = card.settings_of("parameters");
  if (top.has("detector")) result.detector = {top["detector"]["name"].words(), top["detector"]["text"].words()};
  result.seed = top.has("seed") ? top["seed"].count(UINT64_MAX) : 0;
  if (!shard.null()) result.shard = {shard["index"].count(), shard["count"].count(), shard["whole_files"].flag()};
  shard.require(result.shard.index >= 1 && result.shard.index <= result.shard.count,
                "must have an index from 1 to its count");
  if (!error.empty()) throw UserError(error);
  top["samples"].require(top["samples"].list(std::mem_fn(&JsonField::null)).size() == samples.size(),
                         "must hold only samples");
  result.samples = std::move(samples);
  top["samples"].require(!result.samples.empty(), "is empty");
  for (const SampleResult& member : result.samples) {
    top["samples"].require(same_layout(member, result.samples.front()), "differ in their cuts or histograms");
  }
  result.fits = fits_from(card, result.samples.front().flows);
  std::optional<double> luminosity = top["luminosity_per_pb"].number_if_any(least_luminosity, largest_setting);
  // The sum over the eras is no assumption: it changes as eras are chosen or joined.
  if (luminosity == total_luminosity(eras_of(result))) luminosity.reset();
  return {std::move(result),
          {luminosity, top["background_uncertainty"].number_if_any(0, largest_setting),
           !top.has("mc_stats") || top["mc_stats"].flag()}};
}

/// `next` gives the text block by block, and then nothing. Only one sample at a time is parsed whole.
StoredResult result_in(const std::function<std::string_view()>& next, const std::string& name,
                       const SampleVisitor& visit, CompactReader* file = nullptr) {
  std::vector<SampleResult> samples;
  std::vector<Sample> from_data;
  std::string error;
  JsonSplitter splitter([&](std::string_view key, const std::string& item) {
    if ((key != "samples" && key != "backgrounds_from_data") || !error.empty()) return;
    const StoredJson json = StoredJson::parse(item);
    const JsonField top(json, file), list(json, &top, key);
    try {
      if (key != "samples")
        return from_data.push_back(background_from_data_in(JsonField(json, &list, {}, from_data.size())));
      samples.push_back(sample_from(JsonField(json, &list, {}, samples.size())));
      if (visit) visit(samples.back());
    } catch (const UserError& cause) {
      error = cause.what();  // Deferred, so that a wrong version or kind of file is reported first.
    }
  });
  return with_file_name(name, [&] {
    for (std::string_view block = next(); !block.empty(); block = next()) splitter.take(block);
    const StoredJson rest = StoredJson::parse(splitter.rest());
    StoredResult stored = result_from(JsonField(rest), std::move(samples), error);
    stored.result.from_data = std::move(from_data);
    return stored;
  });
}

StoredResult compact_result_in(const CompactReader::Read& read, const std::string& name, const SampleVisitor& visit) {
  CompactReader file(read);
  return result_in([&] { return file.next_text(); }, name, visit, &file);
}

}  // namespace

StoredResult result_from_bytes(std::string_view bytes, const std::string& name) {
  if (!bytes.starts_with(compact_signature)) return result_in([&] { return std::exchange(bytes, {}); }, name, {});
  const auto read = [&](std::span<char> room) {
    const std::size_t count = bytes.copy(room.data(), room.size());
    bytes.remove_prefix(count);
    return count;
  };
  return compact_result_in(read, name, {});
}

AnyStored read_stored(const std::string& path, const SampleVisitor& visit) {
  std::unique_ptr<ByteSource> source = std::make_unique<FileSource>(path);
  decompress(source);
  if (source->peek(compact_signature.size()) == compact_signature)
    return compact_result_in([&](std::span<char> room) { return source->read(room); }, source->name(), visit);
  source = open_text(std::move(source)).bytes;
  std::string block(1 << 16, '\0');
  std::string_view start = source->peek(block.size());
  if (start.starts_with("\uFEFF")) start.remove_prefix(3);
  if (!text::trim(start).starts_with('{')) {
    throw UserError(source->name() +
                    ": this is no result in JSON, and no compact one; 'cutflow run --format json' writes one");
  }
  const auto next = [&] { return std::string_view(block.data(), source->read(block)); };
  // A recast gives its kind before any card.
  if (start.find(R"("recast")") < start.find(R"("card")")) return recast_in(next, source->name());
  return result_in(next, source->name(), visit);
}

StoredResult as_result(AnyStored stored, const std::string& path) {
  if (auto* result = std::get_if<StoredResult>(&stored)) return std::move(*result);
  throw UserError(path +
                  ": this is a recast of several searches. 'cutflow merge --search NAME' takes one search from "
                  "it, and in Python cutflow.Recast.load() reads it.");
}

StoredRecast as_recast(AnyStored stored, const std::string& path) {
  if (auto* recast = std::get_if<StoredRecast>(&stored)) return std::move(*recast);
  throw UserError(path + ": this is the result of one card, and not of 'cutflow recast'");
}

StoredResult read_result(const std::string& path, const SampleVisitor& visit) {
  return as_result(read_stored(path, visit), path);
}

}  // namespace cutflow
