"""The folder of reference data that may lie beside the checkout."""

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared(name):
    """Return the path of a reference file, or skip the test where it is absent."""
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"the reference file ../shared/{name} is not beside this checkout")
    return path
