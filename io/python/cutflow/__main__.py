"""python -m cutflow plot RESULT.json [NAME] -o FOLDER_OR_FILE"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from .errors import CutflowError, UsageError
from .result import Result, load, merge

_FORMATS = ["pdf", "png", "svg"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m cutflow", description="All other commands are those of 'cutflow'.")
    plot = parser.add_subparsers(required=True, dest="command").add_parser(
        "plot", help="draw one plot of a result, or all of them", allow_abbrev=False
    )
    plot.add_argument("result", type=Path, metavar="RESULT.json")
    plot.add_argument(
        "name", nargs="?", metavar="NAME", help="a histogram, a cut, 'cutflow' or 'exclusion'; default: all"
    )
    plot.add_argument(
        "-o", "--output", type=Path, help="the file for NAME (default: NAME.pdf), or else a folder (default: plots)"
    )
    plot.add_argument("--format", action="append", choices=_FORMATS, help="for a folder; default: pdf and png")
    plot.add_argument("--region", action="append", help="draw only this region")
    plot.add_argument("--shapes", action="store_true", help="with NAME: scale each process to a total of 1")
    plot.add_argument("--sample", help="with NAME: the sample of a map, or a signal in the plane of an exclusion plot")
    plot.add_argument("--lumi", help="scale to this luminosity, such as 139/fb")
    plot.add_argument("--linear", action="store_true", help="use no logarithmic axes")
    plot.add_argument("--label", default="", help="words above the frame, such as Preliminary")
    return parser


def _save_one(result: Result, given: argparse.Namespace, log: bool | None) -> Path:
    path: Path = given.output or Path(f"{given.name}.pdf")
    if path.suffix[1:].lower() not in _FORMATS or given.format:
        raise UsageError(f"one plot goes to a file whose ending gives its format, such as -o {given.name}.pdf")
    if len(given.region or []) > 1:
        raise UsageError("one plot shows one region")
    layout, region = result._layout, given.region[0] if given.region else None
    is_histogram = any(given.name in layout.histograms_in(place) for place in range(len(layout.regions)))
    name, kind = given.name, "shapes" if given.shapes else None
    if name in ("cutflow", "exclusion") and not is_histogram:
        name, kind = None, kind or name
    figure = result.plot(name, kind=kind, region=region, sample=given.sample, log=log, label=given.label)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)
    return path


def _save_all(result: Result, given: argparse.Namespace, log: bool | None) -> Iterator[Path]:
    from .plots import save_all

    folder = given.output or Path("plots")
    if given.shapes or given.sample or (folder.suffix[1:].lower() in _FORMATS and not folder.is_dir()):
        raise UsageError("name the plot after the result, as in: plot result.json met -o met.pdf")
    return save_all(result._layout, folder, given.format or ["pdf", "png"], given.region, log, given.label)


def main() -> int:
    given = _parser().parse_args()
    try:
        result = merge(given.result, lumi=given.lumi) if given.lumi else load(given.result)
        log = False if given.linear else None
        for path in [_save_one(result, given, log)] if given.name else _save_all(result, given, log):
            print(path)
    except (CutflowError, ImportError, OSError) as error:
        print(f"cutflow: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
