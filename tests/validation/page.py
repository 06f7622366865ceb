"""The text of docs/validation.md."""

import re
import statistics
import textwrap
from collections.abc import Iterable

from benchmarks import Benchmark, Search
from comparison import Agreement, Comparison, Row, median_deviation, within_tolerance
from generate import model_text

INTRODUCTION = """\
# Validation of the searches

This page compares each [shipped search](recasting.md) with the figures that its experiment has published. It is written
by a command, which installs Pythia 8 from conda-forge and pipes the events of every benchmark through its card:

```console
./quickstart validate                       # every search
./quickstart validate atlas_2010_14293      # one search; the other sections stay as they are
./quickstart validate --events FOLDER       # from stored events, FOLDER/SEARCH/BENCHMARK.hepmc.zst
```

A *final yield* is the last published row of a region, or of the main cuts if no region has one. It counts in the
summary, and is printed in bold, if the experiment expects three or more events there. A *ratio* is our figure over the
official one, and a *deviation* is its distance from 1. Our errors are those of the number of simulated events alone. A
*limit* is the observed 95 % CL limit on the cross section, from the region or fit with the best expected limit. A ratio
of limits above 1 means that ours is the weaker one.

The events come from Pythia alone, at leading order and with no matrix elements for further jets. That is rough where a
selection rests on radiated jets, as it does for compressed spectra, and most of the deviations above 20 % are there or
in CMS's b tags. Where few events pass, the others are [prescaled](detectors.md#events-through-a-pipe). No factor in a
card was fitted to a benchmark. Where a choice followed a look at the benchmarks, the search's section says so.
"""


def paragraph(text: str) -> str:
    parts = re.split(r"\n+", text.strip())
    return "\n\n".join(textwrap.fill(part, 120, break_long_words=False, break_on_hyphens=False) for part in parts)


def table(header: list[str], words: int, rows: Iterable[list[str]]) -> str:
    """The first so many columns hold words, and the others figures."""
    rule = ["---"] * words + ["---:"] * (len(header) - words)
    return "\n".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in [header, rule, *rows]
    )


def figure(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".") if value > 0 else "0"


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def yield_cells(ratios: list[float]) -> list[str]:
    if not ratios:
        return ["0", "", ""]
    return [str(len(ratios)), percent(median_deviation(ratios)), str(within_tolerance(ratios))]


def summary_cells(agreement: Agreement) -> list[str]:
    limits = agreement.limit_ratios
    ends = dict.fromkeys(f"{end:.2f}" for end in (min(limits), max(limits))) if limits else {}
    return [str(agreement.benchmarks), *yield_cells(agreement.yield_ratios), str(len(limits)), " to ".join(ends)]


def headline(agreements: dict[str, Agreement], total: Agreement) -> str:
    ratios = total.yield_ratios
    if not ratios:
        return "No benchmark has a final yield that counts."
    close = within_tolerance(ratios)
    medians = [median_deviation(one.yield_ratios) for one in agreements.values() if one.yield_ratios]
    return paragraph(
        f"Over all {len(ratios)} final yields, the median deviation is {percent(median_deviation(ratios))}, and "
        f"{close} of them ({close / len(ratios) * 100:.0f} %) are within 20 %. A search with many bins weighs heavily "
        f"in that. The median of the searches' own medians is {percent(statistics.median(medians))}."
    )


def summary(agreements: dict[str, Agreement]) -> str:
    total = sum(agreements.values(), Agreement(0, [], []))
    header = ["Search", "Benchmarks", "Final yields", "Median deviation", "Within 20 %", "Limits", "Ratio of limits"]
    rows = [[f"[{name}](#{name})", *summary_cells(agreement)] for name, agreement in agreements.items()]
    picture = "![Our final yields and limits over the published ones, for each search](validation.svg)"
    parts = ["## Summary", headline(agreements, total), picture]
    return "\n\n".join([*parts, table(header, 1, [*rows, ["All", *summary_cells(total)]])]) + "\n"


def flow_cells(row: Row, starts_region: bool) -> list[str]:
    unit, factor = (" %", 100) if row.is_share else ("", 1)
    ratio = f"{row.ratio:.2f} ± {row.error / row.official:.2f}" if row.official else ""
    return [
        row.region if starts_region else "",
        row.label.replace("<", "&lt;").replace("*", "\\*"),
        figure(factor * row.official) + unit,
        figure(factor * row.ours) + unit,
        f"**{ratio}**" if row.counts else ratio,
    ]


def prescales_in_words(benchmark: Benchmark) -> str:
    steps = [(name, *step) for name, steps in benchmark.prescale.items() for step in steps.items()]
    return ", ".join(f"{factor} at `{name} < {threshold}`" for name, threshold, factor in steps)


def description(comparison: Comparison) -> str:
    benchmark = comparison.benchmark
    process = model_text(benchmark).partition("\n")[0].removeprefix("!").strip()
    point = ", ".join(f"{name} = {value}" for name, value in benchmark.point.items())
    origin = "" if benchmark.cross_section else ", which is Pythia's"
    sentences = [
        process,
        f"The point is {point}, and the cross section {figure(comparison.cross_section_fb)} fb{origin}.",
    ]
    if benchmark.settings:
        sentences.append(f"Pythia runs with {', '.join(f'`{setting}`' for setting in benchmark.settings)}.")
    if benchmark.prescale:
        sentences.append(f"Events are prescaled by {prescales_in_words(benchmark)}.")
    if benchmark.branching != 1:
        sentences.append(f"The generated decays cover {percent(benchmark.branching)} of it.")
    if benchmark.set:
        settings = " and ".join(f"`{name} = {value}`" for name, value in benchmark.set.items())
        sentences.append(f"The cut flow is made with {settings}.")
    if benchmark.normalise_to:
        sentences.append(f"Ours is scaled by {comparison.scale:.2f}, to agree at the step `{benchmark.normalise_to}`.")
    return paragraph(" ".join([*sentences, benchmark.remarks]))


def benchmark_section(comparison: Comparison) -> str:
    parts = [f"### {comparison.benchmark.name}", description(comparison)]
    rows = comparison.rows
    if rows:
        cells = (flow_cells(row, place == 0 or rows[place - 1].region != row.region) for place, row in enumerate(rows))
        flow = table(["Region", "Step", "Official", "Ours", "Ratio"], 2, cells)
        parts += ["<details><summary>Cut flow</summary>", flow, "</details>"]
    return "\n\n".join(parts)


def overview_cells(comparison: Comparison) -> list[str]:
    return [
        comparison.benchmark.name,
        comparison.best,
        str(comparison.events),
        *yield_cells([row.ratio for row in comparison.rows if row.counts]),
        figure(comparison.limit_fb),
        figure(comparison.published_limit_fb),
        f"{comparison.limit_ratio:.2f}" if comparison.limit_ratio else "",
    ]


def search_section(search: Search, title: str, comparisons: list[Comparison]) -> str:
    header = ["Benchmark", "Best expected", "Simulated events", "Final yields", "Median deviation", "Within 20 %"]
    header += ["Our limit (fb)", "Published (fb)", "Ratio"]
    parts = [f"## {search.name}", paragraph(f"[{title}](../cards/searches/{search.name}/card.yaml). {search.source}")]
    if not any(comparison.rows for comparison in comparisons):
        parts.append("We have no official cut flow for this search, so it is checked against published limits only.")
    parts += [table(header, 2, map(overview_cells, comparisons)), paragraph(search.remarks)]
    return "\n\n".join(filter(None, [*parts, *map(benchmark_section, comparisons)])) + "\n"


def sections_of(page: str) -> dict[str, str]:
    """The sections of an earlier page, by their headings."""
    sections = re.split(r"(?m)^(?=## )", page)[1:]
    return {section.partition("\n")[0].removeprefix("## "): section.rstrip() + "\n" for section in sections}


def whole_page(agreements: dict[str, Agreement], sections: dict[str, str]) -> str:
    return "\n".join([INTRODUCTION, summary(agreements), *(sections[name] for name in agreements if name in sections)])
