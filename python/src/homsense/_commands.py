"""A function for each command. A keyword that is None leaves the command's default."""

from collections.abc import Sequence
from typing import Literal

from ._inputs import Data, Path
from ._job import run
from ._results import Calibration, Check, LinkFit, Registration, Solution

Column = str | int  # a name, or a number from 0
Columns = Column | Sequence[Column]
Pair = Sequence[float]
Paths = Path | Sequence[Path]


def solve(
    design: Data,
    values: Data,
    *,
    intercept: bool | None = None,
    columns: Columns | None = None,
    value: Column | None = None,
    responses: Columns | None = None,
    weights: Sequence[float] | None = None,
    group: Column | None = None,
    ordered: bool | None = None,
    signs: bool | None = None,
    overlap: int | str | None = None,
    maps: Data | None = None,
    estimate: Literal["optimum", "likelihood"] | None = None,
    noise: float | None = None,
    method: str | None = None,
    box: float | None = None,
    depth: int | None = None,
    time_limit: float | str | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    assess: bool | None = None,
    server: str | None = None,
    listen: str | None = None,
    matches: Path | None = None,
    report: Path | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header: Paths | None = None,
    no_header: Paths | None = None,
) -> Solution:
    """Fits a linear model to values that lost their order, and proves where it can that no matching fits better.

    design has a row for each possible measurement and a column for each unknown. Some values may be missing or
    spurious; overlap="auto" allows for corrupt ones, and responses="all" takes several columns that moved together.
    """
    return run("solve", ("design", "values"), locals(), Solution._from)


def calibrate(
    measured: Data,
    reference: Data,
    *,
    range: Pair | None = None,
    span: Pair | None = None,
    gain: Pair | None = None,
    degree: int | None = None,
    within: float | None = None,
    measured_column: Column | None = None,
    reference_column: Column | None = None,
    apply: Data | None = None,
    output: Path | None = None,
    time_limit: float | str | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    assess: bool | None = None,
    server: str | None = None,
    listen: str | None = None,
    matches: Path | None = None,
    report: Path | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header: Paths | None = None,
    no_header: Paths | None = None,
) -> Calibration:
    """Finds the map from measured peaks or pulses to a reference list. Each list may have entries that the other lacks.

    range is roughly what the map gives at the two ends of the span.
    """
    return run("calibrate", ("measured", "reference"), locals(), Calibration._from)


def align(
    model: Data,
    scene: Data,
    *,
    transform: str | None = None,
    reflect: bool | None = None,
    overlap: int | str | None = None,
    within: float | None = None,
    scale: Pair | None = None,
    guess: Data | None = None,
    viewpoints: Sequence[Sequence[float]] | None = None,
    label: Column | None = None,
    columns: Columns | None = None,
    model_columns: Columns | None = None,
    scene_columns: Columns | None = None,
    apply: Data | None = None,
    output: Path | None = None,
    time_limit: float | str | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    assess: bool | None = None,
    server: str | None = None,
    listen: str | None = None,
    matches: Path | None = None,
    report: Path | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header: Paths | None = None,
    no_header: Paths | None = None,
) -> Registration:
    """Finds the map from one set of points, or one scan, onto another. It chooses the kind of map and the overlap.

    Each set has a row for each point, and two or three coordinates.
    """
    return run("align", ("model", "scene"), locals(), Registration._from)


def register(
    model: Data,
    scene: Data,
    *,
    transform: str | None = None,
    reflect: bool | None = None,
    overlap: int | str | None = None,
    scale: Pair | None = None,
    method: str | None = None,
    box: float | None = None,
    depth: int | None = None,
    tolerance: float | None = None,
    label: Column | None = None,
    columns: Columns | None = None,
    model_columns: Columns | None = None,
    scene_columns: Columns | None = None,
    apply: Data | None = None,
    output: Path | None = None,
    time_limit: float | str | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    assess: bool | None = None,
    server: str | None = None,
    listen: str | None = None,
    matches: Path | None = None,
    report: Path | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header: Paths | None = None,
    no_header: Paths | None = None,
) -> Registration:
    """Finds the least-squares map of a stated kind between two sets of points, and proves it where it can."""
    return run("register", ("model", "scene"), locals(), Registration._from)


def link(
    table: Data,
    response: Column,
    *,
    columns: Columns | None = None,
    family: Literal["gaussian", "binomial", "poisson", "gamma"] | None = None,
    rate: float | str | None = None,
    probability: Column | None = None,
    rate_columns: Columns | None = None,
    candidates: Column | None = None,
    group: Column | None = None,
    trusted: Column | None = None,
    time_limit: float | str | None = None,
    threads: int | None = None,
    matches: Path | None = None,
    report: Path | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header: Paths | None = None,
    no_header: Paths | None = None,
) -> LinkFit:
    """Fits a regression to a table in which some responses may belong to other rows.

    It corrects for those if their share, the rate, is given or shows in the data.
    """
    return run("link", ("table",), locals(), LinkFit._from)


def check(
    *,
    unknowns: int | None = None,
    rows: int | None = None,
    values: int | None = None,
    responses: int | None = None,
    signs: bool | None = None,
    design: Data | None = None,
    intercept: bool | None = None,
    columns: Columns | None = None,
    maps: Data | None = None,
    time_limit: float | str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header: Paths | None = None,
    no_header: Paths | None = None,
) -> Check:
    """Says whether exact measurements determine the coefficients: for a generic design of some size, or for your own."""
    return run("check", (), locals(), Check._from)
