"""The cross-check of a transformer."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from auxcore import WGS84
from auxcore._runtime import require
from projections._crosscheck.comparing import RANDOM_POINTS, Exact, compare, inverse_inputs
from projections._crosscheck.distances import across_any_cut, differences, on_ground
from projections._crosscheck.peer import Peer, proj_with_grids
from projections._crosscheck.report import (
    Array,
    Columns,
    CrossCheck,
)
from projections._projection import Projection
from projections._readers.crs import look_up_crs
from projections._transform.interface import (
    System,
    Transformer,
    areas,
    coordinate_kinds,
    operation_name,
    systems_of,
    transform_exactly,
)

_HEIGHTS = -100, 3000
"""The range of the heights in the default sample, in metres."""


def _random_lonlat(transformer: Transformer) -> Columns:
    """Return longitudes and latitudes spread over the area of use."""
    boxes = [areas.WORLD]
    if transformer.area is not None:
        boxes = areas.split_at_antimeridian(transformer.area)
    elif systems := systems_of(transformer):
        source_area, target_area = (system.area or areas.WORLD for system in systems)
        boxes = areas.overlaps(source_area, target_area) or areas.split_at_antimeridian(source_area)
    random = np.random.default_rng(0)
    corners = random.choice(boxes, RANDOM_POINTS).T
    return tuple(random.uniform(corners[:2], corners[2:]))


def _sample_of_pipeline(transformer: Transformer) -> Columns:
    """Return points in a pipeline's input coordinates. One of its ends must be in degrees."""
    lon, lat = _random_lonlat(transformer)
    takes, gives = coordinate_kinds(transformer)
    latitude_axis = gives.latitude_index if takes.latitude_index is None else takes.latitude_index
    if latitude_axis is None:
        raise ValueError("this pipeline has no area of use, nor degrees at either end: give points")
    points: Columns = (lat, lon) if latitude_axis == 0 else (lon, lat)
    if takes.geocentric or gives.geocentric:
        points = *points, np.zeros_like(lon)
    if takes.latitude_index is None:
        return transformer.inverse(*points)
    return points


def _sample(transformer: Transformer) -> Columns:
    """Return points in the source's coordinates, with heights if both systems have them."""
    systems = systems_of(transformer)
    if systems is None:
        return _sample_of_pipeline(transformer)
    source, (lon, lat) = systems[0], _random_lonlat(transformer)
    has_geocentric_end = any(system.geocentric for system in systems)
    if not has_geocentric_end and not all(system.has_third_axis for system in systems):
        return source.coordinates(lon, lat)
    heights = np.random.default_rng(1).uniform(*_HEIGHTS, lon.size)
    if not source.geocentric:
        return *source.coordinates(lon, lat), heights
    a, f, unit = source.ellipsoid.a, source.ellipsoid.f, coordinate_kinds(transformer)[0].units[0]
    to_geocentric = Transformer.from_pipeline(
        f"+proj=pipeline +step +proj=cart +a={a} +f={f} "
        f"+step +proj=unitconvert +xy_out={unit} +z_out={unit}",
        engine="numpy",
    )
    return to_geocentric.forward(lon, lat, heights)


def peer_of_transformer(transformer: Transformer) -> tuple[str, Peer]:
    """Return what PROJ is given, and the peer that runs it."""
    pyproj = require("pyproj")
    try:
        if systems_of(transformer) is None:
            pipeline = str(transformer.source)
            return pipeline, Peer(pyproj.transformer.Transformer.from_pipeline(pipeline))
        source, target = (
            end.to_crs() if isinstance(end, Projection) else look_up_crs(end)
            for end in (transformer.source, transformer.target)
        )
        options: dict[str, Any] = {}
        if transformer.area is not None:
            options["area_of_interest"] = pyproj.aoi.AreaOfInterest(*transformer.area)
        if transformer.ballpark == "raise":
            options["allow_ballpark"] = False
        peer = Peer.between(source, target, transformer.epoch, **options)
        return f"{source.srs} to {target.srs}", peer
    except pyproj.exceptions.ProjError as error:
        raise ValueError(f"PROJ cannot run {transformer!r}: {error}") from None


def _output_system(transformer: Transformer, inverse: bool) -> System | None:
    """Return the system that the results are in, or None for a pipeline."""
    systems = systems_of(transformer)
    if systems is None:
        return None
    source, target = systems
    return source if inverse else target


def _horizontal_distance(
    transformer: Transformer, inverse: bool, ours: Columns, one: Any, other: Any
) -> Array:
    """Return the metres between two sets of results in their first two coordinates."""
    _, gives = coordinate_kinds(transformer, inverse)
    system = _output_system(transformer, inverse)
    if system is not None and system.projection is not None:
        projection = dataclasses.replace(system.projection, engine=transformer.engine)
        return across_any_cut(projection, projection.inverse(*ours), one, other)
    if gives.latitude_index is not None:
        if gives.latitude_index == 0:
            one, other = one[::-1], other[::-1]
        ellipsoid = WGS84 if system is None else system.ellipsoid
        return on_ground(ellipsoid, transformer.engine, ours[gives.latitude_index], one, other)
    x_unit, y_unit, _ = gives.units
    if not (isinstance(x_unit, float) and isinstance(y_unit, float)):
        raise ValueError("the pipeline must have degrees or a known unit of length at each end")
    dx, dy = differences(one, other)
    return np.asarray(np.hypot(dx * x_unit, dy * y_unit))


def _distance(
    transformer: Transformer, inverse: bool, inputs: Columns, ours: Columns, one: Any, other: Any
) -> Array:
    """Return the metres between two sets of results, in two coordinates or in three."""
    metres = _horizontal_distance(transformer, inverse, ours[:2], one[:2], other[:2])
    if len(ours) == 2:
        return metres
    z_unit = coordinate_kinds(transformer, inverse)[1].units[2]
    (dz,) = differences(one[2:], other[2:])
    return np.asarray(np.hypot(metres, dz * z_unit if isinstance(z_unit, float) else dz))


def _exact_results(
    transformer: Transformer,
    inverse: bool,
    their_operation_at: Callable[[Columns, bool], str],
    point: tuple[float, ...],
) -> Exact:
    """Return what each side should give for a point, by the operation that it took for it."""
    ours = transform_exactly(transformer, point, inverse)
    systems = systems_of(transformer)
    if systems is None or all(system.crs is None for system in systems):
        return Exact.for_both(ours)  # no operations were looked up, so there was no choice
    name = operation_name(their_operation_at([np.array([value]) for value in point], inverse))
    names = [operation.name for operation in transformer.operations]
    if name not in names:
        return Exact(ours, None, name)
    return Exact(ours, transform_exactly(transformer, point, inverse, operation=name), name)


def report_on_transformer(transformer: Transformer, points: Columns | None) -> CrossCheck:
    """Do `crosscheck` for a transformer."""
    if any(system.vertical for system in systems_of(transformer) or ()):
        raise ValueError(
            "PROJ has no fixed x and y for a vertical system alone: check a compound one, "
            "such as 'EPSG:4326+5773'"
        )
    takes, gives = coordinate_kinds(transformer)
    inputs = _sample(transformer) if points is None else points
    if len(inputs) == 2 and takes.geocentric:
        raise ValueError("a geocentric source has three coordinates: give z too")
    if len(inputs) == 2 and gives.geocentric:
        inputs = *inputs, np.zeros_like(inputs[0])

    comparisons = []
    with proj_with_grids(transformer.grids) as call_proj:
        definition, peer = call_proj(peer_of_transformer, transformer)
        for inverse, transform in (False, transformer.forward), (True, transformer.inverse):
            ours, theirs = transform(*inputs), call_proj(peer.transform, inputs, inverse)
            measure = partial(_distance, transformer, inverse)
            exact = partial(
                _exact_results, transformer, inverse, partial(call_proj, peer.operation_at)
            )
            comparisons.append(compare(inputs, ours, theirs, measure, exact))
            inputs = inverse_inputs(ours, theirs)
    return CrossCheck(definition, require("pyproj").proj_version_str, *comparisons)
