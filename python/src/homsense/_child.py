"""The one child process that runs the jobs. The Go package internal/app/pipe describes its messages."""

import atexit
import contextlib
import json
import os
import struct
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO, cast

import numpy as np
from numpy.typing import NDArray

import _homsense_command

from ._errors import HomsenseError

GREETING = b"homsense pipe 1\n"

Floats = NDArray[np.float64]

# An input is the pieces of a file's bytes.
Inputs = Mapping[str, Sequence[bytes | memoryview]]


@dataclass(frozen=True)
class Reply:
    """What the child sends back. The answer is as the command's JSON."""

    answer: dict[str, Any] | None
    summary: str
    page: str
    error: str
    arrays: dict[str, Floats]
    axes: list[str]


class Child:
    """A running command, for one thread at a time. It ends when its input does, so it cannot outlive this process."""

    def __init__(self) -> None:
        path = _homsense_command.path()
        self.folder = os.getcwd()
        try:
            # In a session of its own it gets no Ctrl-C from the terminal, which would end it while it is idle.
            self.process = subprocess.Popen(
                [path, "pipe"], bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
        except OSError as error:
            raise HomsenseError(f"cannot run {path}: {error.strerror}; install homsense again, or set HOMSENSE_BINARY") from error
        self.requests = cast(BinaryIO, self.process.stdin)
        self.replies = cast(BinaryIO, self.process.stdout)
        self.greeted = False
        self.last_job: object = None
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):  # a wider pipe is only quicker
                for end in (self.requests, self.replies):
                    fcntl.fcntl(end.fileno(), fcntl.F_SETPIPE_SZ, 1 << 20)

    def exchange(self, request: Mapping[str, object], inputs: Inputs) -> Reply:
        if not self.greeted and self.read(len(GREETING)) != GREETING:
            raise HomsenseError(f"{_homsense_command.path()} is not the command of this version of the package")
        self.greeted = True
        sizes = [{"name": name, "size": sum(len(piece) for piece in pieces)} for name, pieces in inputs.items()]
        text = json.dumps({**request, "inputs": sizes}).encode()
        self.write(struct.pack("<I", len(text)) + text)
        for pieces in inputs.values():
            for piece in pieces:
                self.write(piece)

        (length,) = struct.unpack("<I", self.read(4))
        header = json.loads(self.read(length))
        arrays = {}
        for listed in header["arrays"]:
            shape = (listed["rows"], listed["columns"]) if listed["columns"] else (listed["rows"],)
            array = np.empty(shape, "<f8")
            self.read_into(array.reshape(-1).view(np.uint8).data)
            arrays[listed["name"]] = array
        summary, page, error = (header.get(name, "") for name in ("summary", "page", "error"))
        return Reply(header.get("answer"), summary, page, error, arrays, header.get("axes", []))

    def write(self, data: bytes | memoryview) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[self.requests.write(rest) :]

    def read(self, size: int) -> bytearray:
        data = bytearray(size)
        self.read_into(memoryview(data))
        return data

    def read_into(self, rest: memoryview) -> None:
        while rest:
            count = self.replies.readinto(rest)  # type: ignore[attr-defined]
            if not count:
                raise EOFError
            rest = rest[count:]

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.let_go()

    def let_go(self) -> None:
        self.requests.close()
        self.replies.close()


class Keeper:
    """Starts a child when one is needed, and has threads take turns with it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.child: Child | None = None

    def ask(self, request: Mapping[str, object], inputs: Inputs, job: object = None) -> Reply:
        """Sends a request. job stands for the answer that it will leave in the child."""
        with self.lock:
            return self.exchange(request, inputs, job)

    def draw(self, request: Mapping[str, object], inputs: Inputs, job: object) -> Reply:
        """Asks for a job's page, and runs it again unless the child still has its answer."""
        with self.lock:
            if self.running().last_job is job:
                return self.exchange({"page": True}, {}, None)
            return self.exchange({**request, "page": True}, inputs, job)

    def running(self) -> Child:
        # The child finds files from the folder that it was started in.
        if self.child and (self.child.process.poll() is not None or self.child.folder != os.getcwd()):
            self.stop()
        if not self.child:
            self.child = Child()
        return self.child

    def exchange(self, request: Mapping[str, object], inputs: Inputs, job: object) -> Reply:
        child = self.running()
        try:
            child.last_job = job or child.last_job
            return child.exchange(request, inputs)
        except (EOFError, BrokenPipeError) as error:
            self.stop()
            status = child.process.returncode
            raise HomsenseError(
                f"the homsense process ended (status {status}), perhaps for lack of memory; the next call starts another"
            ) from error
        except BaseException:  # such as Ctrl-C, which must stop the work
            self.stop()
            raise

    def stop(self) -> None:
        child, self.child = self.child, None
        if child:
            child.stop()

    def after_fork(self) -> None:
        """Leaves the child to the process that started it."""
        self.lock = threading.Lock()
        child, self.child = self.child, None
        if child:
            child.let_go()
            child.process.returncode = 0  # so that this process neither waits for it nor warns of it


keeper = Keeper()
atexit.register(keeper.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=keeper.after_fork)
