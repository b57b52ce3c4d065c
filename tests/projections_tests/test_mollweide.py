"""Mollweide's projection."""

import numpy as np
import pytest

from projections import Mollweide


def test_mollweides_millimetre_is_measured_across_the_outline():
    p = Mollweide(engine="numpy")
    x, y = p.forward(180, 89.99999)
    assert p.inverse(x, y + 0.0009) == pytest.approx((180, 89.99999), abs=1e-9)
    assert np.isnan(p.inverse(x, y + 0.0011)).all()
