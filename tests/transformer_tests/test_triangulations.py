"""`tinshift` beside barycentric weights in exact arithmetic, and beside PROJ."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pyproj
import pytest

from tests.doubles import floats
from tests.grid_files import write_triangulation
from tests.shared import shared
from tests.transformer_tests.test_grid_steps import ENGINES, assert_as_proj, assert_close, step


def network(side=7):
    """Return the vertices of a jumbled lattice, and its triangles, which turn both ways."""
    generator = np.random.default_rng(0)
    lattice = np.reshape(np.meshgrid(range(side), range(side)), (2, -1)).T
    vertices = (lattice + generator.uniform(-0.2, 0.2, lattice.shape)) * 1e4 + (3.2e6, 6.7e6)
    triangles = []
    for k in range(side * (side - 1)):
        if (k + 1) % side:
            triangles += [(k, k + 1, k + side), (k + 1, k + side, k + side + 1)]
    return vertices, generator.permutation(triangles)


VERTICES, TRIANGLES = network()
SHIFTS = np.random.default_rng(1).uniform(-9, 9, (len(VERTICES), 3)) + np.array([-3e6, 1000, 0])
SOURCES = np.column_stack([VERTICES, np.zeros(len(VERTICES))])
TARGETS = SOURCES + SHIFTS


def write_network(path, **options):
    options = {"targets": TARGETS[:, :2], "heights": TARGETS[:, 2]} | options
    return write_triangulation(path, VERTICES, TRIANGLES, **options)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_point_keeps_its_weights_inside_on_sides_and_at_vertices(tmp_path, engine):
    t = step(f"tinshift +file={write_network(tmp_path / 'network')}", engine)
    exact = np.vectorize(Fraction)
    for parts in (1, 2, 4), (5, 3, 0), (0, 0, 1):
        weights = np.array([Fraction(part, sum(parts)) for part in parts])
        sources, targets = (
            (weights @ exact(ends[TRIANGLES])).astype(float).T for ends in (SOURCES, TARGETS)
        )
        assert_close(t.forward(*sources), targets)
        assert_close(t.inverse(*targets), sources)
    assert np.isnan(floats(t.forward([3.19e6, np.nan, np.inf], 6.73e6, 0))).all()


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("fallback", "height"), [("nearest_side", 1), ("nearest_centroid", 2)])
def test_a_point_outside_takes_the_nearest_triangle(tmp_path, fallback, height, engine):
    # A long triangle has a side near the origin, a small one its centroid, and a third has no area.
    vertices = [[-1, 1], [99, 1], [99, 9], [0, -3], [1, -4], [-1, -4], [0, 0.5], [1, 0.5]]
    triangles, heights = [[6, 7, 7], [0, 1, 2], [3, 4, 5]], [1, 1, 1, 2, 2, 2, 3, 3]
    path = write_triangulation(
        tmp_path / "network", vertices, triangles, heights=heights, fallback=fallback
    )
    t = step(f"tinshift +file={path}", engine)
    assert_close(t.forward([0, 90], [0, 2], 10), [[0, 90], [0, 2], [10 + height, 11]])
    assert_close(t.inverse([0, 90], [0, 2], 10), [[0, 90], [0, 2], [10 - height, 9]])
    assert np.isnan(floats(t.forward([np.nan, np.inf], 0, 0))).all()


@pytest.mark.parametrize("fallback", [None, "nearest_side", "nearest_centroid"])
@pytest.mark.parametrize("left_out", ["nothing", "targets", "heights"])
def test_agreement_with_proj(tmp_path, fallback, left_out):
    options = {"targets": VERTICES + SHIFTS[:, :2] % 50, "fallback": fallback}
    if left_out != "nothing":
        options[left_out] = None
    points = np.random.default_rng(2).uniform((3.19e6, 6.69e6, 0), (3.27e6, 6.77e6, 9), (500, 3)).T
    refused = assert_as_proj(
        f"tinshift +file={write_network(tmp_path / 'n', **options)}", points, 1
    )
    assert (refused > 0) == (fallback is None)


@pytest.mark.parametrize("name", ["kkj_etrs", "n60_n2000"])
def test_the_samples_are_as_in_proj(name):
    path = shared(f"grids/tinshift_simplified_{name}.json")
    document = json.loads(path.read_bytes())
    corners = np.array(document["vertices"])[document["triangles"][0], :2]
    x, y = (np.random.default_rng(0).dirichlet([1, 1, 1], 50) @ corners).T
    there_and_back = f"pipeline +step +proj=tinshift +file={path} +step +inv +proj=tinshift"
    assert assert_as_proj(f"{there_and_back} +file={path}", (x, y, 0 * x), 1) == 0
    peer = pyproj.Transformer.from_pipeline(f"+proj=tinshift +file={path}")
    assert_close(step(f"tinshift +file={path}").forward(x, y, 0), peer.transform(x, y, 0 * x))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_columns_in_any_order_with_others_among_them(tmp_path, encoding):
    document = json.loads(Path(write_network(tmp_path / "plain")).read_bytes())
    document["vertices_columns"] = ["target_z", "name", "source_y", "source_z", "source_x"]
    document["vertices"] = [[7, "Åbo", 0, 5, 0], [9, None, 0, 5, 4], [5, "", 4, 5, 0]]
    document |= {"triangles": [[0, 1.0, 2]], "transformed_components": ["vertical"]}
    (path := tmp_path / "network").write_text(json.dumps(document, ensure_ascii=False), encoding)
    assert step(f"tinshift +file={path}").forward(1, 1, 100) == (1, 1, 102)
