"""One view of a `Projection` or a `Transformer`, with what is needed to transform geometries."""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import kernel_type
from projections._projection import Projection
from projections._transform.interface import (
    Transformer,
    check_call,
    shifts_datum,
    systems_of,
    transform_to_target_lonlat,
)
from projections.geometry._types import Array, CoordinateFunction


def coordinate_function(method: Callable[..., Any], takes_z: bool = False) -> CoordinateFunction:
    """Adapt a method such as `forward` to rows of coordinates. Unless it takes z, z is copied."""

    def transform(coordinates: Array) -> Array:
        columns = coordinates.shape[1] if takes_z else 2
        result = np.empty_like(coordinates)
        result[:, columns:] = coordinates[:, columns:]
        method(*coordinates.T[:columns], out=tuple(result.T[:columns]))
        return result

    return transform


class GeometryTransform(NamedTuple):
    """An operation, and the stages into which it can be split.

    Geometries are clipped in the target's longitudes and latitudes. So the operation is split there
    into `to_target_lonlat` and the `target` projection.
    """

    operation: Projection | Transformer
    is_pipeline: bool = False
    """Whether the operation was made from a PROJ pipeline. Its source and target are then not
    known, so it cannot be split, and the fields below do not apply."""
    source: Projection | None = None
    """The source's projection, or None if the source is geographic."""
    target: Projection | None = None
    """The target's projection, or None if the target is geographic."""
    starts_in_target_lonlat: bool = True
    """Whether the source is geographic and there is no datum shift, so that `to_target_lonlat` has
    nothing to do."""
    target_lon_0: float = 0.0
    """The middle of a geographic target's range of longitudes."""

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
            return GeometryTransform(operation, target=operation)

        systems = systems_of(operation)
        if systems is None:
            return GeometryTransform(operation, is_pipeline=True)
        source, target = systems[0].projection, systems[1].projection
        if source is not None:
            # Alone, this projection gets only a few points, which would not repay compiling it.
            source = dataclasses.replace(source, engine="numpy")
        if target is not None:
            target = dataclasses.replace(target, engine=operation.engine)
        return GeometryTransform(
            operation,
            source=source,
            target=target,
            starts_in_target_lonlat=source is None and not shifts_datum(operation),
            target_lon_0=systems[1].lon_wrap or 0.0,
        )

    def check_dimensions(self, include_z: bool) -> None:
        """Warn or raise as `forward` would, for geometries that may never pass through it."""
        if isinstance(self.operation, Transformer):
            check_call(self.operation, 3 if include_z else 2)

    def forward(self, coordinates: Array) -> Array:
        """Transform coordinates all the way from the source to the target."""
        takes_z = isinstance(self.operation, Transformer)
        return coordinate_function(self.operation.forward, takes_z)(coordinates)

    def to_target_lonlat(self, coordinates: Array, *, warn: bool = True) -> Array:
        """Transform coordinates from the source to longitudes and latitudes on the target's datum.

        Pass ``warn=False`` for points that are not the user's own, so that a ballpark guess among
        them gives no warning.
        """
        if self.starts_in_target_lonlat:
            return coordinates
        assert isinstance(self.operation, Transformer)
        result = np.empty_like(coordinates)
        transform_to_target_lonlat(self.operation, tuple(coordinates.T), tuple(result.T), warn=warn)
        return result

    def project(self, lonlat: Array) -> Array:
        """Transform the target's longitudes and latitudes to its own coordinates."""
        if self.target is None:
            return lonlat
        return coordinate_function(self.target.forward)(lonlat)
