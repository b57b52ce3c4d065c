"""Fixtures that run a test once for the example of every row in cases.py."""

import pytest

from tests.projections_tests.cases import NAMES, example


@pytest.fixture(params=NAMES)
def name(request):
    return request.param


@pytest.fixture
def p(name, engine):
    """Each example, on each engine that works in doubles."""
    return example(name, engine=engine)


@pytest.fixture
def p_on_numpy(name):
    """Each example on NumPy alone, which compiles nothing."""
    return example(name, engine="numpy")


@pytest.fixture(params=["numba", "numpy", "mpmath"])
def p_on_any_engine(name, request):
    return example(name, engine=request.param)
