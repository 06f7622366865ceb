"""An analysis of real size, with 30 regions, 20 histograms and 100 variations: its time and its peak memory."""

import argparse
import gzip
import json
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
EVENTS, SHARDS = 780, 4


def weighted_top_pairs() -> bytes:
    """The first of the shipped top pairs, with made-up weights of which a quarter are negative."""
    draw, rows, count = random.Random(1), [], 0
    with gzip.open(TOP / "cards/examples/samples/ttbar.lhco.gz", "rt") as file:
        for row in file:
            words = row.split()
            if words[:1] == ["0"]:
                if (count := count + 1) > EVENTS:
                    break
                row = f"0 {count} 0 {draw.uniform(-1, 3):.5E}\n"
            if not row.lstrip().startswith("#"):
                rows.append(row)
    return "".join(rows).encode()


def write_cards(folder: Path) -> None:
    card = {
        "parameters": {"jes": 1.0, "w": 0},
        "objects": {"j": {"from": "jets", "define": {"pt": "jes * pt"}, "where": "pt > 25"}},
        "cuts": ["count(j) >= 1", {"weight": "1 + 0.001 * w * count(j)"}, "met > 10"],
        "regions": {f"r{i}": [f"met > {11 + 2 * i}", f"sum(j.pt) > {30 + 3 * i}"] for i in range(30)},
        "histograms": {
            f"h{i}": {"of": f"sum(j.pt) + {i} * met / 10", "bins": 20, "range": [0, 1000]} for i in range(20)
        },
    }
    variations = {f"jes{i}": {"up": {"jes": 1 + i / 200}, "down": {"jes": 1 - i / 200}} for i in range(1, 11)}
    variations |= {f"w{i}": {"up": {"w": i}, "down": {"w": -i}} for i in range(1, 41)}
    (folder / "nominal.yaml").write_text(json.dumps(card, indent=1))
    (folder / "card.yaml").write_text(json.dumps(card | {"variations": variations}, indent=1))


def write_samples(folder: Path, name: str, count: int, events: bytes) -> list[str]:
    """Gives the options that name the list."""
    lines = ["samples:"]
    for i in range(count):
        (folder / f"{name}_{i}.lhco").write_bytes(events)
        kind = "background" if i else "signal"
        lines.append(f"  s{i}: {{kind: {kind}, files: {name}_{i}.lhco, cross_section: 1 pb}}")
    (folder / f"{name}.yaml").write_text("\n".join(lines) + "\n")
    return ["--samples", f"{name}.yaml"]


@dataclass
class Cost:
    seconds: float
    megabytes: float


@dataclass
class Bench:
    folder: Path
    programs: dict[str, Path]
    rounds: int
    limit_gb: float

    def once(self, program: Path, arguments: list[str]) -> Cost | None:
        """Gives None if the run fails."""
        limit = int(self.limit_gb * 1e9)
        process = subprocess.Popen(
            [program, *arguments],
            cwd=self.folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)),
        )
        _, status, usage = os.wait4(process.pid, 0)
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        return None if status else Cost(usage.ru_utime + usage.ru_stime, megabytes)

    def alternate(self, commands: dict[str, list[str]], only_ours: bool = False) -> dict[tuple[str, str], list[Cost]]:
        """Runs each command with each program in each round, and prints the medians. What fails is not tried again."""
        programs = list(self.programs)[:1] if only_ours else list(self.programs)
        costs: dict[tuple[str, str], list[Cost]] = {(title, name): [] for title in commands for name in programs}
        for finished in range(self.rounds):
            for (title, name), found in costs.items():
                if len(found) == finished and (cost := self.once(self.programs[name], commands[title])):
                    found.append(cost)
        for (title, name), found in costs.items():
            figures = f"fails within {self.limit_gb:g} GB"
            if len(found) == self.rounds:
                seconds = statistics.median(cost.seconds for cost in found)
                figures = f"{seconds:7.2f} CPU s {statistics.median(cost.megabytes for cost in found):6.0f} MB"
            print(f"{title:52} {name:6} {figures}", flush=True)
        return costs


def one_long_sample(bench: Bench, events: bytes) -> None:
    rest = [*write_samples(bench.folder, "long", 1, events * 50), "--report", "report.html", "--threads"]
    nominal, varied = "one long sample with --report, nominal", "  with the 100 variations"
    costs = bench.alternate(
        {
            nominal: ["run", "nominal.yaml", *rest, "1"],
            varied: ["run", "card.yaml", *rest, "1"],
            "  the same on eight threads": ["run", "card.yaml", *rest, "8"],
        }
    )
    for name in bench.programs:
        pairs = zip(costs[varied, name], costs[nominal, name], strict=False)
        if ratios := [slow.seconds / quick.seconds for slow, quick in pairs]:
            spread = f"({min(ratios):.1f} to {max(ratios):.1f})"
            print(f"{'  the variations over the nominal run':52} {name:6} {statistics.median(ratios):7.1f} {spread}")


def many_samples(bench: Bench, events: bytes) -> None:
    ten = ["run", "card.yaml", *write_samples(bench.folder, "ten", 10, events), "--threads", "1"]
    bench.alternate({"ten samples, tables only": ten})
    fifty = ["run", "card.yaml", *write_samples(bench.folder, "fifty", 50, events), "--threads", "1"]
    bench.alternate(
        {
            "fifty samples, stored as a compact result": [*fifty, "-o", "result.cfr"],
            "  merged again, into tables": ["merge", "result.cfr"],
        },
        only_ours=True,
    )
    print(f"  the file has {(bench.folder / 'result.cfr').stat().st_size / 1e6:.0f} MB")
    (bench.folder / "result.cfr").unlink()
    if "other" in bench.programs:
        # The JSON would have 15 GB, so it is not kept.
        cost = bench.once(bench.programs["other"], [*fifty, "--format", "json"])
        outcome = (
            f"{cost.seconds:7.2f} CPU s {cost.megabytes:6.0f} MB" if cost else f"fails within {bench.limit_gb:g} GB"
        )
        print(f"{'fifty samples as JSON, once':52} other  {outcome}")
    shards = [f"shard_{index}.cfr" for index in range(1, SHARDS + 1)]
    for index, shard in enumerate(shards, 1):
        bench.once(bench.programs["ours"], [*fifty, "--shard", f"{index}/{SHARDS}", "-o", shard])
    merge = ["merge", *shards, "-o", "result.cfr"]
    bench.alternate({f"fifty samples, {SHARDS} shards merged into one result": merge}, only_ours=True)


def crowded_events(bench: Bench, _: bytes) -> None:
    draw = random.Random(1)
    for count in 1, 200:
        rows = []
        for number in range(1, count + 1):
            rows.append(f"0 {number} 0")
            for row in range(1, 101):
                eta, phi, pt = draw.uniform(-2.5, 2.5), draw.uniform(0, 6.28), draw.uniform(20, 200)
                rows.append(f"{row} 4 {eta:.3f} {phi:.3f} {pt:.2f} 5 3 0 1 0 0")
            rows.append("101 6 0 1 50 0 0 0 0 0 0")
        (bench.folder / f"crowded_{count}.lhco").write_text("\n".join(rows) + "\n")
    (bench.folder / "triples.yaml").write_text(
        "objects:\n  triples: {combine: {a: jets, b: jets, c: jets}}\n"
        "cuts:\n  - max(triples.mass) > 100\n  - count(triples) > 10\n"
    )
    run = ["run", "triples.yaml", "--threads", "1"]
    bench.alternate(
        {"one event with 161,700 candidates": [*run, "crowded_1.lhco"], "  200 such events": [*run, "crowded_200.lhco"]}
    )


def main() -> None:
    parts = {"long": one_long_sample, "samples": many_samples, "crowded": crowded_events}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--beside", type=Path, help="another cutflow program, which runs in turn with ours")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--events", type=Path, help="a gzipped LHCO file of one sample, in place of the shipped events")
    parser.add_argument("--limit-gb", type=float, default=6, help="the address space of each run, as with ulimit -v")
    parser.add_argument("--only", choices=parts, action="append")
    options = parser.parse_args()
    programs = {"ours": options.build.resolve() / "cutflow"}
    if options.beside:
        programs["other"] = options.beside.resolve()
    events = gzip.decompress(options.events.read_bytes()) if options.events else weighted_top_pairs()
    with tempfile.TemporaryDirectory() as name:
        write_cards(Path(name))
        for part in options.only or parts:
            parts[part](Bench(Path(name), programs, options.rounds, options.limit_gb), events)


if __name__ == "__main__":
    main()
