"""AUXPROJ_ENGINE chooses the engine at each call, whichever way it is looked up."""

import os

import mpmath
import pytest

from auxcore import _engines, geodesic_inverse


@pytest.fixture(params=["getenv", "no getenv", "replaced environ"])
def lookup(request, monkeypatch):
    if request.param == "no getenv":
        monkeypatch.setattr(_engines, "_getenv", None)
    elif request.param == "replaced environ":
        monkeypatch.delenv("AUXPROJ_ENGINE", raising=False)
        monkeypatch.setattr(os, "environ", dict(os.environ))


def result_type(**options):
    return type(geodesic_inverse(0, 0, 1, 1, **options).distance)


@pytest.mark.usefixtures("lookup")
def test_a_change_of_the_variable_takes_effect_at_the_next_call(monkeypatch):
    monkeypatch.delenv("AUXPROJ_ENGINE", raising=False)
    assert result_type() is float
    monkeypatch.setenv("AUXPROJ_ENGINE", "mpmath")
    assert result_type() is mpmath.mpf
    assert result_type(engine="numpy") is float
    monkeypatch.setenv("AUXPROJ_ENGINE", "")
    assert result_type() is float
    monkeypatch.setenv("AUXPROJ_ENGINE", "gpu")
    with pytest.raises(ValueError, match="AUXPROJ_ENGINE='gpu' is not one of"):
        result_type()
