"""Put every country through every projection at five centres, and check the shapes that result.

It fails if a shape is invalid, or if an equal-area map changes an area by over one part in 10⁴.
"""

import dataclasses
import sys
from pathlib import Path

import numpy as np
import shapely

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

from gallery.examples import EXAMPLES
from gallery.reports import read_settings
from projections import (
    Ellipsoid,
    Krovak,
    Mollweide,
    ObliqueMercator,
    PolarStereographic,
    RotatedPole,
    from_proj,
    geometry,
)
from projections._frame.interface import metres_per_unit
from projections.plot._natural_earth import countries

EQUAL_AREA = "laea", "aea", "cea", "sinu", "eqearth", "moll"
CENTRES = (0, 0), (-71.3, 35), (100, -62), (180, 89), (-152, 29.5)
"""The last has its antipode in Lesotho, which is a hole in South Africa."""
AREA_TOLERANCE = 1e-4


def recentred(projection, lon, lat):
    """Return a projection moved to a centre, as far as its parameters allow."""
    if isinstance(projection, ObliqueMercator):
        changes = {"lonc": lon, "lat_0": lat}
    elif isinstance(projection, PolarStereographic):
        changes = {"lon_0": lon, "lat_0": np.copysign(90, lat), "lat_ts": None}
    elif isinstance(projection, RotatedPole):
        changes = {"lon_0": lon, "o_lat_p": lat}
    elif isinstance(projection, Krovak) or not hasattr(projection, "lat_0"):
        changes = {"lon_0": lon}  # Krovak's cone has a fixed latitude
    else:
        changes = {"lon_0": lon, "lat_0": lat}
    return dataclasses.replace(projection, **changes)


def main():
    """Count the valid shapes, and find the worst area on the equal-area maps."""
    settings = read_settings(__doc__)
    _, shapes = countries()
    # `area` takes edges as geodesics, and `transform` as straight lines. Short edges are both.
    densified = shapely.segmentize(shapes, settings.choose(0.01, quick=0.1))
    valid, area_errors = [], []
    for name in settings.choose(EXAMPLES, quick=["sinu", "ortho"]):
        projection = from_proj(EXAMPLES[name].definition, engine="numpy")
        if isinstance(projection, Mollweide):  # it keeps areas only on a sphere
            sphere = Ellipsoid.sphere(projection.ellipsoid.a)
            projection = dataclasses.replace(projection, ellipsoid=sphere)
        metres = 100
        if name in EQUAL_AREA:
            metres = 0.5
            true_areas = geometry.area(densified, projection.ellipsoid)
        for centre in settings.choose(CENTRES, quick=[(100, -62)]):
            tolerance = metres / metres_per_unit(projection)
            images = geometry.transform(shapes, recentred(projection, *centre), tolerance=tolerance)
            valid += shapely.is_valid(images).tolist()
            if name in EQUAL_AREA:
                area_errors.append(abs(shapely.area(images) / true_areas - 1))
    worst = np.max(area_errors)
    print(
        f"{sum(valid):,} of {len(valid):,} images are valid. The worst area is off by {worst:.1e}."
    )
    if not (all(valid) and worst <= AREA_TOLERANCE):
        sys.exit("an image is invalid, or has the wrong area")


if __name__ == "__main__":
    main()
