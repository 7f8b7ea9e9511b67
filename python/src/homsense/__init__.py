"""Fit a model when nobody knows which measurement belongs to which row.

Each function runs the command of its name. The command's flags are its keyword arguments, and the fields of
the command's JSON are the attributes of its result. Look at the result's `verdict` before you use it.
"""

from ._commands import align, calibrate, check, link, register, solve
from ._errors import HomsenseError, HomsenseWarning, InputError
from ._results import Calibration, Check, LinkFit, Registration, Solution

__all__ = [
    "Calibration",
    "Check",
    "HomsenseError",
    "HomsenseWarning",
    "InputError",
    "LinkFit",
    "Registration",
    "Solution",
    "align",
    "calibrate",
    "check",
    "link",
    "register",
    "solve",
]
