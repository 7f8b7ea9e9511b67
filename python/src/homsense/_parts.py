"""The parts of results, and how they are filled from the command's JSON."""

import dataclasses
import functools
import types
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Marks = NDArray[np.bool_]

Verdict = Literal["reliable", "doubtful", "unreliable", "unassessed"]
Status = Literal["optimal", "optimal_in_region", "stopped", "heuristic"]

Part = TypeVar("Part")

_ARRAYS: dict[object, type] = {Floats: np.float64, Indices: np.int64, Marks: np.bool_}


def fill(kind: type[Part], fields: Mapping[str, object]) -> Part:
    """Makes a dataclass from its fields, as its annotations type them. One that is absent is None."""
    return kind(**{name: None if fields.get(name) is None else convert(fields[name]) for name, convert in _converters(kind)})  # type: ignore[arg-type, unused-ignore]


@functools.cache
def _converters(kind: type) -> list[tuple[str, Callable[[Any], object]]]:
    return [(field.name, _converter(field.type)) for field in dataclasses.fields(kind)]


def _converter(kind: Any) -> Callable[[Any], object]:  # noqa: ANN401
    if typing.get_origin(kind) in (types.UnionType, typing.Union):  # with None
        return _converter(typing.get_args(kind)[0])
    if kind in _ARRAYS:
        return functools.partial(np.asarray, dtype=_ARRAYS[kind])
    if typing.get_origin(kind) is list:
        each = _converter(typing.get_args(kind)[0])
        return lambda items: [each(item) for item in items]
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return lambda fields: fields if isinstance(fields, kind) else fill(kind, fields)
    return float if kind is float else lambda value: value


@dataclass(frozen=True)
class Note:
    """A warning, in the command's words."""

    code: str
    message: str


@dataclass(frozen=True, eq=False)
class Response:
    """The fit of one of several responses."""

    name: str
    coefficients: Floats
    standard_errors: Floats | None
    noise: float
    weight: float


@dataclass(frozen=True, eq=False)
class Alternative:
    """A distinct answer of solve that fits nearly as well."""

    objective: float
    coefficients: Floats


@dataclass(frozen=True, eq=False)
class AlternativeCalibration:
    """A distinct answer of calibrate."""

    coefficients: Floats
    pairs: int
    rms: float
    log10_false_alarms: float


@dataclass(frozen=True, eq=False)
class AlternativeMap:
    """A distinct answer of register or align."""

    objective: float
    matrix: Floats
    pairs: int | None
    log10_false_alarms: float | None


@dataclass(frozen=True, eq=False)
class Region:
    """The maps that a calibration's proof covers."""

    first: Floats
    last: Floats
    gain: Floats
    bends: Floats
    lower_bound: float


@dataclass(frozen=True)
class Scale:
    """The limits on a map's scale."""

    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Bend:
    """A polynomial or a spline."""

    centre: Floats
    radius: float
    affine: Floats
    powers: Indices | None
    knots: Floats | None
    weights: Floats


@dataclass(frozen=True, eq=False)
class RatedFit:
    """The coefficients if this share of the links is wrong."""

    rate: float
    coefficients: Floats


@dataclass(frozen=True)
class Limits:
    """A size for each of check's two questions."""

    all_points: int
    generic_point: int


@dataclass(frozen=True)
class MapPair:
    """What the theory says of two maps."""

    first: int
    second: int
    codim: int
    eigenspace_one: int
    eigenspace_other: int


@dataclass(frozen=True, eq=False)
class WitnessInput:
    """Coefficients, and the map or the rows that they are measured by."""

    coefficients: Floats
    exact: list[str]
    map: int | None
    rows: Indices | None
    signs: Indices | None


@dataclass(frozen=True, eq=False)
class Witness:
    """Two inputs that give the same values."""

    first: WitnessInput
    second: WitnessInput
    values: Floats
