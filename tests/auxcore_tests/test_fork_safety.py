"""A fork while another thread is making a first call."""

import os

import pytest

from tests.test_startup import python

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork here")

# `pause` holds the other thread at one place, until the fork is over or has waited for a while.
FORK = """
import os, signal, sys, threading, warnings
import projections
warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
reached, forked = threading.Event(), threading.Event()

def pause():
    if not reached.is_set():
        reached.set()
        forked.wait(0.5)

def pause_in(owner, name):
    original = getattr(owner, name)
    setattr(owner, name, lambda *args: (pause(), original(*args))[1])

def pause_importing(module):
    sys.addaudithook(lambda event, args: event == "import" and args[0] == module and pause())

def first_call():
    return round(projections.Mercator(engine={engine!r}).forward(10, 50)[1])

other = first_call
{setup}
threading.Thread(target=other).start()
assert reached.wait(60)
if os.fork() == 0:
    signal.alarm(40)
    thread = threading.Thread(target=lambda: print(first_call(), first_call(), flush=True))
    first_call(), thread.start(), thread.join()
    os._exit(0)
forked.set()
print(os.wait()[1])
"""
HOLD = """
from auxcore._engines import kernel_type
kernel_type("numba")
import llvmlite.binding, numba
def other():
    with {}:
        pause()
"""
PLACES = {
    "importing Numba": (None, "pause_importing('numba.core.config')"),
    "importing the engine": (None, "pause_importing('auxcore._engines.compiled.loop')"),
    "importing mpmath": ("mpmath", "pause_importing('mpmath.libmp')"),
    "compiling": ("numba", "import llvmlite.binding as b; pause_in(b, 'parse_assembly')"),
    "making the function of a point": (
        "numpy",
        "from auxcore._engines.numpy_engine import NumpyKernel as k; pause_in(k, '_make_point')",
    ),
    "others' use of Numba": ("numba", HOLD.format("numba.core.compiler_lock.global_compiler_lock")),
    "others' use of LLVM": ("numba", HOLD.format("llvmlite.binding.ffi.lib._lock")),
}


@pytest.mark.parametrize("place", PLACES)
def test_the_child_works(place, tmp_path):
    engine, setup = PLACES[place]
    code = FORK.format(engine=engine, setup=setup)
    assert python(code, NUMBA_CACHE_DIR=tmp_path) == ("6413525 6413525\n0\n", "")


@pytest.mark.parametrize("engine", ["numba", "numpy", "mpmath"])
def test_every_import_on_the_way_to_a_result_makes_a_fork_wait(engine):
    code = f"""
import sys, numpy as np, auxcore, projections
from auxcore._forks import SETUP_LOCK
sys.addaudithook(lambda event, args: event != "import" or SETUP_LOCK._is_owned() or print(args[0]))
p, a = projections.utm(33), np.ones({3 if engine == "mpmath" else 2**18})
p.forward(1, 2), p.forward(a, a, errors="raise", out=(a + 1, a + 2)), p.factors([1], 2)
projections.from_utm(*projections.to_utm([1], 2))
auxcore.convert(1j, "geographic", "conformal"), auxcore.meridian_distance(1)
auxcore.convert(1, "authalic", "rectifying", auxcore.Ellipsoid(1, 0.5))"""
    assert python(code, AUXPROJ_ENGINE=engine) == ("", "")


IMPORT_OF_SUBPACKAGE = """
import importlib, os, signal, sys, threading, time, warnings
import projections
warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
reached = threading.Event()

def pause_in_shared_module(event, args):
    if event == "import" and args[0] == "projections._frame.distortion" and not reached.is_set():
        reached.set()
        time.sleep(0.5)

sys.addaudithook(pause_in_shared_module)
threading.Thread(target=importlib.import_module, args=["projections.{package}"]).start()
assert reached.wait(60)
child = os.fork()
if child == 0:
    signal.alarm(20)
    projections.Mercator
    os._exit(0)
assert os.waitpid(child, 0)[1] == 0, "the child hung"
"""


@pytest.mark.parametrize("package", ["compat", "geometry", "plot"])
def test_a_child_loads_names_while_its_parent_was_importing_a_subpackage(package):
    assert python(IMPORT_OF_SUBPACKAGE.format(package=package)) == ("", "")


def test_a_fork_during_the_import_of_crosscheck_is_silent():
    code = """
sys.addaudithook(lambda event, args: event == "import" and "crosscheck." in args[0] and pause())
threading.Thread(target=lambda: projections.crosscheck).start()
assert reached.wait(60)
if os.fork() == 0:
    os._exit(0)
os.wait()
"""
    assert python(FORK.split("def pause_in(")[0] + code) == ("", "")
