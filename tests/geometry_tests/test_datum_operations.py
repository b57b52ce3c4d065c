"""Geometries through geoids, and through operations that start from projected coordinates."""

import geopandas
import numpy as np
import pytest
import shapely

from projections import BallparkWarning, geometry
from tests.transformer_tests.stand_ins import (
    EGM96,
    FINLAND,
    by_proj,
    folder_with,
    make,
    undulation,
)

ON_MAPS = [
    (24500, 3414, (1e4, 2e4, 4e4, 4.5e4)),
    (3912, 3794, (4.59e5, 0.99e5, 4.61e5, 1.01e5)),
    (2393, 3067, (3.3e6, 6.7e6, 3.5e6, 6.9e6)),
]


@pytest.mark.parametrize("tolerance", [None, 0.01])
@pytest.mark.parametrize(("source", "target", "box"), ON_MAPS)
def test_an_operation_between_two_maps(tmp_path, source, target, box, tolerance):
    t, shape = make(source, target, grids=folder_with(tmp_path, FINLAND)), shapely.box(*box)
    result = geometry.transform(shape, t, tolerance=tolerance)
    outline = shape if tolerance is None else shape.segmentize(shape.length / 400)
    expected = by_proj(source, target, shapely.get_coordinates(outline).T, tmp_path)
    assert result.geom_type == "Polygon"
    assert shapely.hausdorff_distance(result, shapely.Polygon(expected.T)) < (tolerance or 1e-4)


@pytest.mark.parametrize("tolerance", [None, 0.01])
def test_a_frame_keeps_its_numbers_where_the_offsets_are_zero(tolerance):
    frame = geopandas.GeoSeries([shapely.box(1e4, 2e4, 4e4, 4.5e4)], crs=24500)
    result = geometry.to_crs(frame, 3414, tolerance=tolerance)
    assert result.crs == 3414
    assert shapely.hausdorff_distance(result[0], frame[0]) < 1e-6


@pytest.mark.parametrize(
    ("target", "tolerance"), [("EPSG:4326+5773", 1e-4), ("EPSG:32632+5773", 1)]
)
def test_z_goes_through_the_geoid(tmp_path, target, tolerance):
    t = make(4979, target, grids=folder_with(tmp_path, EGM96))
    line = shapely.LineString([(8, 48, 100), (10, 50, 200)])
    expected = [100 - undulation(8, 48), 200 - undulation(10, 50)]
    for options in {}, {"tolerance": tolerance}:
        vertices = shapely.get_coordinates(geometry.transform(line, t, **options), include_z=True)
        np.testing.assert_allclose(vertices[[0, -1], 2], expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("tolerance", [None, 1e-4])
def test_z_that_is_not_shifted_warns(tolerance):
    t, line = make(4326, "EPSG:4326+5773"), shapely.LineString([(8, 48, 100), (10, 50, 200)])
    geometry.transform(shapely.force_2d(line), t, tolerance=tolerance)
    with pytest.warns(BallparkWarning, match="EPSG:4979"):
        assert geometry.transform(line, t, tolerance=tolerance) == line
