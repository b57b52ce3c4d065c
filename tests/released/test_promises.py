"""Programs written for a release keep working, and what it stored still loads."""

import base64
import copy
import json
import pickle
import pkgutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from projections import Ellipsoid, Mercator, Projection
from projections.plot import Map
from tests.released import interface, stored
from tests.released.record import entry_point

HERE = Path(__file__).parent
RELEASES = ["b2b7751", "f281cb6"]
# Room for another engine or processor: some 10 nm in a coordinate, and as little in the rest.
TOLERANCES = {
    "forward": (2e-15, 1e-8),
    "inverse": (0, 1e-13),
    "factors": (1e-13, 1e-12),
    "transformed": (2e-15, 1e-13),
    "lines": (2e-15, 1e-13),
}


def recorded(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text(encoding="utf-8"))


SAMPLES = [
    pytest.param(source, record, id=f"{release}-{number}-{record['contents']['type']}")
    for release in RELEASES
    for number, (source, record) in enumerate(recorded(release, "stored").items())
]


@pytest.fixture(autouse=True)
def _without_compiling(monkeypatch):
    monkeypatch.setenv("AUXPROJ_ENGINE", "numpy")


@pytest.mark.parametrize("release", RELEASES)
def test_the_interface_is_kept(release):
    current = interface.names() | interface.command(entry_point(HERE.parents[1]))
    assert interface.breaks(recorded(release, "interface"), current) == []


def test_a_plot_keeps_its_attributes():
    projection, ax = Mercator(), Figure().add_subplot()
    world = Map(projection, ax)
    assert (world.projection, world.ax) == (projection, ax)


@pytest.mark.parametrize(("source", "record"), SAMPLES)
def test_stored_objects_load_whole(source, record):
    loaded = [pickle.loads(base64.b64decode(text)) for text in record["pickles"].values()]
    if record["repr"]:
        loaded.append(stored.evaluate(record["repr"], source))
    for item in [*loaded, pickle.loads(pickle.dumps(loaded[0]))]:
        assert type(item) is stored.evaluate(record["contents"]["type"], source)
        assert stored.contents(item, like=record["contents"]) == record["contents"]
        results = stored.results(item)
        for name, expected in record["results"].items():
            relative, absolute = TOLERANCES.get(name, (1e-15, 0))
            np.testing.assert_allclose(results[name], expected, relative, absolute, err_msg=name)
        if isinstance(item, Projection | Ellipsoid):
            assert {item} == {stored.evaluate(source)}


@pytest.mark.parametrize("release", RELEASES)
def test_pickled_classes_and_functions_load_though_their_modules_have_moved(release):
    for name, text in recorded(release, "references").items():
        assert pickle.loads(base64.b64decode(text)) is pkgutil.resolve_name(name)


@pytest.mark.parametrize(
    ("module", "name"),
    [("_transform.stages", "LackingError"), ("_frame.declarations", "OtherProjectionError")],
)
def test_an_error_that_f281cb6_pickled_loads_though_its_class_has_moved(module, name):
    error = pickle.loads(f"cprojections.{module}\n{name}\n(Vthe message\ntR.".encode())
    assert isinstance(error, ValueError)
    assert str(error) == "the message"


def test_a_moved_module_is_found_before_anything_is_imported():
    text = recorded("f281cb6", "references")["projections.Krovak"]
    code = f"import base64, pickle; print(pickle.loads(base64.b64decode({text!r})).__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "Krovak\n"


@pytest.mark.parametrize("release", RELEASES)
def test_every_type_that_can_be_stored_was_recorded(release):
    entries = recorded(release, "interface")
    classes = {path.split(".")[-1] for path, entry in entries.items() if entry["kind"] == "class"}
    types = {record["contents"]["type"] for record in recorded(release, "stored").values()}
    assert classes - types == {"Projection", "Map"}


@pytest.mark.parametrize(
    ("signature", "broken"),
    [
        (lambda a, b=1, *, c=2, **rest: 0, False),
        (lambda a, b=1, *, d=3, c=2, **others: 0, False),
        (lambda a=0, b=1, c=2, **rest: 0, False),
        (lambda a, *, c=2, **rest: 0, True),
        (lambda z, b=1, *, c=2, **rest: 0, True),
        (lambda a, d=3, b=1, *, c=2, **rest: 0, True),
        (lambda a, *, b=1, c=2, **rest: 0, True),
        (lambda a, /, b=1, *, c=2, **rest: 0, True),
        (lambda a, b=1, *, c=3, **rest: 0, True),
        (lambda a, b, *, c=2, **rest: 0, True),
        (lambda a, b=1, *, c=2, d, **rest: 0, True),
        (lambda a, b=1, *, c=2: 0, True),
    ],
)
def test_which_signatures_count_as_breaks(signature, broken):
    old, new = (
        {"f": {"parameters": interface.parameters(function)}}
        for function in (lambda a, b=1, *, c=2, **rest: 0, signature)
    )
    assert bool(interface.breaks(old, new)) == broken


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("auxcore.WGS84", lambda entry: entry.update(value="None")),
        ("auxcore.Ellipsoid.b", lambda entry: entry.update(kind="method")),
        ("projections.Factors", lambda entry: entry["items"].append("more")),
        ("projections.Comparison", lambda entry: entry["fields"].reverse()),
        ("projections.DomainError", lambda entry: entry["bases"].remove("ValueError")),
        ("auxproj latitude --unit", lambda entry: entry["choices"].pop()),
        ("auxproj forward -o", lambda entry: entry.update(required=True)),
    ],
)
def test_other_breaks_are_noticed(path, change):
    old = {path: recorded("b2b7751", "interface")[path]}
    new = copy.deepcopy(old)
    change(new[path])
    assert len(interface.breaks(old, new)) == 1
    assert interface.breaks(old, {}) == [f"{path} is gone"]
