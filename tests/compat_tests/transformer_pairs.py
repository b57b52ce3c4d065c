"""Pairs of transformers, ours and pyproj's, and how closely their results must agree."""

import functools

import pyproj

from projections.compat import Transformer

METRE, DEGREE = 1e-5, 1e-10
"""How far PROJ may be from us. Its inverses stop at some micrometres."""
CART = "+proj=pipeline +ellps=GRS80 +step +proj=cart"


@functools.cache
def both(*arguments, method="from_crs", **options):
    return [getattr(k, method)(*arguments, **options) for k in (Transformer, pyproj.Transformer)]


@functools.cache
def tolerance_in(crs):
    return DEGREE if pyproj.CRS(crs).is_geographic else METRE
