"""Compare `to_mgrs` and `from_mgrs` with GeographicLib's program GeoConvert.

The program must be on the PATH. Debian has it in the package geographiclib-tools.
"""

import itertools
import shutil
import string
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

import mpmath
import numpy as np

from auxcore import geodesic_inverse
from gallery.reports import read_settings, table
from projections import from_mgrs, to_mgrs, to_utm

DIGITS = range(12)
ROUNDING_METRES = 5e-9
"""GeographicLib gives 5 nm as the error of its transverse Mercator."""
BAND_EDGES = [*range(-80, 73, 8), 84]


def geoconvert(lines, *options):
    """Return GeoConvert's line of output for each line of input."""
    result = subprocess.run(
        ["GeoConvert", *options], input="\n".join(lines) + "\n", capture_output=True, text=True
    )
    output = result.stdout.splitlines()
    if len(output) != len(lines):
        sys.exit(f"GeoConvert gave {len(output)} lines for {len(lines)}: {result.stderr}")
    return np.array(output, object)


def sample_points(count):
    """Return named sets of longitudes and latitudes, with `count` points in all."""
    random = np.random.default_rng(0)
    size = count // 10

    def between(low, high):
        return random.uniform(low, high, size)

    def near(edges):
        """Return values on the edges, on the next doubles, and up to 0.1° to either side."""
        edge = random.choice(np.array(edges, float), size)
        side = random.choice([-1, 1], size)
        # Beside 0 the next double is too small for GeoConvert to read.
        step = np.maximum(np.spacing(abs(edge)), 1e-30)
        distance = np.choose(random.integers(3, size=size), [0, step, 10 ** between(-13, -1)])
        return edge + side * distance

    def off_pole():
        return np.where(between(0, 1) < 0.01, 0, 10 ** between(-12, 1))

    def polar_longitudes():
        return np.where(between(0, 1) < 0.2, near(range(-180, 181, 90)), between(-180, 180))

    return {
        "Anywhere": (between(-180, 180), between(-90, 90)),
        "Zone edges": (near(range(-180, 181, 6)), between(-80, 84)),
        "Central meridians": (near(range(-177, 180, 6)), between(-80, 84)),
        "Band edges": (between(-180, 180), near(BAND_EDGES)),
        "Corners of zones and bands": (near(range(-180, 181, 3)), near(BAND_EDGES)),
        "The equator": (between(-180, 180), near([0])),
        "Norway": (
            np.where(between(0, 1) < 0.3, near([0, 3, 6, 12]), between(-1, 13)),
            np.where(between(0, 1) < 0.3, near([56, 64]), between(55, 65)),
        ),
        "Svalbard": (
            np.where(between(0, 1) < 0.3, near([0, 9, 21, 33, 42]), between(-1, 43)),
            np.where(between(0, 1) < 0.3, near([72, 84]), between(71, 85)),
        ),
        "The north pole": (polar_longitudes(), 90 - off_pole()),
        "The south pole": (polar_longitudes(), off_pole() - 90),
    }


def metres_from_an_edge(lon, lat, digits):
    """Return how far a point truly is from the nearest edge of its square."""
    with mpmath.workdps(30):
        x, y, _, _ = to_utm(lon, lat, exceptions=True, engine="mpmath")
        side = mpmath.mpf(10) ** (5 - digits)
        return float(min(abs(value - side * mpmath.nint(value / side)) for value in (x, y)))


def compare_writing(points):
    """Print how the references differ. Return some of each length, and whether all is well."""
    lon, lat = np.concatenate(list(points.values()), axis=1)
    # GeoConvert would read the e of an exponent as "east".
    written = [map(np.format_float_positional, values) for values in (lat, lon)]
    lines = list(map(" ".join, zip(*written, strict=True)))
    rows, references, farthest = [], [], 0
    for digits in DIGITS:
        theirs = geoconvert(lines, "-m", "-p", str(digits - 5))
        different = np.flatnonzero(to_mgrs(lon, lat, digits) != theirs.astype(str))
        gap = max((metres_from_an_edge(lon[i], lat[i], digits) for i in different), default=0)
        shown = f"{gap * 1e9:.2g}" if len(different) else ""
        rows.append([digits, f"{len(lines) - len(different):,}", f"{len(different):,}", shown])
        references += theirs[digits :: len(DIGITS)].tolist()
        farthest = max(farthest, gap)
    print(f"`to_mgrs` on {len(lines):,} points, in equal shares: {'; '.join(points)}.\n")
    headings = ["`digits`", "Same text", "Different", "Farthest of those from an edge, nm"]
    print(table(headings, rows), end="\n\n", flush=True)
    return references, farthest <= ROUNDING_METRES


def all_squares(zones):
    """Return every one, two and three letters in each of some zones."""
    words = []
    for length in 1, 2, 3:
        words += map("".join, itertools.product(string.ascii_uppercase, repeat=length))
    return [zone + word for zone in zones for word in words]


def mistyped(references):
    """Return references with one character left out, added or replaced, and in lower case."""
    random = np.random.default_rng(1)
    characters = ["", "", "", *string.digits, *string.ascii_uppercase, "-", "."]
    texts = []
    for text in references:
        at = random.integers(len(text))
        new = characters[random.integers(len(characters))]
        texts.append((text[:at] + new + text[at + random.integers(2) :]).lower())
    return texts


def compare_reading(title, references):
    """Return a row of the table for some references, and whether all is well."""
    output = geoconvert(references, "-g", "-p", "9")
    # GeoConvert answers any text that starts with INV with NaN.
    positions = ["nan nan" if line.startswith("ERROR") else line for line in output]
    lat, lon = np.array([line.split() for line in positions], float).T
    ours = from_mgrs(references)
    # GeoConvert gives some point for a bare grid zone, such as 33U, which names no square.
    is_grid_zone = np.array([len(text.lstrip(string.digits)) == 1 for text in references])
    is_valid = ~np.isnan(lat) & ~is_grid_zone
    disputed = np.count_nonzero(np.isnan(ours[0]) == is_valid)
    largest = np.nanmax(geodesic_inverse(lon, lat, *ours)[0])
    counts = len(references), is_valid.sum(), (is_grid_zone & ~np.isnan(lat)).sum(), disputed
    row = [title, *(f"{count:,}" for count in counts), f"{largest * 1e9:.1f}"]
    return row, disputed == 0 and largest <= 2 * ROUNDING_METRES


def main():
    """Print the comparisons, and fail if rounding does not explain every difference."""
    settings = read_settings(__doc__)
    if not shutil.which("GeoConvert"):
        sys.exit("this needs GeographicLib's program GeoConvert")
    references, writing_agrees = compare_writing(sample_points(settings.choose(10**6, quick=500)))
    zones = settings.choose(["", "00", "4", *(f"{zone:02}" for zone in range(1, 62))], quick=[""])
    rows, agreements = zip(
        compare_reading("Those references", references),
        compare_reading("Up to three letters in every zone", all_squares(zones)),
        compare_reading("Mistyped references", mistyped(references)),
        strict=True,
    )
    headings = ["`from_mgrs`", "Texts", "Valid", "Bare grid zones", "Disputed", "Largest gap, nm"]
    print(table(headings, rows))
    if not writing_agrees or not all(agreements):
        sys.exit("some differences are too large to come from rounding")


if __name__ == "__main__":
    main()
