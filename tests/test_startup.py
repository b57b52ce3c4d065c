"""Imports, the choice of engine, and the compiled code and its cache."""

import ast
import importlib
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import projections
from auxcore._engines.compiled import compiler, kernel, loader
from auxcore._engines.compiled.fingerprint import fingerprint
from auxcore._engines.compiled.settings import processor
from projections._definitions.declarations import epsg_methods_of, proj_names_of
from projections._definitions.ellipsoids import plain_name
from projections._frame.distortion import FACTORS
from projections._frame.formulas import FORWARD, INVERSE
from projections._maps.catalogue import families
from tests.projections_tests.cases import JUPITER, example

ROOT = Path(__file__).parents[1]
PROJECT = "import projections; print(projections.Mercator().forward([10], [50])[1].round(3))"
MOST_USED = ["merc", "webmerc", "stere", "lcc", "laea", "tmerc", "aea", "cea"]
"""The projections whose compiled code is inspected. Compiling all of them would take minutes."""
ANSWER = "[6413524.594]\n"


def start(code, folder=ROOT, **environment):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("AUXPROJ")}
    return subprocess.Popen(
        [sys.executable, "-c", code],
        env=inherited | {k: str(v) for k, v in environment.items()},
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def python(code, **environment):
    return start(code, **environment).communicate(timeout=120)


def test_importing_the_package_loads_no_projection():
    code = (
        "import sys, projections; print(*(m for m in sys.modules if m.startswith('projections.')))"
    )
    assert python(code) == ("projections._moved_modules\n", "")


def test_a_transformer_to_utm_loads_no_other_projection():
    code = """
import sys, projections
projections.Transformer(4326, 32631, engine="numpy").forward(1, 2)
print([cls.__name__ for cls in projections.Projection.__subclasses__()])"""
    assert python(code) == ("['TransverseCylindrical']\n", "")


@pytest.mark.parametrize(
    "names_of",
    [
        lambda cls: [declared.name for declared in proj_names_of(cls)],
        lambda cls: [declared.code for declared in epsg_methods_of(cls) if declared.code],
        lambda cls: [plain_name(declared.name) for declared in epsg_methods_of(cls)],
    ],
)
def test_no_two_families_of_projections_share_a_name(names_of):
    """A reader imports families only until it finds the name that it seeks."""
    names = [{name for cls in family for name in names_of(cls)} for family in families()]
    assert len(set().union(*names)) == sum(map(len, names))


def test_names_that_load_lazily_are_seen_by_dir_and_help():
    code = """
import projections, pydoc
print(set(projections.__all__) <= set(dir(projections)))
print("class Krovak(" in pydoc.plain(pydoc.render_doc(projections)))
print(hasattr(projections, "Krovac"))"""
    assert python(code) == ("True\nTrue\nFalse\n", "")


def test_type_checkers_see_the_same_names_from_the_same_modules():
    tree = ast.parse((ROOT / "projections" / "__init__.py").read_text(encoding="utf-8"))
    imported = {
        alias.asname: node.module
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if alias.asname == alias.name != "__version__"
    }
    assert sorted(imported) == projections.__all__
    for name, module in imported.items():
        assert getattr(projections, name) is getattr(importlib.import_module(module), name)


def test_no_optional_package_is_loaded_until_it_is_needed():
    optional = ["numba", "llvmlite", "pyproj", "matplotlib", "mpmath", "pandas", "xarray", "dask"]
    code = f"""
import sys, projections
p = projections.from_proj("+proj=utm +zone=33")
projections.from_cf(p.to_cf())
projections.Mercator(engine="numpy").forward([1], [2])
print(sys.modules.keys() & {optional})"""
    assert python(code) == ("set()\n", "")


@pytest.mark.parametrize(
    ("package", "use"),
    [
        ("numba", "projections.Mercator(engine='numba').forward(0, 0)"),
        ("mpmath", "projections.Mercator(engine='mpmath').forward(0, 0)"),
        ("pyproj", "projections.from_crs(3035)"),
        ("matplotlib", "import projections.plot"),
    ],
)
def test_a_missing_extra_is_met_with_its_command(package, use):
    output, errors = python(f"import sys; sys.modules['{package}'] = None; {PROJECT}; {use}")
    assert output == ANSWER
    assert f"`pip install {package}`" in errors
    assert "auxproj[" not in errors


def test_a_broken_numba_costs_one_warning(tmp_path):
    (tmp_path / "numba.py").write_text("raise SystemError('built for another NumPy')")
    settings = {"PYTHONPATH": tmp_path, "NUMBA_CACHE_DIR": tmp_path, "PYTHONWARNINGS": "always"}
    output, errors = python(f"{PROJECT}; {PROJECT}", **settings)
    assert output == ANSWER * 2
    assert errors.count("RuntimeWarning: Numba is installed but cannot be used") == 1


@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.compiler_lock.global_compiler_lock",
        "numba.core.codegen.CPUCodeLibrary.serialize_using_object_code = lambda _: None",
        "del numba.core.codegen.CodeLibrary.enable_object_caching",
    ],
)
def test_a_numba_with_changed_internals_costs_one_warning(change, tmp_path):
    code = f"""
import numba, numpy as np, projections
{change}
lat = np.linspace(0, 80, 300_000)
p, plain = projections.Mercator(), projections.Mercator(engine="numpy")
print(np.array_equal(p.forward(1, lat), plain.forward(1, lat)), end=" ")
print(p.forward(1, 2) == plain.forward(1, 2))
{PROJECT}
print(type(projections.utm(1)._kernel(projections._frame.formulas.FORWARD, True)).__name__)"""
    output, errors = python(code, NUMBA_CACHE_DIR=tmp_path, PYTHONWARNINGS="always")
    assert output == f"True True\n{ANSWER}NumpyKernel\n"
    assert errors.count("RuntimeWarning: Numba is installed but cannot be used") == 1


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="the others all have it")
def test_without_fused_multiply_add_the_default_is_numpy():
    code = "from auxcore._engines import kernel_type; print(kernel_type(None).releases_gil)"
    assert python(code, NUMBA_CPU_NAME="generic") == ("False\n", "")
    assert python(code, NUMBA_CPU_NAME="generic", AUXPROJ_ENGINE="numba") == ("True\n", "")
    assert python(code, NUMBA_CPU_FEATURES="+avx,+fma") == ("True\n", "")


@pytest.mark.parametrize(
    "when",
    [
        "atexit.register(late)",
        "threading.Thread(target=lambda: (threading.main_thread().join(), late())).start()",
    ],
)
def test_a_large_call_after_the_main_thread_has_returned(when):
    code = f"""
import atexit, threading
def late():
    import numpy as np, projections
    from auxcore._arrays import blocks
    blocks.thread_limit = lambda: 2
    print(projections.Mercator().forward(10, np.full(2**18, 50))[1][-1:].round(3))
{when}"""
    assert python(code) == (ANSWER, "")


def test_the_environment_chooses_the_engine():
    code = "import projections; print(type(projections.Mercator().forward(1, 2)[0]).__name__)"
    assert python(code, AUXPROJ_ENGINE="mpmath")[0] == "mpf\n"
    assert "AUXPROJ_ENGINE='gpu' is not one of" in python(code, AUXPROJ_ENGINE="gpu")[1]


def test_the_cache_survives_races_and_damage(tmp_path):
    racers = [start(PROJECT, NUMBA_CACHE_DIR=tmp_path) for _ in range(3)]
    assert [racer.communicate() for racer in racers] == [(ANSWER, "")] * 3
    (entry,) = (tmp_path / "auxproj").glob("*.o")
    stamp, whole = entry.stat().st_mtime_ns, entry.read_bytes()
    assert python(PROJECT, NUMBA_CACHE_DIR=tmp_path) == (ANSWER, "")
    assert entry.stat().st_mtime_ns == stamp
    for damaged in whole[:100], whole[:2000] + bytes(500) + whole[2500:]:
        entry.write_bytes(damaged)
        assert python(PROJECT, NUMBA_CACHE_DIR=tmp_path) == (ANSWER, "")
        assert entry.read_bytes() != damaged


def test_code_for_one_processor_is_not_used_on_another(tmp_path):
    for name in {}, {"NUMBA_CPU_NAME": "generic"}:
        # The features, and so the instructions that are emitted, are the same for both.
        settings = {"AUXPROJ_ENGINE": "numba", "NUMBA_CPU_FEATURES": processor().features}
        assert python(PROJECT, NUMBA_CACHE_DIR=tmp_path, **settings, **name) == (ANSWER, "")
    assert len(list((tmp_path / "auxproj").glob("*.o"))) == 2


def test_a_warm_start_needs_no_numba_and_a_changed_formula_gets_new_code(tmp_path):
    for package in "auxcore", "projections":
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    # The copies are new, and would otherwise count as changed while the process ran.
    later = "import sys, auxcore._engines as e; e.IMPORT_TIME += 60"
    code = f"{later}; {PROJECT}; print('numba' in sys.modules)"
    settings = {"folder": tmp_path, "NUMBA_CACHE_DIR": tmp_path, "PYTHONDONTWRITEBYTECODE": 1}
    assert python(code, **settings) == (f"{ANSWER}True\n", "")
    assert python(code, **settings) == (f"{ANSWER}False\n", "")

    # This process runs the old formula, and must not leave its code under the new one's name.
    source = tmp_path / "projections" / "_maps" / "mercator.py"
    upgrade = f"open({str(source)!r}, 'a').write('psi = lambda xp, chi: 0 * chi.sin')"
    upgrading = f"from projections import Mercator; {upgrade}; {PROJECT}"
    assert python(upgrading, **settings) == (ANSWER, "")
    assert python(code, **settings) == ("[0.]\nTrue\n", "")


def test_a_formula_from_outside_the_library_has_no_fingerprint():
    assert fingerprint(FORWARD._replace(function=lambda xp, frame, x, y: (x, y))) is None
    assert fingerprint((float, Path)) is None


def test_the_compiled_functions_refuse_what_they_cannot_read():
    forward, column = example("merc", engine="numba")._kernel(FORWARD, wrap=True), np.zeros(4)
    for wrong in [0.0] * 4, np.zeros(()), np.zeros((4, 1)), np.zeros(3):
        with pytest.raises(TypeError):
            forward.loop((column, column, column, wrong))
    with pytest.raises(IndexError):
        forward.point((1.0,))
    with pytest.raises(TypeError):
        forward.point((1.0, "2"))
    assert np.isfinite(forward.point((-1, -1.0))).all()


def test_a_cache_that_cannot_be_written_does_no_harm(tmp_path):
    (tmp_path / "file").touch()
    assert python(PROJECT, NUMBA_CACHE_DIR=tmp_path / "file" / "cache") == (ANSWER, "")


@pytest.mark.parametrize("name", MOST_USED)
def test_new_parameters_do_not_recompile(name):
    example(name, engine="numba").forward([0], [0])
    compiled = kernel.machine_code.cache_info().misses
    for changes in (
        {"lon_0": 0, "units": "ft", "axis": "wsu"},
        {"ellipsoid": "sphere"},
        {"ellipsoid": JUPITER},
    ):
        example(name, engine="numba", **changes).forward([0], [0], wrap=False)
    assert kernel.machine_code.cache_info().misses == compiled


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="it reads x86 assembly")
@pytest.mark.parametrize(
    "formula", [FORWARD, INVERSE, FACTORS], ids=["forward", "inverse", "factors"]
)
@pytest.mark.parametrize("name", MOST_USED)
def test_the_compiled_loops_are_vectorised(name, formula):
    if "+fma" not in processor().features:
        pytest.skip("without fused multiply-add, each one is a call to the C library")
    _, layout, _ = example(name, engine="numba")._kernel(formula, wrap=True).packed
    loader.linker()
    text = compiler.instructions(formula, layout, one_point=False)
    listing = compiler.library(text, f"listing_{name}_{id(formula)}").get_asm_str()
    arithmetic = r"\bv(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)"
    packed = re.findall(rf"{arithmetic}pd\b.*%[yz]mm", listing)
    assert len(packed) > 100
    assert len(re.findall(rf"{arithmetic}sd\b", listing)) < len(packed) / 20  # on constants alone
    assert not re.findall(
        r"\b(?:sin|cos|tan|atan2?|exp|expm1|log|log1p|fma|rint|pow|fmod)\b", listing
    )


def test_imports_run_one_way():
    for package, barred in (
        ("auxcore", {"projections", "gallery", "pyproj"}),
        ("projections", {"gallery", "numba"}),
    ):
        for path in (ROOT / package).rglob("*.py"):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            names = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
            names += [a.name for node in nodes if isinstance(node, ast.Import) for a in node.names]
            assert not {name.partition(".")[0] for name in names} & barred, path


@pytest.mark.parametrize(
    "module",
    ["auxcore", "projections", "projections.geometry", "projections.plot", "projections.raster"],
)
def test_every_public_name_has_an_example(module):
    module = importlib.import_module(module)
    for name in set(module.__all__) - {"WGS84", "GRS80"}:
        item = getattr(module, name)
        members = vars(item).items() if isinstance(item, type) else ()
        methods = [
            getattr(item, k)
            for k, v in members
            if k[0] != "_" and (callable(v) or isinstance(v, property | classmethod))
        ]
        for documented in item, *methods:
            assert ">>>" in documented.__doc__, documented
