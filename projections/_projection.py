"""The base class of all projections, with the methods that users call."""

import dataclasses
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from auxcore._runtime import (
    SCALAR_TYPES,
    Formula,
    Kernel,
    blocks,
    boolean,
    cached_property,
    containers,
    kernel_type,
    one_of,
)
from projections._definitions.declarations import DeclaredProjection
from projections._definitions.write_cf import to_cf
from projections._definitions.write_crs import to_crs
from projections._definitions.write_proj import to_proj
from projections._frame.distortion import FACTORS, FROM_GRID, TO_GRID, Factors
from projections._frame.errors import explain_failure, run_or_raise
from projections._frame.formulas import FORWARD, INVERSE
from projections._frame.interface import domain_of, unit_of
from projections._frame.parameters import frame_of

if TYPE_CHECKING:
    import pyproj


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Projection(DeclaredProjection):
    """The base class of all projections. They are frozen, hashable, picklable and thread-safe.

    All take these parameters, by keyword:

    lon_0
        The central meridian, in degrees from Greenwich.
    x_0, y_0
        The false easting and northing, in metres whatever the `units`.
    ellipsoid
        An `Ellipsoid`, or its name in PROJ.
    units
        The unit of x and y: a name in PROJ ("m", "km", "ft", "us-ft", …), or a length in metres.
    axis
        Where x and y point: "enu" (east and north), "wsu" (west and south), "wnu" or "esu".
    over
        If True, longitudes are never wrapped, as if every call said ``wrap=False``.
    engine
        "numba", "numpy" or "mpmath". By default AUXPROJ_ENGINE, or else the fastest installed.
        It is ignored when projections are compared.

    Two projections are equal, and have the same hash, when their class and parameters are the same.
    The datum that a projection remembers from its definition is not compared. For example,
    ``from_crs(23033) == from_crs(2078)``, although their datums can be 153 m apart. So do not use a
    projection as the key of a cache of transformers; use its definition.

    >>> from projections import Mercator
    >>> p = Mercator(lon_0=110, units="km")
    >>> isinstance(p, Projection), p
    (True, Mercator(lon_0=110.0, units='km'))
    """

    def forward(
        self, lon: Any, lat: Any, *, errors: str = "nan", wrap: bool = True, out: Any = None
    ) -> tuple[Any, Any]:
        """Project longitudes and latitudes, in degrees, to x and y in the projection's units.

        The inputs broadcast. Scalars give floats, and containers keep their type. A point outside
        the domain gives NaN in both outputs, or with ``errors="raise"`` a `DomainError`.
        ``wrap=False`` lets longitudes run on past the edge of the map. `out` is a pair of float64
        arrays to fill, which may be the inputs.

        >>> from projections import Mercator
        >>> x, y = Mercator().forward([0, 10], 50)
        >>> x.round(3), y.round(3)
        (array([      0.   , 1113194.908]), array([6413524.594, 6413524.594]))
        """
        # Short arrays and single points take fast paths, which skip the handling of containers.
        if errors == "nan" and wrap is True and out is None:
            if type(lon) is np.ndarray:
                if result := blocks.run_short(self._forward, (lon, lat)):
                    return result
            elif type(lon) in SCALAR_TYPES and type(lat) in SCALAR_TYPES:
                try:
                    return self._forward.point((lon, lat))
                except (TypeError, OverflowError):
                    pass  # an integer is too large for a float, which `_apply` reports
        return self._apply(FORWARD, (lon, lat), errors, wrap, out)

    def inverse(
        self, x: Any, y: Any, *, errors: str = "nan", wrap: bool = True, out: Any = None
    ) -> tuple[Any, Any]:
        """Return the longitudes and latitudes, in degrees, of x and y in the projection's units.

        The options are those of `forward`. Longitudes lie within ±180° unless ``wrap=False``.

        >>> from projections import Mercator
        >>> [round(angle, 7) for angle in Mercator().inverse(1113194.908, 6413524.594)]
        [10.0, 50.0]
        """
        # These are the fast paths of `forward`, repeated here to save a call.
        if errors == "nan" and wrap is True and out is None:
            if type(x) is np.ndarray:
                if result := blocks.run_short(self._inverse, (x, y)):
                    return result
            elif type(x) in SCALAR_TYPES and type(y) in SCALAR_TYPES:
                try:
                    return self._inverse.point((x, y))
                except (TypeError, OverflowError):
                    pass
        return self._apply(INVERSE, (x, y), errors, wrap, out)

    def factors(self, lon: Any, lat: Any) -> Factors:
        """Return the scales, distortion and convergence at longitudes and latitudes in degrees.

        They come from exact derivatives, and are NaN outside the domain or at an infinite scale.

        >>> from projections import TransverseMercator
        >>> factors = TransverseMercator(k_0=0.9996).factors(3, 45)
        >>> round(factors.meridional_scale, 9), round(factors.meridian_convergence, 6)
        (1.000287498, 2.1223)
        """
        return Factors(*self._apply(FACTORS, (lon, lat)))

    def vectors_to_grid(self, lon: Any, lat: Any, east: Any, north: Any) -> tuple[Any, Any]:
        """Turn vectors, such as winds, from east and north components to the x and y axes.

        Positions are in degrees. A vector keeps its length, in whatever unit it has. Its new
        direction is that of the projected path of something that moves with it. On a conformal map
        that is a rotation by the meridian convergence.

        >>> from projections import PolarStereographic
        >>> [round(part, 12) for part in PolarStereographic().vectors_to_grid(90, 80, 0, 10)]
        [-10.0, 0.0]
        """
        return self._apply(TO_GRID, (lon, lat, east, north))

    def vectors_from_grid(self, lon: Any, lat: Any, u: Any, v: Any) -> tuple[Any, Any]:
        """Turn vectors from the x and y axes to east and north, at positions in degrees.

        >>> from projections import PolarStereographic
        >>> [round(part, 12) for part in PolarStereographic().vectors_from_grid(90, 80, 0, 10)]
        [10.0, 0.0]
        """
        return self._apply(FROM_GRID, (lon, lat, u, v))

    def to_proj(self) -> str:
        """Return the PROJ string of this projection, with every digit of its parameters.

        >>> from projections import Mercator
        >>> Mercator(lat_ts=42).to_proj()
        '+proj=merc +lat_ts=42 ... +ellps=WGS84 +units=m'
        """
        return to_proj(self)

    def to_crs(self) -> "pyproj.CRS":
        """Return this projection as a `pyproj.CRS`. It needs the extra `crs`.

        If the projection was read from a definition, this is the CRS of that definition. Otherwise
        its datum is unnamed.

        >>> from projections import Mercator
        >>> Mercator(lat_ts=42).to_crs().coordinate_operation.method_name
        'Mercator (variant B)'
        """
        crs: pyproj.CRS = to_crs(self)
        return crs

    def to_cf(self) -> dict[str, Any]:
        """Return the attributes of a CF grid mapping for this projection.

        If it was read from a definition with a datum, `crs_wkt` is among them.

        >>> from projections import PolarStereographic
        >>> PolarStereographic(lat_ts=70).to_cf()["latitude_of_projection_origin"]
        90.0
        """
        return to_cf(self)

    @cached_property
    def _forward(self) -> Kernel:
        return self._kernel(FORWARD, wrap=True)

    @cached_property
    def _inverse(self) -> Kernel:
        return self._kernel(INVERSE, wrap=True)

    def _kernel(self, formula: Formula, wrap: bool) -> Kernel:
        """Return the kernel that runs a formula with this projection's constants."""
        kernels: dict[tuple[Formula, bool], Kernel] = self.__dict__["_kernels"]
        kernel = kernels.get((formula, wrap))
        if kernel is None:
            engine = kernel_type(self.engine)
            kernel = _shared_kernel(self, engine, formula, wrap and not self.over)
            kernels[formula, wrap] = kernel
        return kernel

    def _apply(
        self,
        formula: Formula,
        values: Sequence[Any],
        errors: str = "nan",
        wrap: bool = True,
        out: Any = None,
    ) -> tuple[Any, ...]:
        """Run a formula on inputs of any kind, and return results in the same containers."""
        one_of("errors", errors, ("nan", "raise"))
        function = partial(_run, self, formula, errors == "raise", boolean("wrap", wrap))
        unit = unit_of(self) if formula is INVERSE else "degrees"
        # The components of a vector, which may follow the position, can have any unit.
        units = (unit, unit, None, None)[: len(values)]
        return containers.apply(function, values, formula.outputs, out, units)


def check_projection(projection: object) -> None:
    """Raise `TypeError` for anything but a projection, such as a code or a PROJ string."""
    if not isinstance(projection, Projection):
        raise TypeError(f"a projection is needed, not {type(projection).__name__}; see from_crs")


def failure_reason(
    projection: Projection, point: tuple[float, float], *, inverse: bool = False
) -> str:
    """Say why a projection gave NaN for a point."""
    domain = domain_of(projection)
    if inverse:
        return explain_failure(point, geographic=False, default_reason=domain.off_map)
    return explain_failure(point, geographic=True, default_reason=domain.outside_domain)


def _run(
    projection: Projection,
    formula: Formula,
    raise_errors: bool,
    wrap: bool,
    *values: Any,
    out: Any = None,
) -> tuple[Any, ...]:
    """Run a formula on plain scalars or arrays."""
    kernel = projection._kernel(formula, wrap)
    if not raise_errors:
        return blocks.run(kernel, values, out)
    reason = partial(failure_reason, projection, inverse=formula == INVERSE)
    return run_or_raise(kernel, values, out, reason)


@lru_cache(maxsize=512)
def _shared_kernel(
    projection: Projection, engine: type[Kernel], formula: Formula, wrap: bool
) -> Kernel:
    """Return a kernel from a cache that equal projections share."""
    return engine(formula, partial(frame_of, projection, wrap))
