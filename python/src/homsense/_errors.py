"""What the package raises and warns."""

import re


class HomsenseError(RuntimeError):
    """The command could not be run, or died."""


class InputError(ValueError):
    """An argument is wrong, and the message names it. If only an output could not be written, `result` has the answer."""

    result: object = None


class HomsenseWarning(UserWarning):
    """Something to know before relying on an answer. `code` is the warning's name in the manual."""

    code: str = ""


def in_python_terms(message: str) -> str:
    """Spells the flags in one of the command's messages as keyword arguments."""
    message = re.sub(r"'homsense (\w+)'", r"homsense.\1()", message)
    return re.sub(r"(?<![\w/\\-])--([a-z]+(?:-[a-z]+)*)", lambda flag: "`" + flag[1].replace("-", "_") + "`", message)
