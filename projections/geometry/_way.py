"""What geometries need to know of a projection or a transformer."""

import dataclasses
from functools import partial
from typing import Any, NamedTuple

from auxcore._runtime import kernel_type
from projections._projection import Projection
from projections._transform.interface import (
    Transformer,
    shifts_datum,
    systems_of,
    transform_to_target_lonlat,
)
from projections.geometry._paths import Move, rows_of


def _in_doubles(operation: Any) -> Any:
    """Return an operation on an engine that gives floats, which are all that Shapely holds."""
    exact = kernel_type(operation.engine).dtype is object
    return dataclasses.replace(operation, engine="numpy") if exact else operation


def _to_globe(t: Transformer, heed: bool, *values: Any, out: Any) -> None:
    transform_to_target_lonlat(t, values, out, warn=heed)


class Way(NamedTuple):
    """From a source to a target, by way of the target's longitudes and latitudes."""

    operation: Projection | Transformer
    known: bool = True
    """False for a pipeline, whose two ends are not known. What follows then means nothing."""
    source: Projection | None = None
    target: Projection | None = None
    """Either is None for a geographic system."""
    to_globe: Move | None = None
    """None if the source's coordinates are already the target's longitudes and latitudes."""
    middle: float = 0.0
    """The middle of a geographic target's range of longitudes."""

    @property
    def move(self) -> Move:
        """All the way."""
        return rows_of(self.operation.forward, isinstance(self.operation, Transformer))

    @property
    def probe(self) -> Move:
        """`to_globe` for points that are not the caller's, and so earn no warning."""
        assert isinstance(self.operation, Transformer)
        return rows_of(partial(_to_globe, self.operation, False), True)

    @staticmethod
    def of(operation: object) -> "Way":
        """Return the way forward."""
        if not isinstance(operation, Projection | Transformer):
            kind = f"{type(operation).__module__}.{type(operation).__qualname__}"
            raise TypeError(f"an auxproj Projection or Transformer is needed, not {kind}")
        t = _in_doubles(operation)
        if isinstance(t, Projection):
            return Way(t, target=t)
        if (systems := systems_of(t)) is None:
            return Way(t, known=False)
        source, target = (
            system.projection and dataclasses.replace(system.projection, engine=t.engine)
            for system in systems
        )
        to_globe = rows_of(partial(_to_globe, t, True), True) if source or shifts_datum(t) else None
        # A transformer's kernel is compiled for its own route, so a few points go on NumPy.
        source = source and dataclasses.replace(source, engine="numpy")
        return Way(t, True, source, target, to_globe, systems[1].lon_wrap or 0.0)
