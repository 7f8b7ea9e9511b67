"""Turns a function's arguments into the command's, and runs it."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar, cast

import numpy as np

from . import _inputs
from ._child import Reply, keeper
from ._errors import HomsenseWarning, InputError, in_python_terms

Result = TypeVar("Result")

# The flags that take data, an output's path, or columns.
_DATA = {"design", "maps", "guess", "apply"}
_OUTPUTS = {"matches", "report", "output"}
_COLUMN = {"value", "group", "label", "response", "trusted", "probability", "candidates", "measured_column", "reference_column"}
_COLUMNS = {"columns", "model_columns", "scene_columns", "responses", "rate_columns"}


@dataclass(eq=False)
class Job:
    """A command line, and the inputs that it names which are not files. Those are copies, so the job can be run again."""

    args: list[str]
    inputs: dict[str, list[bytes | memoryview]] = field(default_factory=dict)

    def take(self, name: str, data: object) -> str:
        """Returns what the command is to call an input."""
        if isinstance(data, str | os.PathLike):
            path = os.fsdecode(data)
            return path if os.path.dirname(path) else os.path.join(os.curdir, path)  # which no argument's name is
        self.inputs[name] = _inputs.encode(name, cast(_inputs.Data, data))
        return name

    def add(self, name: str, value: object) -> None:
        """Adds a keyword argument as its flag."""
        flag = "--" + name.replace("_", "-") + "="
        if name in ("header", "no_header"):
            paths = [value] if isinstance(value, str | os.PathLike) else list(cast(Iterable[object], value))
            self.args += [flag + self.take(name, _path(name, path)) for path in paths]
        elif name in _DATA:
            self.args.append(flag + self.take(name, value))
        elif self.args[0] == "check" and name == "responses":  # which is a count there
            self.args.append(f"{flag}{value}")
        else:
            self.args.append(flag + _spell(name, value))

    def page(self) -> str:
        reply = keeper.draw({"args": self.args}, self.inputs, self)
        if reply.error:
            raise InputError(in_python_terms(reply.error))
        return reply.page


def _path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name}: must be a path, not {type(value).__name__}")
    return os.fsdecode(value)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def _spell(name: str, value: object) -> str:
    if name in _OUTPUTS:
        return _path(name, value)
    if name in _COLUMN:
        return _column(name, value)
    if name == "responses" and not _is_list(value) and value == "all":
        return "all"
    if name in _COLUMNS:
        columns = cast(Iterable[object], value) if _is_list(value) else [value]
        return ",".join('"' + _column(name, column).replace('"', '""') + '"' for column in columns)
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if _is_list(value):
        parts = list(cast(Iterable[object], value))
        return (":" if parts and _is_list(parts[0]) else ",").join(_spell(name, part) for part in parts)
    return str(value)


def _column(name: str, column: object) -> str:
    """The command counts columns from 1."""
    if isinstance(column, str):
        return column
    if isinstance(column, int | np.integer) and not isinstance(column, bool) and column >= 0:
        return str(column + 1)
    raise InputError(f"{name}: a column is a name or a number from 0, not {column!r:.40}")


def run(command: str, data: tuple[str, ...], given: Mapping[str, object], make: Callable[[Reply, Job], Result]) -> Result:
    """Runs a command. data names the arguments that are its files, and any other that is not None is a flag."""
    job = Job([command])
    for name, value in given.items():
        if name not in data and value is not None:
            job.add(name, value)
    # If one object is given twice, its columns are shared out as those of one file are.
    taken: dict[int, str] = {}
    for name in data:
        if id(given[name]) not in taken:
            taken[id(given[name])] = job.take(name, given[name])
    job.args += ["--", *(taken[id(given[name])] for name in data)]

    reply = keeper.ask({"args": job.args}, job.inputs, job)
    job.args = [arg for arg in job.args if not arg.startswith(tuple(f"--{name}=" for name in (*_OUTPUTS, "apply")))]  # for the page
    failure = InputError(in_python_terms(reply.error))
    if reply.answer is None:
        raise failure
    for note in reply.answer["warnings"]:
        warning = HomsenseWarning(f"{in_python_terms(note['message'])} [{note['code']}]")
        warning.code = note["code"]
        warnings.warn(warning, stacklevel=3)
    result = make(reply, job)
    if reply.error:
        failure.result = result
        raise failure
    return result
