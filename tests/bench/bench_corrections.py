"""Times a CMS card with jet corrections and 27 sources of their error, on one thread. The last line is JSON.

The corrections are CMS's own, from a jet_jerc.json.gz that you supply. The events are those of bench_variations.py.
With --beside, another build takes turns with this one, and must give the same yields.
"""

import argparse
import csv
import json
import statistics
import tempfile
from pathlib import Path

import yaml
from bench_variations import DATA, EVENTS, measure, repeat_events

ROUNDS = 7
SOURCES = """
    AbsoluteStat AbsoluteScale AbsoluteMPFBias Fragmentation SinglePionECAL SinglePionHCAL FlavorQCD TimePtEta
    RelativeJEREC1 RelativeJEREC2 RelativeJERHF RelativePtBB RelativePtEC1 RelativePtEC2 RelativePtHF RelativeBal
    RelativeSample RelativeFSR RelativeStatFSR RelativeStatEC RelativeStatHF PileUpDataMC PileUpPtRef PileUpPtBB
    PileUpPtEC1 PileUpPtEC2 PileUpPtHF
"""


def card_for(corrections: Path, name: str) -> str:
    """The events lack the jets' areas and the density of pile-up, for which typical values stand."""
    sources = SOURCES.split()
    shifts = " + ".join(f'({s} * correction("{name.format(s)}", eta, pt) if {s} != 0 else 0)' for s in sources)
    card = {
        "parameters": dict.fromkeys(sources, 0),
        "corrections": [str(corrections.resolve())],
        "objects": {
            "light": {"from": ["electrons", "muons"], "where": ["pt > 25", "abs_eta < 2.4"]},
            "corrected": [
                {"from": "Jet"},
                {"define": {"pt": f'pt * correction("{name.format("L1L2L3Res")}", 0.5, eta, pt, 20)'}},
                {"define": {"pt": f"pt * (1 + {shifts})"}},
            ],
            "good": {"from": "corrected", "where": ["pt > 30", "abs_eta < 2.4"]},
        },
        "cuts": ["count(light) == 1", "count(good) >= 4", "sum(good.pt) > 300"],
        "variations": {source: {"up": {source: 1}, "down": {source: -1}} for source in sources},
    }
    return yaml.safe_dump(card, sort_keys=False)


def figures_in(table: Path) -> str:
    """Without the notes, which name the release."""
    with open(table, newline="") as file:
        return str([row | {"notes": ""} for row in csv.DictReader(file)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds the cutflow program")
    parser.add_argument("corrections", type=Path, help="CMS's jet_jerc.json.gz")
    parser.add_argument("--name", default="Summer22_22Sep2023_V3_MC_{}_AK4PFPuppi", help="of a correction in it")
    parser.add_argument("--beside", type=Path, help="another cutflow program")
    options = parser.parse_args()
    programs = [options.build / "cutflow", *([options.beside] if options.beside else [])]
    seconds: list[list[float]] = [[] for _ in programs]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        repeat_events(DATA / "root" / "nano_like_tt.root", folder / "events.root", EVENTS)
        (folder / "card.yaml").write_text(card_for(options.corrections, options.name))
        for _ in range(ROUNDS):
            for place, program in enumerate(programs):
                words = ["run", "card.yaml", "events.root", "--threads", "1", "-o", f"{place}.csv"]
                seconds[place].append(measure([program.resolve(), *words], folder)[0])
        if len({figures_in(folder / f"{place}.csv") for place in range(len(programs))}) > 1:
            raise SystemExit("the programs give different yields")
    print(json.dumps({str(program): statistics.median(each) for program, each in zip(programs, seconds, strict=True)}))


if __name__ == "__main__":
    main()
