from pathlib import Path

import pytest
import sojourn

ROOT = Path(__file__).parents[2]


@pytest.fixture
def model():
    return sojourn.paper_model("a")


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def orders():
    return ROOT / "notebooks" / "data" / "generated-orders.csv"
