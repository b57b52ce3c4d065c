"""The worst errors of the projections and of PROJ's, beside the textbook formulas at 80 digits."""

import numpy as np
import pyproj

from gallery.examples import EXAMPLES, GLOBE, Example, Region
from gallery.reports import table
from projections._crosscheck import length_text
from tests.projections_tests.oracle import exact_point

POINTS = 500
CENTRE = Region((-6e-6, 6e-6), (-6e-6, 6e-6))


def errors_of(forward, inverse, exact_points):
    """Return the forward and the inverse error at each point; NaN where there is no result."""
    lon, lat, x, y = np.array([(p.lon, p.lat, p.x, p.y) for p in exact_points], dtype=float).T
    images, places = np.transpose(forward(lon, lat)), np.transpose(inverse(x, y))
    errors = np.full((len(exact_points), 2), np.nan)
    for k, point in enumerate(exact_points):
        if np.isfinite(images[k]).all():
            errors[k, 0] = point.forward_error(*images[k].tolist())
        if np.isfinite(places[k]).all():
            errors[k, 1] = point.inverse_error(*places[k].tolist())
    return errors


def worst_errors(example, places, settings):
    """Return the row for an example: our worst error on either engine, and PROJ's."""
    projection = example.projection()
    exact_points = [exact_point(projection, *place) for place in np.transpose(places).tolist()]
    ours = 0
    for engine in settings.engine, "numpy":
        projection = example.projection(engine)
        errors = errors_of(projection.forward, projection.inverse, exact_points)
        if np.isnan(errors).any():
            raise SystemExit(f"{example.title} gives no result for a point on the {engine} engine")
        ours = max(ours, errors.max())
    if not example.is_in_proj:
        return [example.title, length_text(ours), "lacks it"]
    # A point that PROJ refuses does not count against it.
    theirs = np.nanmax(errors_of(*example.in_pyproj(), exact_points))
    return [example.title, length_text(ours), length_text(theirs)]


def error_table(rows, count):
    """Return the table, whose headings give the number of points and PROJ's version."""
    proj = f"PROJ {pyproj.proj_version_str}"
    return table([f"Worst of {count:,} points", "auxproj", proj], rows)


def every_projection(settings):
    """Return a row for each projection, on points where it is used."""
    count = settings.choose(POINTS, quick=2)
    rows = []
    for example in EXAMPLES.values():
        rows.append(worst_errors(example, example.random_points(count), settings))
    return error_table(rows, count)


def hard_cases(settings):
    """Return rows for parameters and places at which the textbook formulas lose digits."""
    count = settings.choose(POINTS, quick=2)
    polar = Example("Azimuthal equal-area, within 1° of its pole", "+proj=laea +lat_0=90", GLOBE)
    lon, exponents = Region((-180, 180), (-11, 0)).random_points(count)
    rows = [worst_errors(polar, (lon, 90 - 10**exponents), settings)]
    for example in (
        Example(
            "Albers, within 1° of a pole", EXAMPLES["aea"].definition, Region((-180, 180), (89, 90))
        ),
        Example(
            "Conformal conic, parallels 10⁻⁸° apart",
            "+proj=lcc +lat_0=45 +lat_1=45 +lat_2=45.00000001",
            GLOBE,
        ),
        Example(
            "Conformal conic, nearly a cylinder", "+proj=lcc +lat_1=-30 +lat_2=30.00001", GLOBE
        ),
        Example("Aitoff, within 1 m of its centre", "+proj=aitoff", CENTRE),
        Example("Winkel tripel, within 1 m of its centre", EXAMPLES["wintri"].definition, CENTRE),
        Example("Eckert IV, within 1° of a pole", "+proj=eck4", Region((-180, 180), (89, 90))),
        Example("Transverse Mercator, 35° to 70° out", "+proj=tmerc", Region((35, 70), (-30, 30))),
    ):
        rows.append(worst_errors(example, example.random_points(count), settings))
    return error_table(rows, count)
