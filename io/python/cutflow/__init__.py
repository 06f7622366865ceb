"""Event selection and cut-flow tables for collider physics.

>>> import cutflow
>>> result = cutflow.run(cutflow.examples / "stop_search.dat", cutflow.examples / "samples/ttbar.lhco.gz")
"""

from pathlib import Path

from ._core import version as __version__
from .errors import CutflowError, CutflowWarning, InputError, UsageError
from .histogram import Efficiency, Histogram
from .reach import Reach
from .recasting import Recast, recast, searches
from .result import Result, load, merge
from .running import run, values
from .solver import Leg, Solution, mt2, mt2_details, mt2_legs, one_step, two_step
from .tracing import Trace, trace

examples = Path(__file__).parent / "examples"
"""The folder of the example cards and samples."""

__all__ = [
    "CutflowError",
    "CutflowWarning",
    "Efficiency",
    "Histogram",
    "InputError",
    "Leg",
    "Reach",
    "Recast",
    "Result",
    "Solution",
    "Trace",
    "UsageError",
    "__version__",
    "examples",
    "load",
    "merge",
    "mt2",
    "mt2_details",
    "mt2_legs",
    "one_step",
    "recast",
    "run",
    "searches",
    "trace",
    "two_step",
    "values",
]
