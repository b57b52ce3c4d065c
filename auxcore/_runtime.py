"""What `projections` imports to run formulas: engines, arrays and checks of arguments.

This module and `_formula_api` are the only private modules of auxcore that it may import.
"""

from auxcore._arrays import blocks, containers
from auxcore._arrays.blocks import pieces
from auxcore._arrays.deferred import as_array, elementwise
from auxcore._arrays.optional import is_instance_of
from auxcore._arrays.quantities import strip_units
from auxcore._arrays.threads import run_on_threads, thread_limit
from auxcore._arrays.unit_names import angle_in_degrees, length_in_metres
from auxcore._arrays.values import SCALAR_TYPES, flat_pair, plain_doubles, real_array
from auxcore._checks import LATITUDES, boolean, integer, number, one_of, positive, require, warn
from auxcore._ellipsoid import NAMED_ELLIPSOIDS, as_ellipsoid
from auxcore._engines import check_engine, float_engine, kernel_type
from auxcore._engines.kernel import Formula, Kernel
from auxcore._forks import SETUP_LOCK, cached_property
from auxcore._latitudes.units import UNITS
from auxcore._stored import restore, stored_form

__all__ = [
    "LATITUDES",
    "NAMED_ELLIPSOIDS",
    "SCALAR_TYPES",
    "SETUP_LOCK",
    "UNITS",
    "Formula",
    "Kernel",
    "angle_in_degrees",
    "as_array",
    "as_ellipsoid",
    "blocks",
    "boolean",
    "cached_property",
    "check_engine",
    "containers",
    "elementwise",
    "flat_pair",
    "float_engine",
    "integer",
    "is_instance_of",
    "kernel_type",
    "length_in_metres",
    "number",
    "one_of",
    "pieces",
    "plain_doubles",
    "positive",
    "real_array",
    "require",
    "restore",
    "run_on_threads",
    "stored_form",
    "strip_units",
    "thread_limit",
    "warn",
]
