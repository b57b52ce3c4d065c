"""One view of a `Projection` or a `Transformer`, with what is needed to transform geometries."""

import dataclasses
from typing import NamedTuple

import numpy as np

from auxcore._runtime import kernel_type
from projections._projection import Projection
from projections._transform.interface import (
    Transformer,
    check_call,
    coordinate_kinds,
    shifts_datum,
    systems_of,
    transform_to_target_lonlat,
)
from projections.geometry._antimeridian import clip_overshooting_latitudes
from projections.geometry._horizontal_system import HorizontalSystem, coordinate_function
from projections.geometry._types import Array, CoordinateFunction


class GeometryTransform(NamedTuple):
    """An operation, and the stages into which it can be split.

    Geometries are clipped in the target's longitudes and latitudes. So the operation is split there
    into `to_target_lonlat` and the `target`'s own projection.
    """

    operation: Projection | Transformer
    source: HorizontalSystem | None = None
    """None if the operation was made from a PROJ pipeline. Its source and target are then not
    known, so it cannot be split, and the fields below do not apply."""
    target: HorizontalSystem | None = None
    shifts_datum: bool = False
    target_lon_0: float = 0.0
    """The middle of a geographic target's range of longitudes."""
    keeps_longitude_range: bool = False
    """Whether both ends are geographic, and neither prescribes a range of longitudes."""

    @staticmethod
    def from_operation(operation: object) -> "GeometryTransform":
        """Describe the forward direction of a projection or a transformer."""
        if not isinstance(operation, Projection | Transformer):
            name = f"{type(operation).__module__}.{type(operation).__qualname__}"
            raise TypeError(f"an auxproj Projection or Transformer is needed, not {name}")
        if kernel_type(operation.engine).dtype is object:
            # That engine gives numbers of arbitrary precision, and Shapely holds only doubles.
            operation = dataclasses.replace(operation, engine="numpy")
        if isinstance(operation, Projection):
            lonlat = HorizontalSystem(None, operation.ellipsoid)
            return GeometryTransform(operation, lonlat, lonlat._replace(projection=operation))

        systems = systems_of(operation)
        if systems is None:
            return GeometryTransform(operation)
        source, target = systems[0].projection, systems[1].projection
        if source is not None:
            # Alone, this projection gets few points as a rule, which would not repay compiling it.
            source = dataclasses.replace(source, engine="numpy")
        if target is not None:
            target = dataclasses.replace(target, engine=operation.engine)
        return GeometryTransform(
            operation,
            HorizontalSystem(source, systems[0].ellipsoid),
            HorizontalSystem(target, systems[1].ellipsoid),
            shifts_datum=shifts_datum(operation),
            target_lon_0=systems[1].lon_wrap or 0.0,
            keeps_longitude_range=all(end.geographic and end.lon_wrap is None for end in systems),
        )

    @property
    def starts_in_target_lonlat(self) -> bool:
        """Whether `to_target_lonlat` has nothing to do."""
        return self.source is not None and self.source.projection is None and not self.shifts_datum

    @property
    def is_geocentric(self) -> bool:
        """Whether the source or the target is."""
        if isinstance(self.operation, Projection):
            return False
        return any(kind.geocentric for kind in coordinate_kinds(self.operation))

    def check_dimensions(self, include_z: bool) -> None:
        """Warn or raise as `forward` would, for geometries that may never pass through it."""
        if isinstance(self.operation, Transformer):
            check_call(self.operation, 3 if include_z else 2)

    def forward(self, coordinates: Array) -> Array:
        """Transform coordinates all the way from the source to the target."""
        takes_z = isinstance(self.operation, Transformer)
        return self._leniently(coordinate_function(self.operation.forward, takes_z), coordinates)

    def to_target_lonlat(self, coordinates: Array, *, warn: bool = True) -> Array:
        """Transform coordinates from the source to longitudes and latitudes on the target's datum.

        Pass ``warn=False`` for points that are not the user's own, so that a ballpark guess among
        them gives no warning.
        """
        if self.starts_in_target_lonlat:
            return coordinates
        operation = self.operation
        assert isinstance(operation, Transformer)

        def transform(rows: Array) -> Array:
            result = np.empty_like(rows)
            transform_to_target_lonlat(operation, tuple(rows.T), tuple(result.T), warn=warn)
            return result

        return self._leniently(transform, coordinates)

    def shift_datum(self, lonlat: Array) -> Array:
        """Transform longitudes and latitudes from the source's datum to the target's."""
        assert self.source is not None
        if not self.shifts_datum:
            return lonlat
        return self.to_target_lonlat(self.source.from_lonlat(lonlat))

    def _leniently(self, transform: CoordinateFunction, coordinates: Array) -> Array:
        """Transform coordinates, and try again for those that fail by a flaw common in real data.

        One is a latitude that rounding has put beyond a pole. The other is a height that is not
        known, for which the point takes a height of zero on its way.
        """
        result = transform(coordinates)
        failed = np.flatnonzero(np.isnan(result[:, 0]))
        if not len(failed):
            return result
        mended, is_mended = coordinates[failed], False
        latitude_index = self._latitude_index
        if latitude_index is not None:
            is_mended = clip_overshooting_latitudes(mended[:, latitude_index])
        lacks_height = np.isnan(mended[:, 2:])
        if lacks_height.any() and not self.is_geocentric:
            mended[:, 2:][lacks_height], is_mended = 0, True
        if is_mended:
            retried = transform(mended)
            retried[:, 2:][lacks_height] = np.nan
            result[failed] = retried
        return result

    @property
    def _latitude_index(self) -> int | None:
        """Which of the source's coordinates is a latitude, if any."""
        if self.source is not None and not self.is_geocentric:
            return 1 if self.source.has_degrees else None
        assert isinstance(self.operation, Transformer)
        return coordinate_kinds(self.operation)[0].latitude_index
