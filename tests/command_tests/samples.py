"""Command lines and inputs that several test files share, with their results."""

UTM = ["+proj=utm", "+zone=33"]
FORWARD = ["forward", *UTM, "--decimals", "3"]
# A published point, (5°, 60°), in the stretched zone 33.
X, Y = "-56351.260", "6693618.351"


CLEAN = 'name,lon,lat\n"Øy, ""ytre""\nvest",5.0,60\n'
PROJECTED = f'name,lon,lat,x,y\n"Øy, ""ytre""\nvest",5.0,60,{X},{Y}\n'

UTM_31 = ["forward", "+proj=utm", "+zone=31", "--decimals", "2"]
POINT = "432994.19,5327806.62"
"""The point (2.1°, 48.1°) in that zone, from pyproj 3.7.2."""
ANGLES = ["forward", "+proj=eqc", "+R=57.29577951308232", "--decimals", "6"]
"""A map whose x and y are the longitude and the latitude."""
