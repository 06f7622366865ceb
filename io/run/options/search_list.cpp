// The listing of the shipped searches.

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/run/options/presentation_options.hpp"
#include "cutflow/io/run/options/recast_options.hpp"
#include "cutflow/io/write/json/json_out.hpp"
#include "cutflow/io/write/recast/recast_tables.hpp"
#include "cutflow/io/write/tables/formats.hpp"
#include "cutflow/io/write/tables/limit_cells.hpp"

namespace cutflow {
namespace {

struct ListedSearch {
  Search search;
  std::string title, detector;
  double energy = undefined, luminosity = undefined;
  std::size_t regions = 0;  ///< Those with counts.
};

ListedSearch listed_search(const Search& search, const Registry& registry) {
  const LoadedCard card = read_card(search.path, registry, {.awaits_file = true});
  const auto has_counts = [](const cards::RegionDefinition& region) { return region.background.has_value(); };
  return {search,
          card.source.title,
          card.source.detector ? card.source.detector->name : "",
          card.source.energy.value_or(undefined),
          luminosity_of(card).value_or(undefined),
          static_cast<std::size_t>(std::ranges::count_if(card.source.regions, has_counts))};
}

std::string search_list_json(std::span<const ListedSearch> searches) {
  std::string json;
  JsonOut out(json);
  out.object({}, JsonOut::indented, [&] {
    out.count("format_version", 1);
    out.objects("searches", JsonOut::indented, searches, [&](const ListedSearch& one) {
      out.words("name", one.search.name);
      out.words("title", one.title);
      out.number("energy_gev", one.energy);
      out.number("luminosity_per_pb", one.luminosity);
      out.words_or_null("detector", one.detector);
      out.count("regions", one.regions);
      put_validation(out, one.search.validation);
    });
  });
  return json;
}

tables::Document search_list_document(std::span<const ListedSearch> searches) {
  using tables::Cell;
  tables::Table table{.title = "A name holds the experiment and the arXiv number of the paper.",
                      .labels = {"Subject"},
                      .name = "searches"};
  for (const ListedSearch& one : searches) {
    table.keys.push_back(one.search.name);
    table.labels.cells.push_back(Cell::words(one.title));
  }
  const auto add = [&](tables::TableColumn column, const std::function<Cell(const ListedSearch&)>& cell_of) {
    tables::add_column(table, std::move(column), [&](std::size_t row) { return cell_of(searches[row]); });
  };
  add({"\u221As", "[TeV]"}, [](const ListedSearch& one) { return Cell::exact(one.energy / 1000, 3); });
  add({"L", "[1/fb]"}, [](const ListedSearch& one) { return Cell::exact(one.luminosity / 1000, 3); });
  add({"Regions"}, [](const ListedSearch& one) { return Cell::count(one.regions); });
  add({"Validation"},
      [](const ListedSearch& one) { return Cell::words(tables::validation_in_words(one.search.validation)); });
  return {.title = "The searches that ship with cutflow",
          .tables = {table},
          .notes = {std::string(tables::validation_note),
                    "'cutflow cards NAME' prints a search's card, which starts with what it leaves out."}};
}

}  // namespace

std::string searches_text(const Invocation& invocation) {
  const std::string format = chosen_format(invocation);
  if (!is_one_of("text json markdown latex", format))
    throw UsageError("the searches are listed as text, json, markdown or latex, and not as " + format);
  std::vector<ListedSearch> searches;
  for (const Search& search : searches_named(invocation.operands))
    searches.push_back(listed_search(search, invocation.registry));
  if (format == "json") return search_list_json(searches);
  return tables::as_format(search_list_document(searches), format);
}

}  // namespace cutflow
