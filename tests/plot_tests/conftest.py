"""What every test of plotting needs."""

import pytest


@pytest.fixture(autouse=True)
def _without_compiling(monkeypatch):
    monkeypatch.setenv("AUXPROJ_ENGINE", "numpy")
