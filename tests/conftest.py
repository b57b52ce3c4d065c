import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(params=["numba", "numpy"])
def engine(request):
    """Each engine that works in doubles."""
    return request.param
