"""Fits the top-pair cross section to the challenge's pseudodata. It needs pyhf and iminuit."""

import argparse
import json
from pathlib import Path

import cutflow
import pyhf

CHANNELS = {"one_b": "ht", "two_b": "m_bjj"}


def pseudodata(result: cutflow.Result, region: str, name: str) -> list[float]:
    """The mean of the two other generators of top pairs, and W + jets."""

    def bins(sample: str, variation: str | None = None) -> cutflow.Histogram:
        return result.histogram(name, region=region, sample=sample, variation=variation)

    top_pairs = (bins("ttbar", "ME_var_up").values() + bins("ttbar", "PS_var_up").values()) / 2
    return list(top_pairs + bins("wjets").values())


def workspace_of(stored: Path) -> pyhf.Workspace:
    result = cutflow.merge(stored, rebin=dict.fromkeys(CHANNELS.values(), range(110, 551, 40)))
    spec = json.loads(result.table("pyhf", channel=[f"{region}/{name}" for region, name in CHANNELS.items()]))
    for observation, (region, name) in zip(spec["observations"], CHANNELS.items(), strict=True):
        observation["data"] = pseudodata(result, region, name)
    return pyhf.Workspace(spec)


def fit(workspace: pyhf.Workspace) -> dict[str, tuple[float, float]]:
    """The best value of each parameter, with its error."""
    pyhf.set_backend("numpy", "minuit")
    model = workspace.model()
    fitted = pyhf.infer.mle.fit(workspace.data(model), model, return_uncertainties=True)
    return {name: (value, error) for name, (value, error) in zip(model.config.par_names, fitted, strict=True)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", type=Path, metavar="RESULT.json")
    parser.add_argument("--workspace", type=Path, metavar="PATH.json", help="also write the workspace here")
    given = parser.parse_args()
    workspace = workspace_of(given.result)
    if given.workspace:
        given.workspace.write_text(json.dumps(workspace, indent=1))

    for name, (value, error) in fit(workspace).items():
        if not name.startswith("stat_"):
            print(f"{name:16}{value:8.4f} +- {error:.4f}")


if __name__ == "__main__":
    main()
