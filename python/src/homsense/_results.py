"""The results. Their attributes are the fields of the commands' JSON, and some arrays that it lacks. Every index counts from 0."""

import dataclasses
import html
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _inputs
from . import _parts as parts
from ._child import Reply, keeper
from ._errors import InputError, in_python_terms
from ._job import Job
from ._parts import Floats, Indices, Marks

Self = TypeVar("Self", bound="Result")


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What every result has. It prints as the command's summary."""

    warnings: list[parts.Note]
    summary: str

    @classmethod
    def _from(cls: type[Self], reply: Reply, job: Job) -> Self:
        result = parts.fill(
            cls, {**(reply.answer or {}), **reply.arrays, "axes": reply.axes, "summary": in_python_terms(reply.summary).rstrip()}
        )
        object.__setattr__(result, "_job", job)
        return result

    def __repr__(self) -> str:
        return self.summary

    def __getstate__(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}  # but not the job's inputs


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """A result that has a verdict, and a page with plots."""

    verdict: parts.Verdict
    seconds: float

    def report(self) -> str:
        """Returns the page as HTML. If another call has been made since, the job is run again to draw it."""
        job: Job | None = getattr(self, "_job", None)
        return job.page() if job else f"<pre>{html.escape(self.summary)}</pre>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles from the notebook's.
        return f'<iframe sandbox srcdoc="{html.escape(self.report())}" style="width:100%;height:40em;border:0"></iframe>'


@dataclass(frozen=True, eq=False, repr=False)
class Search(Fit):
    """A fit with its certificate. Each match is a row of the first input and a row of the second."""

    status: parts.Status
    objective: float
    lower_bound: float
    assessment: str
    evaluations: int
    threads: int
    kernel: str
    matches: Indices


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Search):
    """The result of solve. fitted, residuals and uncertain have an entry for each match, and are about the first response."""

    names: list[str]
    coefficients: Floats
    standard_errors: Floats | None
    given_matching: bool | None
    noise: float | None
    signs: Indices | None
    map: int | None
    alternatives: list[parts.Alternative]
    responses: list[parts.Response] | None
    fitted: Floats
    residuals: Floats
    uncertain: Marks


def _images(mapping: Mapping[str, object], points: Floats) -> Floats:
    reply = keeper.ask({"map": mapping}, {"points": [points.tobytes()]})
    if reply.error:
        raise InputError(reply.error)
    return reply.arrays["images"].reshape(points.shape)


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Search):
    """The result of calibrate. fitted and residuals have an entry for each match."""

    coefficients: Floats
    chebyshev: Floats
    domain: Floats
    degree: int
    within: float
    rms: float
    log10_false_alarms: float
    alternatives: list[parts.AlternativeCalibration]
    region: parts.Region
    fitted: Floats
    residuals: Floats

    def apply(self, measured: ArrayLike) -> Floats:
        """Returns other measured values in the reference's units, in the same shape."""
        return _images({"chebyshev": self.chebyshev.tolist(), "domain": self.domain.tolist()}, _inputs.numbers("measured", measured))


@dataclass(frozen=True, eq=False, repr=False)
class Registration(Search):
    """The result of register and align. moved is the model's points after the move, and scene the scene's, less any that were skipped."""

    transform: str
    matrix: Floats
    bend: parts.Bend | None
    standard_errors: Floats | None
    scale: parts.Scale | None
    rms: float
    within: float | None
    log10_false_alarms: float | None
    overlap: float | None
    alternatives: list[parts.AlternativeMap]
    moved: Floats
    scene: Floats
    axes: list[str]

    def apply(self, points: ArrayLike | _inputs.Frame) -> Floats:
        """Moves other points, one a row, as the model was moved. A data frame that has the model's columns, its axes, is read by name."""
        if set(self.axes) <= set(getattr(points, "columns", ())):
            points = np.column_stack([cast(_inputs.Frame, points)[axis] for axis in self.axes])
        rows = _inputs.numbers("points", points)
        mapping: dict[str, object] = {
            "transform": self.transform,
            "matrix": self.matrix.tolist(),
            "axes": rows.shape[-1] if rows.ndim else 1,
        }
        if self.bend:
            mapping["bend"] = {name: np.asarray(part).tolist() for name, part in vars(self.bend).items()}
        return _images(mapping, rows)


@dataclass(frozen=True, eq=False, repr=False)
class LinkFit(Fit):
    """The result of link. rows are those of the table that were used; fitted, residuals and probabilities have an entry for each."""

    family: str
    method: str
    names: list[str]
    coefficients: Floats
    standard_errors: Floats | None
    intervals: Floats | None
    least_squares: Floats
    mismatch_rate: float
    rate_interval: Floats
    by_rate: list[parts.RatedFit]
    noise: float
    rows: Indices
    fitted: Floats
    residuals: Floats
    probabilities: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Check(Result):
    """The result of check."""

    all_points: str
    generic_point: str
    reason: str
    max_unknowns: parts.Limits | None
    min_values: parts.Limits | None
    ranks: Indices | None
    pairs: list[parts.MapPair] | None
    names: list[str] | None
    witness: parts.Witness | None
