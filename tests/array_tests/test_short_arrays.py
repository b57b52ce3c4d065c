"""A few points in plain arrays take a shorter path, which must change nothing."""

import numpy as np
import pytest

from auxcore import Ellipsoid, geodesic_direct, geodesic_inverse
from projections import Mercator, Transformer
from tests.projections_tests.cases import same_bits

ROW = np.array([10.0, 95.0, -50.5])
OTHERS = {
    "strided": np.repeat(ROW, 2)[::2],
    "reversed": ROW[::-1].copy()[::-1],
    "big-endian": ROW.astype(">f8"),
    "unaligned": np.frombuffer(b"\0" + ROW.tobytes(), offset=1),
    "integers": ROW.astype(np.int64),
    "one to broadcast": ROW[:1],
    "a column": ROW[:, None],
    "a scalar": np.array(10.0),
}


@pytest.fixture(params=["forward", "inverse", "transformer", "geodesic"])
def call(request, engine):
    p, t = Mercator(engine=engine), Transformer(4326, 3395, engine=engine)
    return {
        "forward": p.forward,
        "inverse": p.inverse,
        "transformer": t.forward,
        "geodesic": lambda a, b: geodesic_inverse(a, b, a + 1, b * 0.5, engine=engine),
    }[request.param]


def test_short_rows_give_the_bits_of_a_table(call):
    assert same_bits(call(ROW, ROW), np.array(call(ROW[None], ROW[None]))[:, 0])
    for other in OTHERS.values():
        a, b = (np.array(part, float)[None] for part in np.broadcast_arrays(ROW, other))
        assert same_bits(call(ROW, other), np.array(call(a, b))[:, 0])
        assert same_bits(call(other, ROW), np.array(call(b, a))[:, 0])


def test_results_are_new_and_masks_are_kept(call):
    first, second = call(ROW, ROW), call(ROW, ROW)
    assert not any(np.shares_memory(a, b) for a in first for b in (*second, ROW))
    assert call(ROW, np.ma.masked_greater(ROW, 90))[0].mask.tolist() == [False, True, False]
    with pytest.raises(ValueError, match="broadcast"):
        call(ROW, ROW[:2])


def test_bad_options_are_still_refused():
    with pytest.raises(ValueError, match="engine='fast'"):
        geodesic_direct(ROW, ROW, ROW, ROW, engine="fast")
    with pytest.raises(ValueError, match=r"f=0\.5"):
        geodesic_direct(ROW, ROW, ROW, ROW, Ellipsoid(1, 0.5), engine="numpy")
