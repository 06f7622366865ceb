#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/read/samples/list_forms.hpp"
#include "cutflow/io/write/json/json_schema.hpp"

namespace cutflow::cli {
namespace {

void print_schema(const Invocation& invocation) {
  const std::string& kind = invocation.operands.front();
  const Registry& registry = invocation.registry;
  if (kind != "card" && kind != "samples")
    throw UsageError("there is a schema of a 'card' and one of 'samples', but none of " + text::quoted(kind));
  write_file("-", kind == "card" ? json_schema("A cutflow card", yaml::card_form(), registry, cards::yaml_key_topics())
                                 : json_schema("A cutflow sample list", sample_list::whole_list_form(), registry, {}));
}

}  // namespace

Command schema_command() {
  return {.name = "schema",
          .operands = "card|samples",
          .least_operands = 1,
          .most_operands = 1,
          .summary = "Print the JSON Schema of cards or of sample lists, for an editor.",
          .details =
              "With it, an editor completes and checks the keys of a YAML file.\n\n"
              "  cutflow schema card > card.schema.json",
          .run = print_schema};
}

}  // namespace cutflow::cli
