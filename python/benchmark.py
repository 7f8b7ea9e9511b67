"""Measures what a call costs beyond the solver's own time."""

import statistics
import time

import numpy as np

import homsense


def overhead(rows: int, calls: int) -> float:
    """Returns the median seconds, for exact values of three unknowns."""
    rng = np.random.default_rng(0)
    design = rng.normal(size=(rows, 3))
    values = rng.permutation(design @ [1.5, -2, 0.5])
    extra = []
    for _ in range(calls):
        began = time.perf_counter()
        fit = homsense.solve(design, values)
        extra.append(time.perf_counter() - began - fit.seconds)
    return statistics.median(extra)


if __name__ == "__main__":
    print(f"100 rows: {1000 * overhead(100, 200):.2f} ms")
    print(f"a million rows: {overhead(1_000_000, 7):.2f} s")
