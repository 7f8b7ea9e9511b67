import pathlib

import numpy as np
import pytest

CHECKOUT = pathlib.Path(__file__).resolve().parents[2]


@pytest.fixture
def checkout():
    return CHECKOUT


@pytest.fixture
def examples():
    return CHECKOUT / "examples"


@pytest.fixture
def shuffled():
    """A design, its values, and the row that each came from. The coefficients are 1.5, -2 and 0.5."""
    rng = np.random.default_rng(1)
    design = rng.normal(size=(60, 3))
    rows = rng.permutation(60)
    return design, design[rows] @ [1.5, -2, 0.5] + 1e-5 * rng.normal(size=60), rows
