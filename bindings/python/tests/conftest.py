from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[3]


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::falc.FalcWarning")


@pytest.fixture
def random():
    return np.random.default_rng(1)


def planted(random, rows, columns, rank=2, outliers=0.03):
    """Data, its low-rank part and its sparse part."""
    low = random.standard_normal((rows, rank)) @ random.standard_normal((rank, columns))
    sparse = (random.random(low.shape) < outliers) * random.uniform(-9, 9, low.shape)
    return low + sparse, low, sparse


def holed(random, data, share):
    return np.where(random.random(data.shape) < share, np.nan, data)


def error(found, right):
    return np.linalg.norm(np.asarray(found) - right) / np.linalg.norm(right)
