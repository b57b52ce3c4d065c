"""Large arrays: threads, memory and `out`."""

import mmap
import multiprocessing
import os
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

from auxcore._arrays import blocks, threads
from auxcore._arrays.deferred import elementwise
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


@pytest.mark.parametrize("count", [1, 2, 5])
def test_any_layout_on_any_number_of_threads(count, engine, monkeypatch):
    monkeypatch.setattr(blocks, "thread_limit", lambda: count)
    a = numbers(700_001)
    check(engine, a, a[::-1])
    check(engine, a, a)
    check(engine, a.astype(np.float32), 3)
    check(engine, numbers(3, 1, 70_001), numbers(4, 1))
    check(engine, numbers(900, 800).T, np.arange(900))


@pytest.mark.parametrize("size", [3, 300])
def test_exact_results_are_not_rounded_to_doubles(size):
    total, _ = blocks.run(kernel("mpmath"), (np.ones(size), 2))
    assert (total.dtype, total[-1]) == (object, 3)


def test_an_output_that_overlaps_an_input_spoils_nothing(engine):
    a, b = numbers(100_001), numbers(100_000)
    check(engine, a[:-1], b, out=(b, a[1:]))
    table = numbers(50_000, 2)
    check(engine, table[:, 0], table[:, 1], out=(table[:, 1], table[:, 0]))


def test_memory_mapped_files(engine, tmp_path):
    np.save(tmp_path / "a.npy", numbers(2, 100_000))
    source = np.load(tmp_path / "a.npy", mmap_mode="r")
    target = np.lib.format.open_memmap(tmp_path / "b.npy", "w+", float, source.shape)
    check(engine, np.frombuffer(bytes(800_000)), 1, out=tuple(target))
    check(engine, *source, out=tuple(target))
    target.flush()
    assert np.array_equal(np.load(tmp_path / "b.npy")[0], source[0] + source[1])


def extra_memory(function):
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@pytest.fixture
def file(tmp_path):
    numbers(200_002).tofile(tmp_path / "a")
    os.link(tmp_path / "a", tmp_path / "alias")
    return tmp_path / "a"


def mapped(path, first, mode="r+"):
    return np.memmap(path, float, mode, 8 * first, 100_000)


@pytest.mark.parametrize("first", [0, 1, 99_999])
def test_two_maps_of_one_file(first, engine, file):
    for source in [
        mapped(file, 0, "r"),
        mapped(file, 0, "c"),
        np.asarray(mapped(file.with_name("alias"), 0))[::-1],
    ]:
        check(engine, source, 3, out=(mapped(file, first), np.empty(100_000)))
    with file.open("r+b") as stream:
        source = np.frombuffer(mmap.mmap(stream.fileno(), 0), count=100_000)
    check(engine, source, 3, out=(mapped(file, first), np.empty(100_000)))
    check(engine, mapped(file, first), 3, out=(source, np.empty(100_000)))
    with pytest.raises(ValueError, match="overlap each other"):
        check(engine, 1, source, out=(mapped(file, 0), mapped(file, first)))


def test_only_an_input_in_danger_is_copied(file):
    numbers(100_000).tofile(file.with_name("b"))
    ready, spare, a = kernel("numba"), np.empty(100_000), numbers(200_000)
    whole = np.memmap(file, float)
    blocks.run(ready, ([1], [1]))
    for source, target in [
        (a[:100_000], a[:100_000]),
        (a[:100_000], a[100_000:]),
        (whole[:100_000], whole[100_000:-2]),
        (whole[5:100_005], mapped(file, 5)),
        (mapped(file, 1), mapped(file, 100_001)),
        (mapped(file, 0), mapped(file, 1, "c")),
        (mapped(file, 1), mapped(file.with_name("b"), 0)),
        (mapped(file, 0), a[:100_000]),
        (a[:100_000], mapped(file, 0)),
    ]:
        call = partial(blocks.run, ready, (source, source), (target, spare))
        assert extra_memory(call) < 100_000


def test_a_deferred_input_that_overlaps_an_output(engine):
    a = numbers(100_001)
    check(engine, elementwise(np.negative, a[:-1]), 2, out=(a[1:], np.empty(100_000)))


def test_broadcasting_leaves_an_array_deferred():
    a = numbers(100_000)
    deferred, column = blocks.broadcast([elementwise(np.negative, a), [[1], [2]]])
    assert not isinstance(deferred, np.ndarray)
    assert np.array_equal((deferred, column), np.broadcast_arrays(-a, [[1], [2]]))


def test_an_output_whose_elements_share_memory_is_refused(engine):
    lon, lat = np.meshgrid(numbers(3), numbers(3), copy=False)
    windows = np.lib.stride_tricks.sliding_window_view(numbers(7), 3, writeable=True)[::2]
    for view in lon, lat, windows:
        with pytest.raises(ValueError, match="elements share memory"):
            check(engine, lon, lat, out=(view, np.empty((3, 3))))
    check(engine, lon, lat, out=(np.empty((3, 5))[::-1, ::2], np.empty((3, 4)).T[1:]))
    with pytest.raises(ValueError, match="elements share memory"):
        check(engine, lon[:2], 1, out=(lon[:2], np.empty((2, 3))))
    check(engine, lon[:1], 2, out=(np.empty(6)[None, ::2], np.empty((1, 3))))


def test_bad_outputs_are_refused(engine):
    a, locked = np.ones(3), np.frombuffer(bytes(24))
    for out, error, message in [
        (a, TypeError, "tuple of 2"),
        ((a,), TypeError, "tuple of 2"),
        ((a, [0.0] * 3), TypeError, "plain NumPy arrays, not list"),
        ((a, np.ma.ones(3)), TypeError, "not MaskedArray"),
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
    assert extra_memory(lambda: blocks.run(ready, (a, b), out)) < 8e6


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


def test_an_exception_in_a_worker_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(blocks, "thread_limit", lambda: 2)
    failing, caller, failed = kernel("numba"), threading.current_thread(), threading.Event()

    def block(inputs, outputs):
        if threading.current_thread() is not caller:
            failed.set()
            raise MemoryError("in the worker")
        failed.wait(10)

    failing.block = block
    with pytest.raises(MemoryError, match="in the worker"):
        blocks.run(failing, (np.zeros(2**18), 1))


def test_the_caller_does_the_work_if_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(blocks, "thread_limit", lambda: 2)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    check("numba", numbers(2**18), 3)


V1, V2 = "4:memory:/other\n2:cpu,cpuacct:/pod/box\n", "0::/pod/box\n"


@pytest.mark.skipif(sys.platform != "linux", reason="quotas are read on Linux")
@pytest.mark.parametrize(
    ("groups", "files", "cpus"),
    [
        (V2, {"cpu.max": "200000 100000\n"}, 2),
        (V2, {"pod/box/cpu.max": "250000 100000"}, 3),
        ("0::/slice:cri:box", {"slice:cri:box/cpu.max": "200000 100000"}, 2),
        (V2, {"pod/box/cpu.max": "max 100000", "pod/cpu.max": "5000 100000"}, 1),
        (V2, {"pod/box/cpu.max": "300000 100000", "cpu.max": "800000 100000"}, 3),
        (V2, {"cpu.max": "9900000 100000", "other/cpu.max": "100000 100000"}, 64),
        (V1, {"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "50000\n"}, 4),
        (V1, {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        (V1, {"cpu/other/cpu.cfs_quota_us": "1000", "cpu/other/cpu.cfs_period_us": "1000"}, 64),
        ("nonsense", {}, 64),
        (None, {}, 64),
    ],
)
def test_a_containers_quota_caps_the_threads(groups, files, cpus, tmp_path, monkeypatch):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(threads, "_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.delenv("AUXPROJ_THREADS", raising=False)
    assert threads.thread_limit() == cpus
    monkeypatch.setenv("AUXPROJ_THREADS", "100")
    assert threads.thread_limit() == cpus


def test_the_threads_of_other_systems(monkeypatch):
    monkeypatch.setattr(threads, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.delenv("AUXPROJ_THREADS", raising=False)
    for count, limit in (7, 7), (None, 1):
        monkeypatch.setattr(os, "cpu_count", lambda count=count: count)
        assert threads.thread_limit() == limit


def test_the_cap_on_threads(monkeypatch):
    monkeypatch.setenv("AUXPROJ_THREADS", "1")
    assert blocks.thread_limit() == 1
    monkeypatch.setenv("AUXPROJ_THREADS", "0")
    with pytest.raises(ValueError, match="AUXPROJ_THREADS='0'"):
        blocks.thread_limit()
