"""One example of every projection, for the pictures, the benchmarks and the table of errors."""

from typing import NamedTuple

import numpy as np
import pyproj

from projections import from_crs


class Region(NamedTuple):
    """A range of longitudes and one of latitudes, in degrees."""

    lon: tuple
    lat: tuple

    def random_points(self, count):
        """Return longitudes and latitudes, which are the same in every run."""
        random = np.random.default_rng(0)
        return random.uniform(*self.lon, count), random.uniform(*self.lat, count)


class Example(NamedTuple):
    """A projection, as a PROJ string unless PROJ lacks it, and the region of its picture."""

    title: str
    definition: str
    pictured: Region
    area_of_use: Region | None = None
    """A smaller region, if the map serves, or can show, only a part of the pictured one."""
    proj_error: float = 1e-6
    """The metres that PROJ may typically be off, where it runs a truncated series."""

    @property
    def is_in_proj(self):
        """Whether PROJ has the projection."""
        return self.definition.startswith("+proj=")

    def projection(self, engine=None):
        """Return the projection."""
        return from_crs(self.definition, engine=engine)

    def random_points(self, count):
        """Return longitudes and latitudes where the map is used."""
        if self.area_of_use is None:
            return self.pictured.random_points(count)
        return self.area_of_use.random_points(count)

    def in_pyproj(self):
        """Return pyproj's forward and inverse functions for the same definition."""
        if "+proj=ob_tran" in self.definition:
            # pyproj.Proj would give the rotated grid in radians.
            crs = pyproj.CRS(self.definition)
            peer = pyproj.Transformer.from_crs(crs.source_crs, crs, always_xy=True)
            return peer.transform, lambda x, y: peer.transform(x, y, direction="INVERSE")
        proj = pyproj.Proj(self.definition)
        return proj, lambda x, y: proj(x, y, inverse=True)


GLOBE = Region((-180, 180), (-90, 90))
METRES_PER_DEGREE = 111_700
"""The most that a degree measures on the Earth."""


def anywhere(random, count):
    """Return points spread evenly over the globe."""
    return random.uniform(-180, 180, count), np.degrees(np.arcsin(random.uniform(-1, 1, count)))


EXAMPLES = {
    "merc": Example("Mercator", "+proj=merc", Region((-180, 180), (-80, 84))),
    "stere": Example(
        "Polar stereographic",
        "+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45",
        Region((-225, 135), (30, 90)),
    ),
    "lcc": Example(
        "Lambert conformal conic",
        "+proj=lcc +lat_1=33 +lat_2=45 +lat_0=40 +lon_0=-97",
        Region((-170, -24), (5, 80)),
    ),
    "laea": Example(
        "Lambert azimuthal equal-area",
        "+proj=laea +lat_0=52 +lon_0=10",
        Region((-170, 190), (-90, 90)),
    ),
    "tmerc": Example(
        "Transverse Mercator", "+proj=tmerc +lon_0=15 +k_0=0.9996", Region((-20, 50), (-80, 84))
    ),
    "aea": Example(
        "Albers equal-area",
        "+proj=aea +lat_1=29.5 +lat_2=45.5 +lat_0=23 +lon_0=-96",
        Region((-276, 84), (-90, 90)),
    ),
    "cea": Example("Cylindrical equal-area", "+proj=cea +lat_ts=30", GLOBE),
    "webmerc": Example("Web Mercator", "+proj=webmerc", Region((-180, 180), (-85.051, 85.051))),
    "stere-oblique": Example(
        "Stereographic", "+proj=stere +lat_0=40 +lon_0=-100", Region((-160, -40), (0, 80))
    ),
    "sterea": Example(
        "Oblique stereographic",
        "+proj=sterea +lat_0=52.156 +lon_0=5.388 +k_0=0.9999079",
        Region((-30, 45), (30, 72)),
        area_of_use=Region((3, 8), (50, 54)),
    ),
    "somerc": Example(
        "Swiss oblique Mercator",
        "+proj=somerc +lat_0=46.952 +lon_0=7.44",
        Region((-30, 45), (25, 70)),
        area_of_use=Region((5, 11), (45, 48)),
    ),
    "omerc": Example(
        "Oblique Mercator",
        "+proj=omerc +lat_0=4 +lonc=115 +alpha=53.316 +gamma=53.13",
        Region((85, 150), (-20, 30)),
        area_of_use=Region((109, 120), (0, 8)),
    ),
    "krovak": Example(
        "Krovak",
        "+proj=krovak",
        Region((-10, 45), (35, 58)),
        area_of_use=Region((12, 23), (47, 52)),
    ),
    "cass": Example(
        "Cassini",
        "+proj=cass +lon_0=15",
        Region((-20, 50), (-60, 75)),
        area_of_use=Region((13, 17), (-60, 75)),
    ),
    "poly": Example(
        "Polyconic",
        "+proj=poly +lon_0=-54",
        Region((-234, 126), (-90, 90)),
        area_of_use=Region((-74, -34), (-34, 6)),
    ),
    "col_urban": Example(
        "Colombia Urban",
        "+proj=col_urban +lat_0=4.68 +lon_0=-74.147 +h_0=2550",
        Region((-95, -55), (-10, 20)),
        area_of_use=Region((-74.3, -74), (4.4, 4.9)),
    ),
    "bonne": Example("Bonne", "+proj=bonne +lat_1=45", GLOBE),
    "labrd": Example(
        "Laborde",
        "+proj=labrd +lat_0=-18.9 +lon_0=46.437 +azi=18.9 +k_0=0.9995",
        Region((20, 70), (-40, 5)),
        area_of_use=Region((43, 51), (-26, -12)),
        proj_error=0.2,
    ),
    "lcca": Example(
        "Near-conformal conic",
        "+proj=lcca +lat_0=34.65 +lon_0=37.35 +k_0=0.9996256",
        Region((0, 75), (10, 60)),
        area_of_use=Region((35, 42), (32, 37)),
        proj_error=1e-5,
    ),
    "nzmg": Example(
        "New Zealand Map Grid",
        "+proj=nzmg +ellps=intl",
        Region((160, 186), (-52, -30)),
        area_of_use=Region((166.4, 178.6), (-47.3, -34.1)),
        proj_error=0.002,
    ),
    "tunisia": Example(
        "Tunisia Mining Grid",
        "EPSG:22300",
        Region((0, 20), (28, 42)),
        area_of_use=Region((7.5, 11.6), (30.2, 37.4)),
    ),
    "zoned": Example("Zoned transverse Mercator", "EPSG:32600", Region((-12, 17.999), (35, 62))),
    "aeqd": Example(
        "Azimuthal equidistant",
        "+proj=aeqd +lat_0=53 +lon_0=24",
        Region((-156, 204), (-90, 90)),
        area_of_use=Region((-40, 80), (20, 85)),
    ),
    "sinu": Example("Sinusoidal", "+proj=sinu", GLOBE),
    "eqdc": Example(
        "Equidistant conic",
        "+proj=eqdc +lat_1=33 +lat_2=45 +lat_0=39 +lon_0=-96",
        Region((-170, -24), (5, 80)),
    ),
    "eqc": Example("Equidistant cylindrical", "+proj=eqc +R=6371000", GLOBE),
    "eqearth": Example("Equal Earth", "+proj=eqearth", GLOBE),
    "moll": Example("Mollweide", "+proj=moll", GLOBE),
    "robin": Example("Robinson", "+proj=robin", GLOBE),
    "natearth": Example("Natural Earth", "+proj=natearth", GLOBE),
    "eck4": Example("Eckert IV", "+proj=eck4", GLOBE),
    "eck6": Example("Eckert VI", "+proj=eck6", GLOBE),
    "igh": Example("Goode homolosine", "+proj=igh", GLOBE),
    "mill": Example("Miller", "+proj=mill +ellps=WGS84", GLOBE),
    "aitoff": Example("Aitoff", "+proj=aitoff", GLOBE),
    "hammer": Example("Hammer", "+proj=hammer", GLOBE),
    "wintri": Example("Winkel tripel", "+proj=wintri +lat_1=50.467", GLOBE),
    "gnom": Example("Gnomonic", "+proj=gnom +lat_0=50 +lon_0=-35", Region((-85, 15), (15, 80))),
    "ortho": Example(
        "Orthographic",
        "+proj=ortho +lat_0=50 +lon_0=10",
        Region((-170, 190), (-90, 90)),
        area_of_use=Region((-40, 60), (10, 85)),
    ),
    "nsper": Example(
        "Vertical perspective",
        "+proj=nsper +h=5e6 +lat_0=40 +lon_0=10",
        Region((-170, 190), (-90, 90)),
        area_of_use=Region((-25, 45), (10, 70)),
    ),
    "geos": Example(
        "Geostationary",
        "+proj=geos +h=35786023 +lon_0=-75 +sweep=x",
        Region((-255, 105), (-90, 90)),
        area_of_use=Region((-135, -15), (-60, 60)),
    ),
    "ob_tran": Example(
        "Rotated pole",
        "+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18",
        Region((-40, 70), (20, 75)),
    ),
}
"""Each key is also the name of the projection's picture."""

MAIN_FIVE = ("merc", "stere", "lcc", "laea", "tmerc")
