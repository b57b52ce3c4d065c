"""Try an installed copy as a user would. The argument is "[all]", or "" for NumPy alone."""

import importlib.resources
import importlib.util
import subprocess
import sys
from pathlib import Path

import numpy as np

import auxcore
import projections
from projections import raster

extras = sys.argv[1:] == ["[all]"]
command = Path(sys.executable).with_name("auxproj")

for package in auxcore, projections:
    assert Path(package.__file__).is_relative_to(sys.prefix)
    assert (importlib.resources.files(package) / "py.typed").is_file()
with (importlib.resources.files(projections) / "plot" / "natural_earth.npz").open("rb") as file:
    assert len(np.load(file)["names"]) == 177
for name in "numba", "pyproj", "matplotlib", "shapely", "mpmath", "tifffile", "imagecodecs":
    assert bool(importlib.util.find_spec(name)) == extras, name

p = projections.from_proj("+proj=utm +zone=33", engine="numba" if extras else None)
assert np.allclose(p.forward([5], [60]), [[-56351.260], [6693618.351]], rtol=0, atol=5e-4)
assert round(auxcore.convert(45, "geographic", "conformal"), 6) == 44.807684
grid = raster.Grid.from_bounds(p, (4e5, 6e6, 5e5, 6.1e6), shape=(9, 9))
zone_34 = grid.to_crs(projections.from_proj("+proj=utm +zone=34"))
assert np.nanmax(raster.reproject(np.ones(grid.shape), zone_34, source=grid, method="cubic")) == 1
words = [command, "forward", "+proj=utm +zone=33", "--point", "5", "60", "--decimals", "3"]
assert subprocess.check_output(words).split() == [b"-56351.260", b"6693618.351"]

check = subprocess.run([command, "check", "EPSG:2154", "--tolerance", "1e-3"], capture_output=True)
if extras:
    from projections.plot import Map

    assert check.returncode == 0, check.stderr
    assert Map(p).graticule().get_xydata().size
else:
    assert b"pip install pyproj" in check.stderr
print(f"auxproj{'[all]' * extras} works from {sys.prefix}")
