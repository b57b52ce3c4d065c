"""Put Natural Earth's shapes through every projection, at three centres and three tolerances.

The layers are the countries, land, ocean, lakes and rivers at 1:110m and 1:50m. Without --data,
only the countries that `projections.plot` carries are used.

It fails on any exception, if a polygon is invalid, or if an area on an equal-area map is further
from `area(edges="straight")` than the tolerance times the perimeter.
"""

import argparse
import dataclasses
import sys
from pathlib import Path

import geopandas
import numpy as np
import shapely

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

from gallery.examples import EXAMPLES
from projections import (
    Ellipsoid,
    Krovak,
    NewZealandMapGrid,
    ObliqueMercator,
    PolarStereographic,
    RotatedPole,
    geometry,
)
from projections._frame.interface import metres_per_unit
from projections.plot._natural_earth import countries

LAYERS = "admin_0_countries", "land", "ocean", "lakes", "rivers_lake_centerlines"
EQUAL_AREA_ON_A_SPHERE = "moll", "eck4", "eck6", "hammer", "igh"
EQUAL_AREA = "laea", "aea", "cea", "sinu", "eqearth", "bonne", *EQUAL_AREA_ON_A_SPHERE
CENTRES = (10, 52), (180, -89), (-152, 29.5)
"""The last has its antipode in Lesotho, which is a hole in South Africa."""
TOLERANCES = 10_000, 100, 1
"""In metres."""


def read_layers(folder):
    """Return the shapes of all the layers, from the shapefiles anywhere in a folder."""
    shapes = []
    for name in (f"ne_{scale}_{layer}.shp" for scale in ("110m", "50m") for layer in LAYERS):
        path = next(Path(folder).rglob(name), None)
        if path is None:
            sys.exit(f"{folder} lacks {name}")
        shapes += list(geopandas.read_file(path).geometry.dropna())
    return np.array(shapes)


def recentred(projection, lon, lat):
    """Return a projection moved to a centre, as far as its parameters allow."""
    if isinstance(projection, ObliqueMercator):
        changes = {"lonc": lon, "lat_0": lat}
    elif isinstance(projection, PolarStereographic):
        changes = {"lon_0": lon, "lat_0": np.copysign(90, lat), "lat_ts": None}
    elif isinstance(projection, RotatedPole):
        changes = {"lon_0": lon, "o_lat_p": lat}
    elif isinstance(projection, NewZealandMapGrid):
        changes = {"lon_0": lon, "lat_0": max(lat, -75)}
    elif isinstance(projection, Krovak) or not hasattr(projection, "lat_0"):
        changes = {"lon_0": lon}  # Krovak's cone has a fixed latitude
    else:
        changes = {"lon_0": lon, "lat_0": lat}
    return dataclasses.replace(projection, **changes)


def main():
    """Count the valid shapes, and find the worst area on the equal-area maps."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", metavar="FOLDER", help="where Natural Earth's shapefiles are")
    parser.add_argument("--quick", action="store_true", help="a trial, with two maps")
    parser.add_argument("names", nargs="*", help="keys of the examples; by default all")
    options = parser.parse_args()
    shapes = read_layers(options.data) if options.data else countries()[1]
    is_polygon = shapely.get_dimensions(shapes) == 2
    names, centres, tolerances, engine = options.names or EXAMPLES, CENTRES, TOLERANCES, None
    if options.quick:
        names, centres, tolerances, engine = ["sinu", "ortho"], CENTRES[:1], [100], "numpy"

    valid, area_errors = [], []
    for name in names:
        projection = EXAMPLES[name].projection(engine)
        if name in EQUAL_AREA_ON_A_SPHERE:
            sphere = Ellipsoid.sphere(projection.ellipsoid.a)
            projection = dataclasses.replace(projection, ellipsoid=sphere)
        if name in EQUAL_AREA:
            true_areas = geometry.area(shapes[is_polygon], projection.ellipsoid, edges="straight")
        for centre in centres:
            for metres in tolerances:
                tolerance = metres / metres_per_unit(projection)
                moved = recentred(projection, *centre)
                images = geometry.transform(shapes, moved, tolerance=tolerance)[is_polygon]
                valid += shapely.is_valid(images).tolist()
                if name in EQUAL_AREA:
                    allowed = tolerance * shapely.length(images)
                    area_errors.append(np.max(abs(shapely.area(images) - true_areas) / allowed))
    worst = max(area_errors, default=0)
    print(f"{sum(valid):,} of {len(valid):,} images of polygons are valid.")
    print(f"The worst area is off by {worst:.2f} of the tolerance times the perimeter.")
    if not (all(valid) and worst <= 1):
        sys.exit("an image is invalid, or has the wrong area")


if __name__ == "__main__":
    main()
