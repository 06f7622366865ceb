"""Fits the top-pair cross section to the challenge's pseudodata. It needs pyhf and iminuit."""

import argparse
import json
import warnings
from pathlib import Path
from typing import Any

import cutflow
import numpy as np
import pyhf

CHANNELS = {"one_b": "ht", "two_b": "m_bjj"}
MIRRORED = {"pt_scale", "pt_res", "ME_var", "PS_var"}


def pseudodata(result: cutflow.Result, region: str, name: str) -> list[float]:
    """The mean of the two other generators of top pairs, and W + jets."""

    def bins(sample: str, variation: str | None = None) -> cutflow.Histogram:
        return result.histogram(name, region=region, sample=sample, variation=variation)

    top_pairs = (bins("ttbar", "ME_var_up").values() + bins("ttbar", "PS_var_up").values()) / 2
    return list(top_pairs + bins("wjets").values())


def as_in_cabinetry(sample: dict[str, Any]) -> None:
    """The challenge splits each source into a normalisation and a shape, and pools all statistical errors of a bin."""
    nominal = np.array(sample["data"])
    for modifier in list(sample["modifiers"]):
        if modifier["type"] == "staterror":
            modifier["name"] = modifier["name"].replace("stat_signal_", "stat_")
        if modifier["type"] != "histosys" or not nominal.any():
            continue
        up, down = (np.array(modifier["data"][side]) for side in ("hi_data", "lo_data"))
        high, low = up.sum() / nominal.sum(), down.sum() / nominal.sum()
        shape_down = 2 * nominal - up / high if modifier["name"] in MIRRORED else down / low
        modifier["data"] = {"hi_data": list(up / high), "lo_data": list(shape_down)}
        sample["modifiers"].append({"name": modifier["name"], "type": "normsys", "data": {"hi": high, "lo": low}})


def workspace_of(stored: Path) -> pyhf.Workspace:
    result = cutflow.merge(stored, rebin=dict.fromkeys(CHANNELS.values(), range(110, 551, 40)))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*there is no observation")
        spec = json.loads(result.table("pyhf", channel=[f"{region}/{name}" for region, name in CHANNELS.items()]))
    for observation, (region, name) in zip(spec["observations"], CHANNELS.items(), strict=True):
        observation["data"] = pseudodata(result, region, name)
    for channel in spec["channels"]:
        for sample in channel["samples"]:
            as_in_cabinetry(sample)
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
