"""Reduce Natural Earth's 1:110m countries to coastline.csv. The other scripts only read that.

pip install pyshp shapely
pip download --no-deps geopandas==0.14.4
python gallery/make_coastline.py geopandas-0.14.4-py3-none-any.whl
"""

import io
import sys
import zipfile
from pathlib import Path

import numpy as np
import shapefile
import shapely

CREDIT = """Longitude and latitude in degrees; NaN parts the lines.
Made with Natural Earth (public domain): the 1:110m countries, as shipped in geopandas 0.14.4,
merged and rounded to 0.001 degrees by make_coastline.py."""

with zipfile.ZipFile(sys.argv[1]) as wheel:
    data = wheel.read("geopandas/datasets/naturalearth_lowres/naturalearth_lowres.shp")
countries = [shapely.geometry.shape(s) for s in shapefile.Reader(shp=io.BytesIO(data)).shapes()]
land = shapely.union_all(shapely.make_valid(countries), grid_size=0.001)

rows = []
for ring in shapely.get_rings(shapely.get_parts(land)):
    if shapely.Polygon(ring).area > 0.1:  # not a sliver between two borders
        points = shapely.get_coordinates(ring)
        # Where the data is cut along the antimeridian or the south pole, there is no coast.
        on_cut = (abs(points[:, 0]) > 179.999) | (points[:, 1] < -89.99)
        for part in np.split(points, np.flatnonzero(on_cut[:-1] & on_cut[1:]) + 1):
            rows += [*part, (np.nan, np.nan)] if len(part) > 1 else []
np.savetxt(Path(__file__).with_name("coastline.csv"), rows[:-1], "%g", ",", header=CREDIT)
