"""python -m cutflow plot RESULT.json -o FOLDER"""

import argparse
import sys
from pathlib import Path

from .errors import CutflowError, UsageError
from .result import load, merge


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m cutflow", description="All other commands are those of 'cutflow'.")
    plot = parser.add_subparsers(required=True, dest="command").add_parser(
        "plot", help="draw every plot of a result", allow_abbrev=False
    )
    plot.add_argument("result", type=Path, metavar="RESULT.json")
    plot.add_argument("-o", "--output", type=Path, default=Path("plots"), metavar="FOLDER", help="default: plots")
    plot.add_argument("--format", action="append", choices=["pdf", "png", "svg"], help="default: pdf and png")
    plot.add_argument("--region", action="append", help="draw only this region")
    plot.add_argument("--lumi", help="scale to this luminosity, such as 139/fb")
    plot.add_argument("--linear", action="store_true", help="use no logarithmic axes")
    plot.add_argument("--label", default="", help="words above the frame, such as Preliminary")
    return parser


def main() -> int:
    given = _parser().parse_args()
    try:
        from .plots import save_all

        result = merge(given.result, lumi=given.lumi) if given.lumi else load(given.result)
        formats, log = given.format or ["pdf", "png"], False if given.linear else None
        for path in save_all(result._layout, given.output, formats, given.region, log, given.label):
            print(path)
    except (CutflowError, ImportError, OSError) as fault:
        print(f"cutflow: error: {fault}", file=sys.stderr)
        return 2 if isinstance(fault, UsageError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
