"""The constants `Table`, `GatherArray` and `Signal`, on every engine."""

from typing import NamedTuple

import numpy as np
import pytest

from auxcore._arrays import blocks
from auxcore._engines import kernel_type
from auxcore._engines.kernel import Formula
from auxcore._engines.namespace import GatherArray, Signal, Table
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


@pytest.mark.parametrize("count", [1, 2, 3, 9])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_each_point_gathers_from_its_own_array(name, dtype, count):
    random = np.random.default_rng(0)
    arrays = [GatherArray(random.normal(size=size).astype(dtype)) for size in (1000, 20)]

    def gathered(xp, table, index):
        return xp.gather(xp.pick(table, xp.where(index < 10, 1, 0)), index, count)

    kernel = kernel_type(name)(
        Formula(gathered, 1, count), lambda xp: Table(array.ref(xp) for array in arrays)
    )
    long, short = (array.array for array in arrays)
    inside = [*range(1000 - count, 9, -13), 9, 3, 0]
    expected = [(short if k < 10 else long)[k : k + count] for k in inside]
    expected += [long[:count], short[:count], *[long[:count]] * 3]
    indices = [*inside, 1001 - count, *OUTSIDE]
    assert np.array_equal(floats(blocks.run(kernel, [np.array(indices)])).T, expected)
    assert np.array_equal(floats([kernel.point((float(k),)) for k in indices]), expected)


def test_a_signal_tells_which_indices_it_concerns(name):
    def even_ones(xp, flag, x):
        xp.signal(flag, xp.rint(x / 2) * 2 == x, x)
        return (x,)

    flag = Signal(10)
    run(name, even_ones, flag, [1, 3, np.nan], 1)
    assert flag.indices() == []
    run(name, even_ones, flag, [1, 4, 7, 8] * 10, 1)
    assert flag.indices() == [0, 4, 8]


def _small(xp, flag, x):
    xp.signal(flag, x < 1)
    return (x,)


def test_a_signal_is_raised_by_real_points_alone(name):
    flag = Signal()
    run(name, _small, flag, [2, 3, np.nan], 1)
    assert not flag.take()
    run(name, _small, flag, [2] * 40 + [0], 1)
    assert (flag.take(), flag.take()) == (True, False)
