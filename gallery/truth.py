"""Errors in metres against the mpmath engine, which the tests hold to the defining formulas."""

import dataclasses

import mpmath
import numpy as np

from projections._crosscheck import distance


def exact(projection):
    """Return the same projection on the mpmath engine."""
    return dataclasses.replace(projection, engine="mpmath")


def errors(projection, lon, lat, sides):
    """Return {name: (forward errors, inverse errors)}, given {name: (forward, inverse)}."""
    with mpmath.workdps(25):
        image = exact(projection).forward(lon, lat)
        x, y = np.array(image, dtype=float)
        place = exact(projection).inverse(x, y)
        return {
            name: (
                distance(projection, False, (lon, lat), forward(lon, lat), image),
                distance(projection, True, (lon, lat), inverse(x, y), place),
            )
            for name, (forward, inverse) in sides.items()
        }
