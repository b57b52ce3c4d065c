"""Large arrays: threads, memory and `out`."""

import multiprocessing
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from auxcore._arrays import blocks
from auxcore._engines import kernel_type
from auxcore._engines.kernel import Formula


def _sum_and_product(xp, scale, a, b):
    return a + b, a * b * scale


def kernel(engine):
    return kernel_type(engine)(Formula(_sum_and_product, 2, 2), lambda xp: xp.number(2))


def check(engine, a, b, **options):
    expected = np.add(a, b, dtype=float), np.multiply(a, b, dtype=float) * 2
    results = blocks.run(kernel(engine), (a, b), **options)
    assert np.array_equal(results, expected)
    return results


def numbers(*shape):
    return np.random.default_rng(9).random(shape)


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_any_layout_on_any_number_of_threads(threads, engine, monkeypatch):
    monkeypatch.setattr(blocks, "thread_limit", lambda: threads)
    a = numbers(700_001)
    check(engine, a, a[::-1])
    check(engine, a, a)
    check(engine, a.astype(np.float32), 3)
    check(engine, numbers(3, 1, 70_001), numbers(4, 1))
    check(engine, numbers(900, 800).T, np.arange(900))


def test_an_output_that_overlaps_an_input_spoils_nothing(engine):
    a, b = numbers(100_001), numbers(100_000)
    check(engine, a[:-1], b, out=(b, a[1:]))
    table = numbers(50_000, 2)
    check(engine, table[:, 0], table[:, 1], out=(table[:, 1], table[:, 0]))


def test_memory_mapped_files(engine, tmp_path):
    np.save(tmp_path / "a.npy", numbers(2, 100_000))
    source = np.load(tmp_path / "a.npy", mmap_mode="r")
    target = np.lib.format.open_memmap(tmp_path / "b.npy", "w+", float, source.shape)
    check(engine, *source, out=tuple(target))
    target.flush()
    assert np.array_equal(np.load(tmp_path / "b.npy")[0], source[0] + source[1])


def test_bad_outputs_are_refused(engine):
    a, locked = np.ones(3), np.broadcast_to(1.0, 3)
    for out, error, message in [
        (a, TypeError, "tuple of 2"),
        ((a, a), ValueError, "overlap"),
        ((a, np.ones(4)), ValueError, "shape"),
        ((a, np.ones(3, np.float32)), TypeError, "float64"),
        ((a, locked), ValueError, "read-only"),
    ]:
        with pytest.raises(error, match=message):
            blocks.run(kernel(engine), (a, a), out)


def test_memory_does_not_grow_with_the_input(engine):
    a, b = numbers(3000, 1).astype(np.float32), numbers(6000)[::2]
    out, ready = (np.empty((3000, 3000)), np.empty((3000, 3000))), kernel(engine)
    blocks.run(ready, ([1], [1]))
    tracemalloc.start()
    blocks.run(ready, (a, b), out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6


def test_many_callers_at_once(engine):
    a, shared = numbers(300_000), kernel(engine)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda k: blocks.run(shared, (a, k)), range(16)))
    assert all(np.array_equal(total, a + k) for k, (total, _) in enumerate(results))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork here")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child(engine):
    a = numbers(600_000)
    check(engine, a, a)
    child = multiprocessing.get_context("fork").Process(target=check, args=(engine, a, a))
    child.start()
    child.join(120)
    assert child.exitcode == 0


def test_the_cap_on_threads(monkeypatch):
    monkeypatch.setenv("AUXPROJ_THREADS", "1")
    assert blocks.thread_limit() == 1
    monkeypatch.setenv("AUXPROJ_THREADS", "0")
    with pytest.raises(ValueError, match="AUXPROJ_THREADS='0'"):
        blocks.thread_limit()
