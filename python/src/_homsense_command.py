"""Finds the command that the package carries, and runs it. This stands outside the package, so that it starts without NumPy."""

import os
import sys


def path() -> str:
    """Returns the command's path. HOMSENSE_BINARY names another."""
    name = "homsense.exe" if sys.platform == "win32" else "homsense"
    return os.environ.get("HOMSENSE_BINARY") or os.path.join(os.path.dirname(os.path.abspath(__file__)), "homsense", "bin", name)


def main() -> None:
    """Becomes the command."""
    if sys.platform == "win32":  # where exec would return to the shell at once
        import signal
        import subprocess

        signal.signal(signal.SIGINT, lambda *_: None)  # the command gets Ctrl-C too, and prints its best answer
        sys.exit(subprocess.call([path(), *sys.argv[1:]]))
    else:
        os.execv(path(), ["homsense", *sys.argv[1:]])
