"""Turns arrays, lists and data frames into the bytes of a NumPy file."""

import os
import struct
from collections.abc import Mapping
from typing import Any, Protocol, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError


class Frame(Protocol):
    """A data frame, as pandas and Polars have."""

    @property
    def columns(self) -> Any: ...  # noqa: ANN401

    def __getitem__(self, name: Any, /) -> Any: ...  # noqa: ANN401


Path = str | os.PathLike[str]
Data = Path | ArrayLike | Frame | Mapping[str, ArrayLike]


def encode(name: str, data: Data) -> list[bytes | memoryview]:
    """Returns the pieces of a file that holds the data. name is the argument's."""
    array = _as_array(name, data)
    if array.size == 0:
        raise InputError(f"{name}: is empty")
    description = {"descr": np.lib.format.dtype_to_descr(array.dtype), "fortran_order": False, "shape": array.shape}
    header = repr(description).encode() + b"\n"
    return [b"\x93NUMPY\x03\x00" + struct.pack("<I", len(header)) + header, array.reshape(-1).view(np.uint8).data]


def numbers(name: str, data: object) -> NDArray[np.float64]:
    """Returns a copy as float64, with NaN for what is missing or masked."""
    try:
        if isinstance(data, np.ma.MaskedArray):
            data = np.where(data.mask, np.nan, data.data)
        array = np.asarray(data)
        if array.dtype.kind in "cmMV":
            raise TypeError(f"it holds {array.dtype}")
        if array.dtype.kind == "O":
            array = np.array([np.nan if _is_missing(entry) else entry for entry in array.flat], dtype=object).reshape(array.shape)
        return np.array(array, dtype="<f8", order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: is not an array of real numbers: {error}") from None


def _as_array(name: str, data: Data) -> NDArray[Any]:
    if isinstance(data, Mapping):
        return _as_table(name, {str(label): column for label, column in data.items()})
    if hasattr(data, "columns"):
        frame = cast(Frame, data)
        labels = list(frame.columns)
        if len({str(label) for label in labels}) < len(labels):
            raise InputError(f"{name}: has two columns of one name")
        if labels != list(range(len(labels))):  # or else it is a plain matrix
            return _as_table(name, {str(label): frame[label] for label in labels})
    if isinstance(data, np.ndarray) and data.dtype.names:
        return _as_table(name, {label: data[label] for label in data.dtype.names})
    array = numbers(name, data)
    if not 1 <= array.ndim <= 3:
        raise InputError(f"{name}: must be a vector, a matrix, a table or a path, and not {type(data).__name__} of shape {array.shape}")
    return array


def _as_table(name: str, columns: Mapping[str, object]) -> NDArray[Any]:
    typed = {label: _as_column(f"{name}, column {label!r}", column) for label, column in columns.items()}
    if len({len(column) for column in typed.values()}) != 1:
        raise InputError(f"{name}: needs some columns, all of one length")
    table = np.empty(len(next(iter(typed.values()))), dtype=[(label, column.dtype) for label, column in typed.items()])
    for label, column in typed.items():
        table[label] = column
    return table


def _as_column(name: str, column: object) -> NDArray[Any]:
    array = np.asarray(column)
    if array.ndim != 1:
        raise InputError(f"{name}: is not a vector")
    is_category = str(getattr(column, "dtype", "")) == "category"
    is_long = (
        array.dtype.kind in "iu" and array.size > 0 and max(int(array.max()), -int(array.min())) > 2**53
    )  # an id, which must not round
    if array.dtype.kind in "biufc" and not is_category and not is_long:
        return numbers(name, column)
    if (
        array.dtype.kind == "O"
        and not is_category
        and all(_is_missing(x) or isinstance(x, int | float | np.number | np.bool_) for x in array)
    ):
        return numbers(name, array)
    if array.dtype.kind == "S":
        array = np.char.decode(array, "utf-8")
    texts = np.array(["" if _is_missing(entry) else str(entry) for entry in array], dtype=str)
    return texts.astype(f"<U{max(texts.dtype.itemsize // 4, 1)}")


def _is_missing(entry: object) -> bool:
    # pandas is not imported, so its two markers are known by name.
    return entry is None or type(entry).__name__ in ("NAType", "NaTType") or (isinstance(entry, float) and entry != entry)
