"""The result of a run."""

import functools
import io
import json
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from . import _core
from .arguments import PathLike, check_keywords, encoded, options_of
from .errors import CutflowWarning, UsageError
from .full_likelihood import fit_workspace
from .histogram import Efficiency, Histogram, efficiency_of, histogram_of
from .layout import Layout, choose
from .reach import Reach
from .watching import pass_on_messages, watched

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


class Choice(TypedDict, total=False):
    """What the tables show. These are the options of `cutflow merge`, and each name may also be a list of names."""

    table: str | Iterable[str] | None
    region: str | Iterable[str] | None
    sample: str | Iterable[str] | None
    columns: str | Iterable[str] | None
    digits: int | None
    no_errors: bool
    transpose: bool
    bare: bool


def _checked(choice: Choice) -> Choice:
    check_keywords(choice, Choice)
    return choice


class Result:
    """Cut flows and histograms, from run(), load() or merge(). It never changes, and it can be pickled."""

    def __init__(self, outcome: _core.Outcome) -> None:
        self._outcome = outcome

    @functools.cached_property
    def _layout(self) -> Layout:
        return Layout(self._outcome, json.loads(_core.outline(_core.Monitor(), self._outcome).decode(errors="replace")))

    def table(
        self,
        format: str = "text",
        *,
        channel: Iterable[str] | None = None,
        signal: str | None = None,
        fit: str | None = None,
        **choice: Unpack[Choice],
    ) -> str:
        """The tables as text, json, csv, markdown, latex, hepdata, saf, pyhf, pyhf-patch or combine.

        Keywords such as table="yields" and region="SR" choose what is shown. The other three belong to fits.
        """
        if format.lower() == "compact":
            raise UsageError('a compact result is no text; write it with save("result.cfr")')
        monitor = _core.Monitor()
        text = _core.present(
            monitor,
            self._outcome,
            options_of(format=format, channel=channel, signal=signal, fit=fit, **_checked(choice)),
        )
        pass_on_messages(monitor)
        return text.decode(errors="replace")

    def to_dict(self) -> dict[str, Any]:
        """The JSON result."""
        return dict(json.loads(self.table("json")))

    def events(self) -> list[dict[str, Any]]:
        """The events of a run with list_events=, in their order.

        Each has its "sample", "file" and "position", and its "run", "block" and "event", which are None if the file
        lacks them.
        """
        document = self._layout.document
        if "listed_step" not in document:
            raise UsageError('the result holds no list of events; run the card with list_events="REGION"')
        return [
            {"sample": sample["name"], "file": file["path"], "position": 0, "run": None, "block": None, "event": None}
            | event
            for sample in document["samples"]
            for file in sample["files"]
            for event in file.get("listed_events", [])
        ]

    def to_pandas(self) -> "pandas.DataFrame":
        """The CSV table: a row for each step of each sample and sum of samples."""
        import pandas

        table = self.table("csv")
        # A sample may be called "1000" or "NA".
        names = {name: str for name in ("sample", "region", "step", "label")}
        return pandas.read_csv(io.StringIO(table), dtype=names, keep_default_na=False, na_values=[""])

    def save(
        self,
        path: PathLike,
        format: str | None = None,
        *,
        force: bool = False,
        channel: Iterable[str] | None = None,
        signal: str | None = None,
        fit: str | None = None,
        shapes: PathLike | None = None,
        **choice: Unpack[Choice],
    ) -> None:
        """Writes a file in the format that its ending stands for, or the report if that is .html.

        It takes the choices of table(). Only JSON and a compact result (.cfr) can be loaded again. Events, cards and
        sample lists are not replaced unless force is set. With the format combine, `shapes` is the ROOT file to write
        beside the datacard.
        """
        of_fit = options_of(channel=channel, signal=signal, fit=fit, shapes=shapes)
        if format is None and os.fspath(path).lower().endswith((".html", ".html.gz")):
            if choice or of_fit:
                raise UsageError("the report shows everything, and takes no choice of tables")
            options = options_of(output=os.devnull, report=path, force=force)
        else:
            options = options_of(output=path, format=format, force=force, **_checked(choice))
        monitor = _core.Monitor()
        _core.present(monitor, self._outcome, options | of_fit)
        # The other formats only repeat the warnings that the run gave.
        if format in ("pyhf", "pyhf-patch", "combine") or os.fspath(path).lower().endswith(".root"):
            pass_on_messages(monitor)

    def fit(self, name: str | None = None, *, signal: str | None = None, limits: bool = True) -> dict[str, Any]:
        """The figures of one of the card's fits, such as "cls" and "r". Each name can be left out if there is only one.

        An experiment's workspace is fitted by pyhf, which is the extra cutflow[fit]. With limits=False it finds only
        CLs, which is many times quicker.
        """
        document = self._layout.document
        fits = document["card"].get("fits", [])
        fit = fits[choose("fit", name, [each["name"] for each in fits])]
        if "workspace" in fit:
            workspace = json.loads(self.table("pyhf", fit=fit["name"], signal=signal))
            return {"fit": fit["name"], **fit_workspace(workspace, limits)}
        rows = [row for row in document["limits"] if row.get("fit") == fit["name"]]
        if not rows:
            raise UsageError("a fit needs the whole result, with a signal, a background and a luminosity")
        if self._layout.has_free_backgrounds():
            message = "this fit keeps every normalisation fixed; table('pyhf') gives one that leaves them free"
            warnings.warn(message, CutflowWarning, stacklevel=2)
        return dict(rows[choose("signal", signal, [row["signal"] for row in rows])])

    def reach(
        self,
        *,
        lumi: str | Iterable[str] | None = None,
        background_uncertainty: str | Iterable[str] | None = None,
        mc_stats: bool | None = None,
        signal: str | Iterable[str] | None = None,
        region: str | Iterable[str] | None = None,
    ) -> Reach:
        """Projects the search to other luminosities and errors of the background, as `cutflow reach` does."""
        lists = {"lumi": lumi, "background_uncertainty": background_uncertainty, "signal": signal, "region": region}
        options = options_of(mc_stats=mc_stats)
        for name, given in lists.items():
            if given is not None:
                options[name.replace("_", "-")] = [
                    encoded(word) for word in ([given] if isinstance(given, str) else given)
                ]
        return Reach(self._outcome, options)

    def histogram(
        self, name: str, *, sample: str | None = None, region: str | None = None, variation: str | None = None
    ) -> Histogram:
        """A histogram of the card or, after a run with distributions=True, the distribution of the cut of this name.

        The sample may be a group or "Total background". It and the region can be left out where there is only one.
        A variation is a side of a source, such as "jes_up", or one weight of a set, such as "scale_3".
        """
        return histogram_of(self._layout, name, sample, region, variation)

    def efficiency(self, name: str, *, sample: str | None = None, region: str | None = None) -> Efficiency:
        """The turn-on curve of a histogram with an `efficiency`. histogram() gives all that it has tried."""
        return efficiency_of(self._layout, name, sample, region)

    def plot(
        self,
        name: str | None = None,
        *,
        kind: str | None = None,
        region: str | None = None,
        sample: str | None = None,
        log: bool | None = None,
        label: str = "",
    ) -> "Figure":
        """Draws the histogram of this name, or else the cut flow. It needs the extra cutflow[plot].

        The kind is "stack", "shapes", "map" or "efficiency" for a histogram, and else "cutflow" or "exclusion".
        A map shows one sample. The label, such as "Preliminary", stands above the frame.
        """
        from .plots import draw

        return draw(self._layout, name, kind, region, sample, log, label)

    def __repr__(self) -> str:
        return self.table()

    def _repr_markdown_(self) -> str:
        return self.table("markdown")

    def __reduce__(self) -> tuple[Any, tuple[bytes]]:
        return _from_json, (_core.present(_core.Monitor(), self._outcome, options_of(format="compact")),)


def _from_json(text: bytes) -> Result:
    """It takes a compact result too. Stored pickles call it by this name."""
    return Result(_core.load(b"a pickled result", text))


def load(path: PathLike) -> Result:
    """Reads a result in JSON or a compact one, which may be compressed, and may be a shard."""
    return Result(_core.load(encoded(path), None))


def merge(
    parts: Result | PathLike | Iterable[Result | PathLike],
    *more: Result | PathLike,
    lumi: str | None = None,
    era: str | int | Iterable[str | int] | None = None,
    background_uncertainty: str | None = None,
    mc_stats: bool | None = None,
    rebin: Mapping[str, int | str | Iterable[float]] | None = None,
) -> Result:
    """Joins the shards of a run, or runs of one card over different samples, or rescales one whole result.

    They are given as results or paths.
    `rebin` gives histograms wider bins: {"met": 2} joins them in pairs, and {"met": [0, 50, 200]} gives the new edges.
    """
    given = [*([parts] if isinstance(parts, Result | str | os.PathLike) else parts), *more]
    if not given:
        raise ValueError("there are no results to merge")
    names = [encoded(f"result {n}" if isinstance(part, Result) else part) for n, part in enumerate(given, 1)]
    outcomes = [part._outcome if isinstance(part, Result) else None for part in given]
    options = options_of(
        lumi=lumi, era=era, background_uncertainty=background_uncertainty, mc_stats=mc_stats, rebin=rebin
    )
    return Result(watched(lambda monitor: _core.merge(monitor, names, outcomes, options), progress=False))
