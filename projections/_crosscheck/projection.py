"""The cross-check of a projection."""

import contextlib
import dataclasses
from typing import Any

import numpy as np

from auxcore._runtime import require
from projections._crosscheck.comparing import RANDOM_POINTS, Exact, compare, inverse_inputs
from projections._crosscheck.distances import across_any_cut, distance
from projections._crosscheck.peer import Peer
from projections._crosscheck.report import Array, Columns, CrossCheck
from projections._definitions.crs_parameters import ellipsoid_from_pyproj, horizontal_crs
from projections._definitions.declarations import proj_names_of
from projections._definitions.ellipsoids import axis_difference
from projections._definitions.matching import AGREEMENT_METRES
from projections._definitions.proj_strings import is_proj_string
from projections._frame.interface import centre_of
from projections._frame.parameters import definition_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections._transform.interface import areas, system_of


def _sample_of_globe(projection: Projection) -> Columns:
    """Return points spread evenly over the globe, and others on and near its poles and edges."""
    lon_0, lat_0 = centre_of(projection)
    random = np.random.default_rng(0)
    random_lam = random.uniform(-180, 180, RANDOM_POINTS)
    random_lat = np.degrees(np.arcsin(random.uniform(-1, 1, RANDOM_POINTS)))

    near = np.array([0, 1e-9, 1e-6, 1e-3, 1])
    lams = np.concatenate([near, 180 - near, np.arange(15, 180, 15)])
    lats = np.concatenate([near, 90 - near, np.arange(15, 90, 15), [lat_0]])
    grid_lam, grid_lat = np.meshgrid(np.union1d(lams, -lams), np.union1d(lats, -lats))
    # Adding 0 turns −0 into +0.
    return np.append(random_lam, grid_lam) + 0.0 + lon_0, np.append(random_lat, grid_lat) + 0.0


def _sample(projection: Projection) -> Columns:
    """Return points over the area of use of the projection's system, or else over the globe."""
    lon, lat = _sample_of_globe(projection)
    area = system_of(projection, []).area
    if area is None or area == areas.WORLD:
        return lon, lat
    # The poles, the edges and the centre are kept if the area has them.
    west, south, _, north = area
    width = areas.width(area)
    special_lon, special_lat = lon[RANDOM_POINTS:], lat[RANDOM_POINTS:]
    inside = ((special_lon - west) % 360 <= width) & (special_lat >= south) & (special_lat <= north)
    random = np.random.default_rng(0)
    lon = np.append(random.uniform(west, west + width, RANDOM_POINTS), special_lon[inside])
    return lon, np.append(random.uniform(south, north, RANDOM_POINTS), special_lat[inside])


def _on_the_same_edge(projection: Projection, lonlat: Columns, their_x: Array) -> Columns:
    """Return the points, with any on the map's seam moved to the edge on which PROJ put them."""
    lon, lat = lonlat
    if projection.over:
        return lonlat
    seam_lon = centre_of(projection)[0] + 180
    with np.errstate(invalid="ignore"):
        on_east_edge = lon - 360 * np.round((lon - seam_lon) / 360)
        seam = np.flatnonzero(abs(on_east_edge - seam_lon) < 1e-10)
        east, west = on_east_edge[seam], on_east_edge[seam] - 360
        east_miss = abs(projection.forward(east, lat[seam], wrap=False)[0] - their_x[seam])
        west_miss = abs(projection.forward(west, lat[seam], wrap=False)[0] - their_x[seam])
        edges_differ = abs(east_miss - west_miss) > 1
    moved = lon.copy()
    moved[seam[edges_differ]] = np.where(east_miss < west_miss, east, west)[edges_differ]
    return moved, lat


def _crs_for_proj(projection: Projection, definition: str) -> Any:
    """Return the CRS that PROJ is given for a projection that was read from a definition.

    `to_crs` rewrites a PROJ string that PROJ would read differently. If the two read ellipsoids
    that are over 1 mm apart, as from ``+ellps=WGS84 +f=0``, that would hide a real difference.
    """
    if is_proj_string(definition) and projection.axis == "enu":
        pyproj = require("pyproj")
        with contextlib.suppress(pyproj.exceptions.CRSError):
            crs = horizontal_crs(pyproj.CRS(definition))
            their_ellipsoid = ellipsoid_from_pyproj(crs.ellipsoid)
            if axis_difference(their_ellipsoid, projection.ellipsoid) > AGREEMENT_METRES:
                return crs
    return horizontal_crs(projection.to_crs())


def _peer_from_definition(projection: Projection, definition: str) -> tuple[str, Peer]:
    """Return PROJ's conversion from the system's own geographic base, which has no datum shift."""
    crs = _crs_for_proj(projection, definition)
    base = crs.geodetic_crs
    if not base.is_geographic:
        # The base has planetocentric latitudes, whereas a projection takes geographic ones.
        base = require("pyproj").crs.GeographicCRS(name=base.name, datum=base.datum)
    peer = Peer.between(base, crs)
    return definition if is_proj_string(definition) else peer.transformer.to_proj4(), peer


def _peer_from_parameters(projection: Projection) -> tuple[str, Peer]:
    """Return PROJ's step for the projection's own string, which has every digit and its axes."""
    string = projection.to_proj()
    if projection.units == DEGREES:  # PROJ's own step gives radians
        string = f"+proj=pipeline +step {string} +step +proj=unitconvert +xy_in=rad +xy_out=deg"
    return string, Peer(require("pyproj.transformer").Transformer.from_pipeline(string))


def peer_of_projection(projection: Projection) -> tuple[str, Peer]:
    """Return the string that PROJ runs, and the peer that runs it."""
    proj_error = require("pyproj").exceptions.ProjError
    definition = definition_of(projection)
    if definition is not None and projection.units != DEGREES:
        # PROJ lacks a few of EPSG's methods, but can run the same map in other parameters.
        with contextlib.suppress(proj_error, ValueError):
            return _peer_from_definition(projection, definition)
    if not proj_names_of(projection):
        raise ValueError(f"PROJ lacks {type(projection).__name__}, so there is nothing to compare")
    try:
        return _peer_from_parameters(projection)
    except proj_error as error:
        raise ValueError(f"PROJ cannot run {projection!r}: {error}") from None


def report_on_projection(projection: Projection, points: Columns | None) -> CrossCheck:
    """Do `crosscheck` for a projection."""
    definition, peer = peer_of_projection(projection)
    exact = dataclasses.replace(projection, engine="mpmath")

    lonlat = _sample(projection) if points is None else points
    their_xy = peer.transform(lonlat, inverse=False)
    lonlat = _on_the_same_edge(projection, lonlat, their_xy[0])
    our_xy = projection.forward(*lonlat)
    forward = compare(
        lonlat,
        our_xy,
        their_xy,
        lambda inputs, ours, one, other: across_any_cut(projection, inputs, one, other),
        lambda point: Exact.for_both(exact.forward(*point)),
    )

    xy = inverse_inputs(our_xy, their_xy)
    inverse = compare(
        xy,
        projection.inverse(*xy),
        peer.transform(xy, inverse=True),
        lambda inputs, ours, one, other: distance(projection, True, ours, one, other),
        lambda point: Exact.for_both(exact.inverse(*point)),
    )
    return CrossCheck(definition, require("pyproj").proj_version_str, forward, inverse)
