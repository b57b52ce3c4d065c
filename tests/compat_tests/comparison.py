"""The comparison of our results with pyproj's: values, types and shapes."""

from array import array

import numpy as np
import pandas as pd
import xarray as xr

CONTAINERS = {
    "float": lambda v: float(v[0]),
    "int": lambda v: int(v[0]),
    "float32 scalar": lambda v: np.float32(v[0]),
    "float64 scalar": lambda v: np.float64(v[0]),
    "0-d": lambda v: np.array(v[0]),
    "one in a list": lambda v: [v[0]],
    "list": list,
    "tuple": tuple,
    "array d": lambda v: array("d", v),
    "array i": lambda v: array("i", map(int, v)),
    "ndarray": lambda v: np.array(v, float),
    "float32": lambda v: np.array(v, "f4"),
    "integers": lambda v: np.array(v).astype(int),
    "big-endian": lambda v: np.array(v, ">f8"),
    "2-d": lambda v: np.array(v, float).reshape(2, 2),
    "transposed": lambda v: np.array(v, float).reshape(2, 2).T,
    "strided": lambda v: np.array(v, float)[::2],
    "masked": lambda v: np.ma.array(v, float, mask=np.equal(v, max(v)), fill_value=-9),
    "Series": lambda v: pd.Series(v, index=list("abcd"), dtype="f4"),
    "DataArray": lambda v: xr.DataArray(np.array(v, float).reshape(2, 2)),
}
"""Each makes a container of some of four numbers."""


def assert_alike(ours, theirs, tolerance):
    assert type(ours) is type(theirs)
    if isinstance(theirs, list | tuple):
        assert len(ours) == len(theirs)
        for one, other in zip(ours, theirs, strict=True):
            assert_alike(one, other, tolerance)
    elif theirs is not None:
        if isinstance(theirs, np.ma.MaskedArray):
            assert (ours.mask.tolist(), ours.fill_value) == (
                theirs.mask.tolist(),
                theirs.fill_value,
            )
        ours, theirs = np.asarray(ours), np.asarray(theirs)
        assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance)


def assert_same_call(ours, theirs, make, tolerance, **options):
    """Call both on new inputs, and compare the results and what became of the inputs."""
    our_inputs, their_inputs = make(), make()
    our_results, their_results = ours(*our_inputs, **options), theirs(*their_inputs, **options)
    assert_alike(our_results, their_results, tolerance)
    for one, other, our_result, their_result in zip(
        our_inputs, their_inputs, our_results, their_results, strict=False
    ):
        assert_alike(one, other, tolerance)
        if not np.isscalar(other):
            assert (our_result is one) == (their_result is other)
