"""A projection beside PROJ."""

import contextlib
import dataclasses
from typing import Any

import numpy as np

from auxcore import Ellipsoid, radii_of_curvature
from projections._crosscheck.report import Array, Columns, CrossCheck, answered, asked, compare
from projections._definitions.proj_strings import is_proj_string
from projections._frame.interface import centre_of, metres_per_unit
from projections._frame.parameters import definition_of
from projections._frame.units import DEGREES
from projections._projection import Projection


def _sample(projection: Projection) -> Columns:
    """Return points spread evenly over the globe, and others on and near its poles and edges."""
    random = np.random.default_rng(0)
    spread = random.uniform(-180, 180, 10_000), np.degrees(np.arcsin(random.uniform(-1, 1, 10_000)))
    near = np.array([0, 1e-9, 1e-6, 1e-3, 1])
    lams = np.concatenate([near, 180 - near, np.arange(15, 180, 15)])
    lats = np.concatenate([near, 90 - near, np.arange(15, 90, 15), [centre_of(projection)[1]]])
    grid = np.meshgrid(np.union1d(lams, -lams), np.union1d(lats, -lats))
    lam, lat = (np.append(a, b) + 0.0 for a, b in zip(spread, grid, strict=True))
    return lam + centre_of(projection)[0], lat


def _on_the_same_edge(p: Projection, places: Columns, theirs: Columns) -> Array:
    """Return the longitudes, with any on the seam moved to the edge on which PROJ put them."""
    lon, lat = places
    if p.over:
        return lon
    with np.errstate(invalid="ignore"):
        east = lon - 360 * np.round((lon - centre_of(p)[0] - 180) / 360)
        seam = np.flatnonzero(abs(east - centre_of(p)[0] - 180) < 1e-10)
        edges = east[seam], east[seam] - 360
        misses = [abs(p.forward(e, lat[seam], wrap=False)[0] - theirs[0][seam]) for e in edges]
        apart = abs(misses[0] - misses[1]) > 1
    moved = lon.copy()
    moved[seam[apart]] = np.where(misses[0] < misses[1], *edges)[apart]
    return moved


def differences(one: Any, other: Any) -> list[Array]:
    """Return the difference in each coordinate."""
    with np.errstate(invalid="ignore"):  # PROJ refuses a point with infinity
        return [np.asarray(a - b, float) for a, b in zip(one, other, strict=True)]


def on_ground(ellipsoid: Ellipsoid, engine: str | None, lat: Array, one: Any, other: Any) -> Array:
    """Return the metres between longitudes and latitudes that are close to each other, at `lat`."""
    east, north = differences(one, other)
    with np.errstate(invalid="ignore"):
        east = east - 360 * np.round(east / 360)
    rho, nu = radii_of_curvature(lat, ellipsoid, engine=engine)
    return np.asarray(np.radians(np.hypot(nu * np.cos(np.radians(lat)) * east, rho * north)))


def distance(p: Projection, geographic: bool, place: Columns, one: Any, other: Any) -> Array:
    """Return metres, as `Comparison` measures them, between results for `place` (lon, lat)."""
    if geographic:
        # Where a pole is a line, the scale across it is read just beside it.
        factors = p.factors(place[0], np.clip(place[1], -89.999999, 89.999999))
        gap = on_ground(p.ellipsoid, p.engine, place[1], one, other)
        return np.asarray(gap * np.fmin(factors.tissot_semiminor, 1))
    gap = np.hypot(*differences(one, other)) * metres_per_unit(p)
    return np.asarray(gap / np.fmax(p.factors(*place).tissot_semimajor, 1))


def _their_side(p: Projection, pyproj: Any) -> tuple[str, Any]:
    """Return the string that PROJ runs, and its runner: for the user's own definition if it can."""
    if (definition := definition_of(p)) is not None and p.units != DEGREES:
        with contextlib.suppress(pyproj.exceptions.ProjError, pyproj.exceptions.CRSError):
            proj = pyproj.Proj(definition)
            return definition if is_proj_string(definition) else proj.srs, proj
    try:
        # Unlike pyproj.Proj, this hands PROJ the string as it is, with every digit and its axes.
        string = p.to_proj()
        if p.units == DEGREES:  # PROJ's own step gives radians
            string = f"+proj=pipeline +step {string} +step +proj=unitconvert +xy_in=rad +xy_out=deg"
        return string, pyproj.Transformer.from_pipeline(string)
    except pyproj.exceptions.ProjError as error:
        raise ValueError(f"PROJ cannot run {p!r}: {error}") from None


def report_on_projection(p: Projection, points: Columns | None, pyproj: Any) -> CrossCheck:
    """Do `crosscheck` for a projection."""
    definition, proj = _their_side(p, pyproj)
    places = _sample(p) if points is None else points
    their_map = asked(proj, places, "FORWARD")
    places = _on_the_same_edge(p, places, their_map), places[1]
    our_map = p.forward(*places)
    images, judge = answered(our_map, their_map), dataclasses.replace(p, engine="mpmath")
    forward = compare(
        places,
        our_map,
        their_map,
        lambda inputs, ours, one, other: distance(p, False, inputs, one, other),
        judge.forward,
    )
    inverse = compare(
        images,
        p.inverse(*images),
        asked(proj, images, "INVERSE"),
        lambda inputs, ours, one, other: distance(p, True, ours, one, other),
        judge.inverse,
    )
    return CrossCheck(definition, pyproj.proj_version_str, forward, inverse)
