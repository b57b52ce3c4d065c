"""The constants `Table`, `PairArray` and `Signal`, on every engine."""

from typing import NamedTuple

import numpy as np
import pytest

from auxcore._arrays import blocks
from auxcore._engines import kernel_type
from auxcore._engines.kernel import Formula
from auxcore._engines.namespace import PairArray, Signal, Table
from tests.doubles import floats

pytestmark = pytest.mark.parametrize("name", ["numba", "numpy", "mpmath"])
OUTSIDE = [-1, 1e30, np.inf, np.nan]


class Row(NamedTuple):
    factor: float
    pair: tuple
    doubled: bool


ROWS = Table(Row(k + 0.5, (10.0 * k, 7.0), True) for k in range(5))


def run(name, function, constants, values, outputs=2):
    kernel = kernel_type(name)(Formula(function, 1, outputs), lambda xp: constants)
    whole = floats(blocks.run(kernel, [np.array(values, float)]))
    assert np.array_equal(whole.T, floats([kernel.point((float(x),)) for x in values]), True)
    return whole.tolist()


def _rows(xp, table, index):
    row = xp.pick(table, index)
    total = xp.fold(lambda total, entry: total + entry.factor * entry.pair[0], 0, table)
    return row.factor * (2 if row.doubled else 1), row.pair[0] + row.pair[1] + total


def test_each_point_picks_its_row(name):
    index = [3, 0, 4, 1] * 20
    odd, sums = run(name, _rows, ROWS, index + OUTSIDE)
    assert odd == [2 * k + 1 for k in index] + [1] * 4
    assert sums == [10 * k + 357 for k in index] + [357] * 4


def _pairs(xp, store, index):
    return xp.gather(store, index)


def test_each_point_gathers_its_pair(name):
    pairs = np.random.default_rng(0).normal(size=(1000, 2)).astype(np.float32)
    index = [*range(999, 0, -13), 0]
    got = run(name, _pairs, PairArray(pairs), [*index, 1000, *OUTSIDE])
    assert got == pairs[index + [0] * 5].T.tolist()


def _small(xp, flag, x):
    xp.signal(flag, x < 1)
    return (x,)


def test_a_signal_is_raised_by_real_points_alone(name):
    flag = Signal()
    run(name, _small, flag, [2, 3, np.nan], 1)
    assert not flag.take()
    run(name, _small, flag, [2] * 40 + [0], 1)
    assert (flag.take(), flag.take()) == (True, False)
