"""A transformer beside `pyproj.Transformer`."""

import math
from functools import partial
from typing import Any

import numpy as np

from auxcore import WGS84
from auxcore._runtime import blocks, kernel_type
from projections._crosscheck.projection import differences, distance, on_ground
from projections._crosscheck.report import Array, Columns, CrossCheck, answered, asked, compare
from projections._frame.parameters import definition_of
from projections._projection import Projection
from projections._transform.interface import (
    CoordinateKind,
    System,
    Transformer,
    areas,
    coordinate_kinds,
    systems_of,
)
from projections._transform.reasons import geocentric_kernel

_COUNT = 10_000


def _systems(t: Transformer, inverse: bool) -> tuple[System | None, ...]:
    return (systems_of(t) or (None, None))[:: -1 if inverse else 1]


def _places(t: Transformer) -> Columns:
    """Return longitudes and latitudes spread over the area of use."""
    one, other = ((system and system.area) or areas.WORLD for system in _systems(t, False))
    boxes = (
        areas.split_at_antimeridian(t.area)
        if t.area
        else areas.overlaps(one, other) or areas.split_at_antimeridian(one)
    )
    random = np.random.default_rng(0)
    corners = random.choice(boxes, _COUNT).T
    return tuple(random.uniform(corners[:2], corners[2:]))


def _sample(t: Transformer) -> Columns:
    """Return those places in the source's coordinates."""
    (lon, lat), (start, end), system = _places(t), coordinate_kinds(t), _systems(t, False)[0]
    if system is not None and system.geocentric:
        kernel = geocentric_kernel(system.ellipsoid, t._plan.ways[False].unit, False)
        return blocks.run(kernel, (lon, lat, 0))
    if system is not None:
        return system.coordinates(lon, lat)
    if start.latitude is not None:
        return (lon, lat) if start.latitude else (lat, lon)
    if end.latitude is None:
        raise ValueError("this pipeline has no area of use, nor degrees at either end: give points")
    return _ours(t, True, *((lon, lat) if end.latitude else (lat, lon)))


def _ours(t: Transformer, inverse: bool, *values: Any, judge: bool = False) -> Columns:
    """Run one way. Points start on the ellipsoid, and only geocentric ones keep a third number."""
    values, count = (*values, 0)[:3], 2 + coordinate_kinds(t, inverse)[1].geocentric
    if judge:
        return t._plan.kernel(inverse, 3, kernel_type("mpmath")).point(values)[:count]
    return (t.inverse if inverse else t.forward)(*values)[:count]


def _their_side(t: Transformer, pyproj: Any) -> tuple[str, Any]:
    """Return what PROJ is given, and its runner."""
    given = [
        definition_of(end) or end.to_proj() if isinstance(end, Projection) else str(end)
        for end in (t.source, t.target)
    ]
    try:
        if systems_of(t) is None:
            return given[0], pyproj.Transformer.from_pipeline(given[0])
        return " to ".join(given), pyproj.Transformer.from_crs(
            *given,
            always_xy=True,
            area_of_interest=t.area and pyproj.aoi.AreaOfInterest(*t.area),
            allow_ballpark=False if t.ballpark == "raise" else None,
        )
    except pyproj.exceptions.ProjError as error:
        raise ValueError(f"PROJ cannot run {t!r}: {error}") from None


def _angles(system: System | None) -> tuple[float, float]:
    """Return the degrees in PROJ's unit of angle for a system, and its prime meridian."""
    if system is None or not system.geographic:
        return 1, 0
    unit = math.degrees(system.horizontal_crs.axis_info[0].unit_conversion_factor)
    return 1 if math.isclose(unit, 1) else unit, system.meridian


def _theirs(t: Transformer, proj: Any, inverse: bool, points: Columns) -> Columns:
    """Do `_ours` with PROJ, whose angles are in the system's own unit and from its own meridian."""
    (unit_in, meridian_in), (unit_out, meridian_out) = map(_angles, _systems(t, inverse))
    x, y, z, *_ = *points, np.zeros_like(points[0])
    dates = [] if t.epoch is None else [np.full_like(x, t.epoch)]
    given = (x - meridian_in) / unit_in, y / unit_in, z, *dates
    x, y, z, *_ = asked(proj, given, "INVERSE" if inverse else "FORWARD")
    return (x * unit_out + meridian_out, y * unit_out, z)[
        : 2 + coordinate_kinds(t, inverse)[1].geocentric
    ]


def _on_a_map(p: Projection, ours: Columns, one: Any, other: Any) -> Array:
    place = p.inverse(*ours)
    gap = distance(p, False, place, one, other)
    # The two edges of a map are far apart, and yet one place.
    places = (p.inverse(*(np.asarray(part, float) for part in side)) for side in (one, other))
    return np.where(
        gap > 1e4, np.fmin(gap, on_ground(p.ellipsoid, p.engine, place[1], *places)), gap
    )


def _apart(
    t: Transformer, inverse: bool, inputs: Columns, ours: Columns, one: Any, other: Any
) -> Array:
    """Return the metres between two sets of results."""
    end: CoordinateKind = coordinate_kinds(t, inverse)[1]
    system = _systems(t, inverse)[1]
    if system is not None and system.projection is not None:
        return _on_a_map(system.projection, ours, one, other)
    if end.latitude is not None:
        ellipsoid, order = system.ellipsoid if system else WGS84, 1 if end.latitude else -1
        return on_ground(ellipsoid, t.engine, ours[end.latitude], one[::order], other[::order])
    sizes = [unit for unit in end.units[: len(ours)] if isinstance(unit, float)]
    if len(sizes) < len(ours):
        raise ValueError("the pipeline must have degrees or a known unit of length at each end")
    parts = [size * part for size, part in zip(sizes, differences(one, other), strict=True)]
    return np.asarray(np.linalg.norm(parts, axis=0))


def report_on_transformer(t: Transformer, points: Columns | None, pyproj: Any) -> CrossCheck:
    """Do `crosscheck` for a transformer."""
    if points is not None and coordinate_kinds(t)[0].geocentric:
        raise ValueError("a geocentric source has three coordinates: leave out the points")
    definition, proj = _their_side(t, pyproj)
    inputs, sides = _sample(t) if points is None else points, []
    for inverse in False, True:
        ours, theirs = _ours(t, inverse, *inputs), _theirs(t, proj, inverse, inputs)
        judge = partial(_ours, t, inverse, judge=True)
        sides.append(compare(inputs, ours, theirs, partial(_apart, t, inverse), judge))
        t._plan.guessed.take()  # the judge's guess has been told already
        inputs = answered(ours, theirs)
    return CrossCheck(definition, pyproj.proj_version_str, *sides)
