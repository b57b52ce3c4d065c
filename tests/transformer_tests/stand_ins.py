"""Small grids under the names that PROJ's database asks for, and PROJ's results with them.

Each holds a plane with coefficients that are exact in single precision, so interpolation gives the
formula itself.
"""

import contextlib
import warnings

import numpy as np
import pyproj

from projections import Transformer
from projections._crosscheck.peer import Peer, proj_with_grids
from tests import grid_files

EGM96 = "us_nga_egm96_15.tif"
OSGM15, OSTN15 = "uk_os_OSGM15_GB.tif", "uk_os_OSTN15_NTv2_OSGBtoETRS.tif"
RAF20 = "fr_ign_RAF20.tif"
NLGEO, RDTRANS = "nl_nsgi_nlgeo2018.tif", "nl_nsgi_rdtrans2018.tif"
GEOID18, VERTCON = "us_noaa_g2018u0.tif", "us_noaa_vertconc.tif"
BETA2007, NTF, CANADA = "de_adv_BETA2007.tif", "fr_ign_ntf_r93.tif", "ca_nrc_ntv2_0.tif"
NADCON5 = [
    f"us_noaa_nadcon5_{datums}_conus.tif"
    for datums in (
        "nad27_nad83_1986",
        "nad83_1986_nad83_harn",
        "nad83_harn_nad83_fbn",
        "nad83_fbn_nad83_2007",
        "nad83_2007_nad83_2011",
    )
]
"""The chain from NAD27 to NAD83(2011)."""
FINLAND, NORDIC_VELOCITIES = "fi_nls_ykj_etrs35fin.json", "eur_nkg_nkgrf17vel.tif"

US_FOOT = 1200 / 3937
_USA = -126, 23, -66, 50


def undulation(lon, lat):
    """Return the metres by which each geoid is above the ellipsoid."""
    return 20 + lon / 8 + lat / 4


def arc_seconds(lon, lat):
    """Return the shift to the east and the north in each horizontal grid."""
    return 3 + lat / 64, -2 + lon / 128


def shifted(lon, lat):
    """Return a point after one horizontal grid."""
    east, north = arc_seconds(lon, lat)
    return lon + east / 3600, lat + north / 3600


def across_finland(x, y):
    """Return a point after the triangulation."""
    return x - 3_000_000 - y / 65536, y - 2800 + x / 131072


def _write(path):
    geoids = {
        EGM96: (-180, -90, 180, 90),
        OSGM15: (-9, 49, 2, 61),
        NLGEO: (2, 50, 8, 56),
        RAF20: (-6, 41, 10, 52),
        GEOID18: _USA,
        VERTCON: (-108, 24, -88, 50),
    }
    shifts = {
        OSTN15: (-9, 49, 2, 61),
        RDTRANS: (2, 50, 8, 56),
        BETA2007: (5, 47, 16, 56),
        NTF: (-6, 41, 10, 52),
        CANADA: (-142, 47, -44, 84),
    }
    if path.name in geoids:
        grid_files.write_geoid(path, grid_files.sampled(undulation, *geoids[path.name], 1))
    elif path.name in shifts:
        grid_files.write_geotiff(path, grid_files.sampled(arc_seconds, *shifts[path.name], 1))
    elif path.name in NADCON5[:2]:
        grid_files.write_nadcon5(path, grid_files.sampled(arc_seconds, *_USA, 1))
    elif path.name in NADCON5:
        with_heights = grid_files.sampled(lambda *place: (*arc_seconds(*place), 0.25), *_USA, 1)
        grid_files.write_nadcon5(path, with_heights)
    elif path.name == NORDIC_VELOCITIES:
        velocities = grid_files.sampled(lambda lon, lat: (1, -2, 8), 0, 49, 50, 75, 1)
        grid_files.write_velocities(path, velocities)
    else:
        assert path.name == FINLAND
        corners = np.array([(3e6, 6.5e6), (3.8e6, 6.5e6), (3.8e6, 7e6), (3e6, 7e6)])
        targets = np.transpose(across_finland(*corners.T))
        grid_files.write_triangulation(path, corners, [(0, 1, 2), (0, 2, 3)], targets=targets)


def folder_with(folder, *names):
    """Write some of the grids into a folder, and return it."""
    folder.mkdir(exist_ok=True)
    for name in names:
        _write(folder / name)
    return folder


def make(source, target, **options):
    """Return a transformer on the engine that compiles nothing."""
    return Transformer(source, target, **{"engine": "numpy"} | options)


def quietly(source, target, **options):
    """Return a transformer that does not warn."""
    with warnings.catch_warnings(action="ignore"):
        return make(source, target, **{"ballpark": "allow"} | options)


@contextlib.contextmanager
def messages():
    """Yield a dictionary which, after the block, has the text of its warnings by their class."""
    texts = {}
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield texts
    for warning in caught:
        texts[warning.category] = f"{texts.get(warning.category, '')}{warning.message}\n"


def by_proj(source, target, point, grids=None, *, inverse=False, epoch=None):
    """Return pyproj's result with a folder of grids, in auxproj's order of axes."""
    columns = [np.atleast_1d(np.asarray(c, float)) for c in np.broadcast_arrays(*point)]

    def run():
        peer = Peer.between(pyproj.CRS(source), pyproj.CRS(target), epoch)
        return peer.transform(columns, inverse)

    with proj_with_grids([] if grids is None else [str(grids)]) as call:
        return np.reshape(call(run), (len(point), *np.broadcast(*point).shape))


def metres_apart(one, other, crs):
    """Return the largest difference in any coordinate, with degrees counted as on a meridian."""
    differences = np.abs(np.subtract(one, other))
    crs = pyproj.CRS(crs)
    if crs.is_geographic or (crs.is_vertical and not crs.is_compound):
        differences[:2] *= 111_700
    return differences.max()
