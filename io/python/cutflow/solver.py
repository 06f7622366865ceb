"""MT2 on arrays. All arguments broadcast against each other, and an undefined value is NaN."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Numbers = NDArray[np.float64]
Particle = Any
"""A tuple (px, py, pz, mass), or anything with those four attributes, such as an array of the vector package."""


@dataclass(frozen=True)
class Leg:
    """One decay chain, from one_step() or two_step()."""

    _inputs: tuple[ArrayLike | None, ...]


def _components(particle: Particle) -> tuple[ArrayLike, ...]:
    if all(hasattr(particle, name) for name in ("px", "py", "pz", "mass")):
        return particle.px, particle.py, particle.pz, particle.mass
    if isinstance(particle, tuple | list) and len(particle) == 4:
        return tuple(particle)
    raise TypeError("a particle is a tuple (px, py, pz, mass), or has those four attributes")


def one_step(visible: Particle, hidden_mass: ArrayLike) -> Leg:
    """The parent decays to a visible and a hidden particle."""
    return Leg((*_components(visible), hidden_mass, *[None] * 5))


def two_step(visible: Particle, secondary: Particle, mediator_mass: ArrayLike, hidden_mass: ArrayLike) -> Leg:
    """The parent decays to a visible particle and a mediator, and that to a secondary and a hidden particle."""
    return Leg((*_components(visible), hidden_mass, *_components(secondary), mediator_mass))


def _numbers(given: Any) -> Numbers:
    array = given.to_numpy() if hasattr(given, "to_numpy") else np.asanyarray(given)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"momenta and masses are real numbers, not {array.dtype}")
    numbers = np.where(array.mask, np.nan, array.data) if isinstance(array, np.ma.MaskedArray) else array
    return np.require(numbers, np.float64, ["A", "E"])


class _Problems:
    def __init__(self, a: Leg, b: Leg, met_x: ArrayLike, met_y: ArrayLike) -> None:
        met = _numbers(met_x), _numbers(met_y)
        arrays = [*met, *(None if each is None else _numbers(each) for each in (*a._inputs, *b._inputs))]
        self.shape = np.broadcast_shapes(*(each.shape for each in arrays if each is not None))
        self.size = int(np.prod(self.shape))
        self._inputs = [None if each is None else np.broadcast_to(each, self.shape).reshape(-1) for each in arrays]

    def pieces(self, size: int) -> Iterator[tuple[list[Numbers | None], slice]]:
        """Ctrl-C is heard between them."""
        for start in range(0, self.size, size):
            rows = slice(start, start + size)
            yield [None if each is None else each[rows] for each in self._inputs], rows


def mt2_legs(a: Leg, b: Leg, met_x: ArrayLike, met_y: ArrayLike) -> Any:
    """The least parent mass that two legs can share: an array, or a number if all inputs are numbers."""
    problems = _Problems(a, b, met_x, met_y)
    values = np.empty(problems.size)
    for inputs, rows in problems.pieces(1 << 20):
        _core.solve_values(inputs, values[rows])
    return values.reshape(problems.shape)[()]


def mt2(
    m1: ArrayLike,
    px1: ArrayLike,
    py1: ArrayLike,
    m2: ArrayLike,
    px2: ArrayLike,
    py2: ArrayLike,
    met_x: ArrayLike,
    met_y: ArrayLike,
    hidden1: ArrayLike,
    hidden2: ArrayLike,
) -> Any:
    """The usual MT2, of two visible particles and two hidden masses, with the arguments of the mt2 package."""
    return mt2_legs(one_step((px1, py1, 0, m1), hidden1), one_step((px2, py2, 0, m2), hidden2), met_x, met_y)


@dataclass(frozen=True, eq=False)
class Solution:
    value: Numbers
    kind: NDArray[np.str_]
    """One of "balanced", "unbalanced_1", "unbalanced_2", "unbalanced_3" or "undefined"."""
    reason: NDArray[np.str_]
    """Why there is no value, or "none"."""
    hidden_a: Numbers
    """The hidden particle's px, py, pz and energy, along the last axis. NaN where no momenta attain the value."""
    hidden_b: Numbers


def mt2_details(a: Leg, b: Leg, met_x: ArrayLike, met_y: ArrayLike) -> Solution:
    """The value of mt2_legs(), with its kind and the hidden momenta. It is far slower."""
    problems = _Problems(a, b, met_x, met_y)
    size, shape = problems.size, problems.shape
    values, codes, hidden = np.empty(size), np.empty((size, 2), np.uint8), np.full((size, 2, 4), np.nan)
    for inputs, rows in problems.pieces(1 << 12):
        _core.solve_details(inputs, values[rows], codes[rows], hidden[rows])
    return Solution(
        values.reshape(shape)[()],
        np.array(_core.kinds)[codes[:, 0].reshape(shape)],
        np.array(_core.reasons)[codes[:, 1].reshape(shape)],
        hidden[:, 0].reshape(*shape, 4),
        hidden[:, 1].reshape(*shape, 4),
    )
