"""From the x and y of a target, or of some points, back to those of the source raster."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import kernel_type
from projections._definitions.matching import projections_agree
from projections._projection import Projection
from projections._transform.interface import (
    System,
    Transformer,
    is_smooth,
    shifts_datum,
    systems_of,
)
from projections.raster._pixels import horizontal_system
from projections.raster._types import Array


class Route(NamedTuple):
    """A transformer, and the direction in which it leads to the source."""

    transformer: Transformer | Projection
    runs_forward: bool
    source_projection: Projection | None
    target_projection: Projection | None
    is_identity: bool
    """Whether both ends have the same x and y for every place."""
    is_smooth: bool
    """Whether it has no jumps or kinks but those of its projections."""

    @staticmethod
    def between(source: Projection | str, target: Projection | str | None, given: Any) -> "Route":
        """Return the route by the caller's transformer, or else by the usual one.

        The caller's may run either way. If `target` is None, its other end may be any system.
        """
        source_system = horizontal_system(source)
        target_system = None if target is None else horizontal_system(target)
        if given is None:
            transformer, runs_forward = Transformer(source, target), False
        elif isinstance(given, Transformer):
            transformer, runs_forward = given, _runs_forward(given, source_system, target_system)
        else:
            name = f"{type(given).__module__}.{type(given).__qualname__}"
            raise TypeError(f"transformer must be an auxproj Transformer, not {name}")
        if kernel_type(transformer.engine).dtype is object:  # positions are doubles
            transformer = dataclasses.replace(transformer, engine="numpy")

        systems = systems_of(transformer)
        if systems is not None:
            target_system = systems[0] if runs_forward else systems[1]
        projections = (
            source_system.projection,
            None if target_system is None else target_system.projection,
        )
        smooth = is_smooth(transformer)
        is_identity = smooth and not shifts_datum(transformer) and projections[0] == projections[1]
        return Route(transformer, runs_forward, *projections, is_identity, smooth)

    def to_source(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the source's x and y. The arguments broadcast, and the results are full arrays."""
        if self.is_identity:
            x, y = np.broadcast_arrays(x, y)
        elif self.runs_forward:
            x, y = self.transformer.forward(x, y)
        else:
            x, y = self.transformer.inverse(x, y)
        return x, y


def _runs_forward(transformer: Transformer, source: System, target: System | None) -> bool:
    """Tell whether a transformer's target, and not its source, is the raster's system."""
    systems = systems_of(transformer)
    if systems is None:
        return False
    as_expected, reversed_ = (
        _likeness(first, source) * (1 if target is None else _likeness(second, target))
        for first, second in (systems, systems[::-1])
    )
    if as_expected == 0 and reversed_ == 0:
        wanted = f"from {source.name!r}" + ("" if target is None else f" to {target.name!r}")
        raise ValueError(
            f"the transformer runs from {systems[0].name!r} to {systems[1].name!r}, "
            f"but one {wanted} is needed"
        )
    return reversed_ > as_expected


def _likeness(one: System, other: System) -> int:
    """Return 2 for the same system, 1 if only the datums may differ, and 0 if x and y do."""
    if one.projection is None or other.projection is None:
        has_same_xy = one.geographic and other.geographic
    else:
        has_same_xy = projections_agree(one.projection, other.projection)
    if not has_same_xy:
        return 0
    if one.crs is None or other.crs is None:
        return 1
    return (
        2 if one.horizontal_crs.geodetic_crs.datum == other.horizontal_crs.geodetic_crs.datum else 1
    )
