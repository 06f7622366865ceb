"""Takes the lists of files and the models from a checkout of the Analysis Grand Challenge, and puts them in inputs/."""

import argparse
import json
import shutil
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a clone of github.com/iris-hep/analysis-grand-challenge")
    parser.add_argument("--files", type=int, metavar="N", help="the files to take of each sample; default: all")
    given = parser.parse_args()
    analysis = given.checkout / "analyses" / "cms-open-data-ttbar"
    catalogue = analysis / "nanoaod_inputs.json"
    if not catalogue.is_file():
        parser.error(f"{catalogue} is missing, so this is no checkout of the challenge")
    if given.files is not None and given.files < 1:
        parser.error("--files is at least 1")

    inputs = Path(__file__).parent / "inputs"
    inputs.mkdir(exist_ok=True)
    for process, variations in json.loads(catalogue.read_text()).items():
        for variation, sample in variations.items():
            lines = [file["path"] + "\n" for file in sample["files"][: given.files]]
            (inputs / f"{process}_{variation}.txt").write_text("".join(lines))
    for model in analysis.glob("models/model_*.json"):
        shutil.copyfile(model, inputs / model.name)


if __name__ == "__main__":
    main()
