import concurrent.futures
import os
import pathlib
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import homsense
from homsense._child import keeper

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it looks at processes through /proc")

ENDLESS = "homsense.solve(np.random.default_rng(0).normal(size=(200, 9)), np.arange(150.0), time_limit=0)"


def state_of(pid):
    try:
        return pathlib.Path(f"/proc/{pid}/stat").read_text().rsplit(") ")[1].split()
    except (FileNotFoundError, ProcessLookupError):
        return ["Z"]


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    raise AssertionError("it never happened")


def child_pid():
    homsense.check(unknowns=1, rows=3)
    return keeper.child.process.pid


def once_busy(pid, action):
    """Acts on another thread, once a process has done another tenth of a second's work."""
    user_ticks = 11
    before = int(state_of(pid)[user_ticks])
    thread = threading.Thread(target=lambda: (wait_until(lambda: int(state_of(pid)[user_ticks]) > before + 10), action()))
    thread.start()
    return thread


def test_threads_share_one_child_and_get_their_own_answers(shuffled):
    design, values, _ = shuffled
    pid = child_pid()
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        fits = list(pool.map(lambda factor: homsense.solve(design, factor * values), range(1, 33)))
    assert [fit.coefficients[0] for fit in fits] == pytest.approx(1.5 * np.arange(1, 33), rel=1e-4)
    assert child_pid() == pid


def test_ctrl_c_stops_the_work():
    pid = child_pid()
    thread = once_busy(pid, lambda: signal.pthread_kill(threading.main_thread().ident, signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        eval(ENDLESS)
    thread.join()
    assert state_of(pid)[0] == "Z" and child_pid() != pid


def test_a_child_that_dies_is_reported_or_replaced():
    pid = child_pid()
    thread = once_busy(pid, lambda: os.kill(pid, signal.SIGKILL))
    with pytest.raises(homsense.HomsenseError, match="ended"):
        eval(ENDLESS)
    thread.join()
    idle = child_pid()
    os.kill(idle, signal.SIGKILL)
    wait_until(lambda: keeper.child.process.poll() is not None)
    assert child_pid() != idle


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_starts_its_own_child_even_while_the_lock_is_held():
    pid = child_pid()
    with keeper.lock:
        forked = os.fork()
        if forked == 0:
            own = pid
            try:
                own = child_pid()
            finally:
                os._exit(int(own == pid))
    assert os.waitpid(forked, 0)[1] == 0 and child_pid() == pid


def test_a_busy_child_ends_when_its_parent_is_killed():
    script = (
        f"import homsense, numpy as np\nhomsense.check(unknowns=1, rows=3)\nprint(homsense._child.keeper.child.process.pid)\n{ENDLESS}"
    )
    with subprocess.Popen([sys.executable, "-u", "-c", script], stdout=subprocess.PIPE) as parent:
        pid = int(parent.stdout.readline())
        once_busy(pid, parent.kill).join()
    wait_until(lambda: state_of(pid)[0] == "Z")
