"""A damaged grid file gives a result or a `ValueError` that names it, and takes little memory."""

import json
import random
import struct
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import tifffile

from projections import Transformer
from tests import grid_files
from tests.grid_files import patch, sampled, write_geotiff, write_gtx, write_ntv2

PUBLISHED = {"compression": "zlib", "predictor": 3, "tile": (16, 16)}
SHIFTS = patch(0, 0, 2, 2, 1), patch(0, 0, 1, 1, name="CHILD", parent="MAIN")
HEIGHTS = sampled(lambda x, y: 40 + x * y, 0, 0, 2, 2)
VECTORS = sampled(lambda x, y: (x, y, x * y), 0, 0, 2, 2)
CORNERS = np.array([[0, 0], [2, 0], [2, 2], [0, 2], [1, 0.75]])
TRIANGLES = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]
PLACES = [0.3, 1.7, 1, 50], [0.6, 1.2, 2, 50], [0, 10, 20, 30]


def write_triangles(path, **options):
    options = {"targets": CORNERS * 1.01, "heights": CORNERS[:, 0]} | options
    return grid_files.write_triangulation(path, CORNERS, TRIANGLES, **options)


def in_space(step):
    return f"+proj=pipeline +step +proj=cart +step +proj={step}"


SAMPLES = {
    "NTv2": ("+proj=hgridshift +grids=", lambda path: write_ntv2(path, *SHIFTS)),
    "GTX": ("+proj=vgridshift +grids=", lambda path: write_gtx(path, HEIGHTS)),
    "plain TIFF": ("+proj=hgridshift +grids=", lambda path: write_geotiff(path, *SHIFTS)),
    "compressed TIFF": (
        "+proj=hgridshift +grids=",
        lambda path: write_geotiff(path, *SHIFTS, **PUBLISHED),
    ),
    "geoid of integers": (
        "+proj=vgridshift +grids=",
        lambda path: grid_files.write_geoid(
            path, HEIGHTS, dtype="int16", scale=0.01, nodata=-32768, compression="lzw", predictor=2
        ),
    ),
    "NADCON5": (
        "+proj=gridshift +grids=",
        lambda path: grid_files.write_nadcon5(path, *SHIFTS, heights=[HEIGHTS], bigtiff=True),
    ),
    "projected": (
        "+proj=gridshift +grids=",
        lambda path: grid_files.write_projected(
            path, patch(0, 0, 9, 9, 3), constant_offset=(1, 2), south_first=True, byteorder=">"
        ),
    ),
    "translations": (
        in_space("xyzgridshift +grids="),
        lambda path: grid_files.write_translations(
            path, VECTORS, planarconfig="contig", compression="zstd"
        ),
    ),
    "velocities": (
        in_space("deformation +dt=9 +grids="),
        lambda path: grid_files.write_velocities(path, VECTORS, compression="packbits"),
    ),
    "JSON": ("+proj=tinshift +file=", write_triangles),
    "JSON with a fallback": (
        "+proj=tinshift +file=",
        lambda path: write_triangles(path, fallback="nearest_side"),
    ),
}
"""For each kind of file, the start of a pipeline that reads it, and its writer."""

_NUMBERS = [0, 1, 2, 3, 16, 255, 65535, 2**24, 2**31 - 1, 2**32 - 1]
_FLOATS = [0.0, -1.0, 1e-300, 1e-8, 90.0, 360.0, 1e9, 1e38, np.inf, -np.inf, np.nan]
_JSON_VALUES = [None, True, "", "source_x", "vertical", [], [[]], {}, -1, 5, 10**400, *_FLOATS]
_WORDS = [b"nan", b"inf", b"-1", b"1e999", b"99", b"<", b"&a;", b'"', b"\xff", b"\0"]


def with_damaged_bytes(data, chance):
    """Return a file's bytes with a few of them overwritten, moved, added or dropped."""
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 4])):
        start, other = (chance.randrange(len(data) + 1) for _ in range(2))
        order = chance.choice("<>")
        new = chance.choice(
            [
                chance.randbytes(1),
                bytes([chance.choice([0, 1, 2, 3, 0x7F, 0x80, 0xFF])]),
                struct.pack(order + "H", chance.choice(_NUMBERS) % 2**16),
                struct.pack(order + "I", chance.choice([*_NUMBERS, other])),
                struct.pack(order + chance.choice("fd"), chance.choice(_FLOATS)),
                chance.choice(_WORDS),
                data[other : other + chance.randrange(24)],
            ]
        )
        start -= start % chance.choice([1, 2, 8])
        replaced = len(new) if chance.random() < 0.9 else chance.randrange(40)
        data[start : start + replaced] = new
    return bytes(data)


def with_damaged_value(data, chance):
    """Return a JSON document with one value, at any depth, replaced or dropped."""
    container = document = json.loads(data)
    while True:
        key = chance.choice(list(container if container is document else range(len(container))))
        if not isinstance(container[key], list) or chance.random() < 0.25:
            break
        container = container[key]
    if chance.random() < 0.2:
        del container[key]
    else:
        container[key] = chance.choice(_JSON_VALUES)
    return json.dumps(document).encode()


def damaged(data, chance):
    if data.startswith(b"{") and chance.random() < 0.7:
        return with_damaged_value(data, chance)
    return with_damaged_bytes(data, chance)


def use(start, path):
    """Make a transformer of a file, and run it both ways, so that all its nodes are read."""
    transformer = Transformer.from_pipeline(f"{start}{path}", engine="numpy")
    there = transformer.forward(*PLACES)
    for results in np.array(there), np.array(transformer.inverse(*there)):
        assert (np.isfinite(results).all(axis=0) | np.isnan(results).all(axis=0)).all()


def refusal(start, path):
    """Return the message that refuses a file, which must name it, or None if it can be used."""
    try:
        use(start, path)
    except ValueError as error:
        message = str(error)
    else:
        return None
    assert str(path) in message
    return message


def sample(kind, folder):
    """Return the start of a pipeline, the bytes of a sound file, and the suffix that it needs."""
    start, write = SAMPLES[kind]
    suffix = ".gtx" if kind == "GTX" else ""
    path = write(folder / f"whole{suffix}")
    assert refusal(start, path) is None
    return start, Path(path).read_bytes(), suffix


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_truncated_file_is_refused(tmp_path, kind):
    start, data, suffix = sample(kind, tmp_path)
    if kind == "NTv2":
        data = data[:-16]  # readers do without the last record
    for length in range(len(data) - 1, 7, -(len(data) // 40)):
        (path := tmp_path / f"{length}{suffix}").write_bytes(data[:length])
        assert "truncated" in refusal(start, path)


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_is_read_or_refused(tmp_path, kind):
    start, data, suffix = sample(kind, tmp_path)
    chance, messages = random.Random(0), []
    for trial in range(40):
        (path := tmp_path / f"{trial}{suffix}").write_bytes(damaged(data, chance))
        messages.append(refusal(start, path))
    assert 0 < messages.count(None) < len(messages)


def assert_refused_in_little_memory(start, path, message):
    tracemalloc.start()
    try:
        assert message in refusal(start, path)
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({b"NUM_FILE": 2**31 - 1}, "truncated"),
        ({b"NUM_FILE": 0}, "counts 0 sub-grids"),
        ({b"GS_COUNT": 2**31 - 1}, "GS_COUNT"),
        ({b"LAT_INC ": 0.25, b"LONG_INC": 0.25, b"GS_COUNT": 28801**2}, "truncated"),
        ({b"LAT_INC ": 0.0}, "in steps of 0"),
        ({b"N_LAT   ": np.nan}, "spans nan"),
        ({b"GS_TYPE ": b"MINUTES "}, "'MINUTES'"),
    ],
)
def test_a_false_ntv2_header(tmp_path, fields, message):
    path = write_ntv2(tmp_path / "grid", SHIFTS[0])
    data = bytearray(Path(path).read_bytes())
    for key, value in fields.items():
        form = {int: "<i", float: "<d", bytes: "8s"}[type(value)]
        struct.pack_into(form, data, data.index(key) + 8, value)
    Path(path).write_bytes(data)
    assert_refused_in_little_memory("+proj=hgridshift +grids=", path, message)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ((0, 0, 1e-4, 1e-4, 60000, 60000), "truncated"),
        ((0, 0, 1, 1, 2, 2), "damaged"),
        ((0, 0, 1, 1, -5, -5), "-5 by -5 nodes"),
        ((0, 0, 1, 1, 25, 1), "1 by 25 nodes"),
        ((0, 0, 0, 1, 5, 5), "apart"),
        ((0, 0, 1, -1, 5, 5), "apart"),
        ((np.nan, 0, 1, 1, 5, 5), "spans"),
        ((6e6, 5e5, 1000, 1000, 5, 5), "spans"),
    ],
)
def test_a_false_gtx_header(tmp_path, header, message):
    (path := tmp_path / "grid.gtx").write_bytes(struct.pack(">ddddii", *header) + bytes(100))
    assert_refused_in_little_memory("+proj=vgridshift +grids=", path, message)


@pytest.mark.parametrize("compression", [None, "zlib", "zstd"])
@pytest.mark.parametrize("tile", [None, (112, 112)])
@pytest.mark.parametrize("side", [2000, 60000])
def test_a_tiff_that_claims_more_than_it_holds(tmp_path, compression, tile, side):
    one = patch(0, 0, 0.01, 0.01, 0.0001)
    path = write_geotiff(tmp_path / "grid", one, compression=compression, tile=tile)
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        pieces = ["TileWidth", "TileLength"] if tile else ["RowsPerStrip"]
        for name in "ImageWidth", "ImageLength", *pieces:
            tiff.pages[0].tags[name].overwrite(side)
    assert_refused_in_little_memory("+proj=hgridshift +grids=", path, "truncated or damaged")


@pytest.mark.parametrize("compression", ["zlib", "lzw", "packbits", "lzma", "zstd"])
@pytest.mark.parametrize("length", [1, 2, 5, 13, 40])
def test_a_compressed_strip_that_is_cut_short(tmp_path, compression, length):
    options = {"compression": compression, "planarconfig": "contig"}
    path = write_geotiff(tmp_path / "grid", patch(0, 0, 10, 9), **options)
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        tiff.pages[0].tags["StripByteCounts"].overwrite(length)
    assert "truncated or damaged" in refusal("+proj=hgridshift +grids=", path)


@pytest.mark.parametrize("compression", ["zlib", "lzw", "packbits", "lzma", "zstd"])
@pytest.mark.parametrize("tile", [None, (16, 16)])
def test_a_sound_stream_of_too_few_pixels_is_not_padded(tmp_path, compression, tile):
    path = write_geotiff(tmp_path / "grid", SHIFTS[0], compression=compression, tile=tile)
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        name, value = ("TileWidth", 32) if tile else ("ImageWidth", 4)
        tiff.pages[0].tags[name].overwrite(value)
    assert "truncated or damaged" in refusal("+proj=hgridshift +grids=", path)


def test_a_tiff_with_an_unknown_layout_of_bands(tmp_path):
    path = write_geotiff(tmp_path / "grid", SHIFTS[0], planarconfig="contig", compression="zstd")
    with tifffile.TiffFile(path, mode="r+b") as tiff:
        tiff.pages[0].tags["PlanarConfiguration"].overwrite(3)
    assert "neither interleaved nor separate" in refusal("+proj=hgridshift +grids=", path)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"file_type": "deformation_model_master_file"}, "file_type"),
        ({"fallback_strategy": "nearest"}, "fallback_strategy"),
        ({"transformed_components": ["up"]}, "transformed_components"),
        ({"vertices": []}, "'vertices' is missing, empty"),
        ({"vertices": [[0, 0, 0, 0]]}, "does not have 5 values"),
        ({"vertices": [[0, 0, 0, 0, "1"]]}, "'offset_z' holds a value that is not"),
        ({"vertices": [[0, np.nan, 0, 0, 0]]}, "'source_y' holds a value that is not"),
        ({"vertices_columns": ["source_x", "source_y", "a", "b", "c"]}, "no column 'target_x'"),
        ({"triangles": [[0, 1, 5]]}, "not among its 5"),
        ({"triangles": [[0, 1, -1]]}, "not among its 5"),
        ({"triangles": [[0, 1, 2.5]]}, "not whole"),
    ],
)
def test_a_false_triangulation(tmp_path, members, message):
    document = json.loads(Path(write_triangles(tmp_path / "whole.json")).read_bytes())
    (path := tmp_path / "false.json").write_text(json.dumps(document | members))
    assert message in refusal("+proj=tinshift +file=", path)


def test_json_that_is_nested_without_end(tmp_path):
    (path := tmp_path / "deep.json").write_text("[" * 200_000)
    assert "not JSON" in refusal("+proj=tinshift +file=", path)
