#include "cutflow/io/run/options/reading_options.hpp"

#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/base/text_file.hpp"

namespace cutflow {

std::vector<Option> reading_options() {
  std::vector<Option> options{
      {"mapping", "FILE.yaml", "Read a flat ROOT tree, whose branches this file names."},
      {"tree", "NAME", "The tree to read, where a ROOT file has several."},
      {"collection", "KIND=NAME", "Take objects from another collection of a ROOT file, as in jets=KTjet.", true},
      {"btag", "BIT|BRANCH[:MIN]", "The b-tag: a bit of Delphes' BTag, or a discriminant and its working point."},
  };
  for (const ListChoice& choice : list_choices) options.push_back({choice.key, choice.operand, choice.help, true});
  options.push_back(
      {"skip-bad-events", "", "Leave out damaged events and count them, instead of stopping at the first."});
  return in_group("Reading event files", std::move(options));
}

ReadOptions read_options_of(const Invocation& invocation) {
  const std::string mapping = invocation.value("mapping");
  ReadOptions options{
      .tree = {{.mapping = mapping,
                .mapping_text = mapping.empty() ? "" : read_text(mapping, "a tree mapping", size_limits::card_bytes),
                .tree = invocation.value("tree"),
                .renames = invocation.values("collection"),
                .btag = invocation.value("btag")}},
      .skip_bad_events = invocation.has("skip-bad-events")};
  for (const ListChoice& choice : list_choices) options.tree.*choice.words = invocation.values(choice.key);
  return options;
}

}  // namespace cutflow
