"""From the x and y of a target, or of some points, back to those of the source raster."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import kernel_type, warn
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import datum_name
from projections._definitions.matching import projections_agree
from projections._projection import Projection
from projections._transform.interface import (
    System,
    Transformer,
    coordinate_kinds,
    has_datum,
    is_smooth,
    shifts_datum,
    systems_of,
)
from projections._warnings import BallparkWarning
from projections.raster._pixels import axis_convention, horizontal_system
from projections.raster._types import Array

_OTHER_COORDINATES, _OTHER_DATUM, _UNKNOWN_DATUM, _SAME = range(4)
"""How alike two systems are, from the least."""


class RouteToSource(NamedTuple):
    """A transformer, and the direction in which it leads to the source."""

    transformer: Transformer | Projection
    runs_forward: bool
    source_projection: Projection | None
    target_projection: Projection | None
    is_identity: bool
    """Whether both ends have the same x and y for every place."""
    is_smooth: bool
    """Whether it has no jumps or kinks but those of its projections."""
    conventions: tuple[AxisConvention, AxisConvention] = AxisConvention(), AxisConvention()
    """How the caller's coordinates differ from auxproj's, in the source and in the target."""

    @staticmethod
    def between(
        source: Projection | str, target: Projection | str | None, given: Any
    ) -> "RouteToSource":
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
        conventions = axis_convention(source), axis_convention(target)
        return RouteToSource(
            transformer, runs_forward, *projections, is_identity, smooth, conventions
        )

    @property
    def target_unit(self) -> str | float | None:
        """The unit of the caller's x and y in the target; None for grads, or if it is not known."""
        assert isinstance(self.transformer, Transformer)
        kind, _ = coordinate_kinds(self.transformer, inverse=not self.runs_forward)
        return kind.units[0] if abs(self.conventions[1].scales[0]) == 1 else None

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
        [_likeness(first, source), _SAME if target is None else _likeness(second, target)]
        for first, second in (systems, systems[::-1])
    )
    runs_forward = sorted(reversed_) > sorted(as_expected)
    worst = min(reversed_ if runs_forward else as_expected)
    wanted = f"from {source.name!r}" + ("" if target is None else f" to {target.name!r}")
    mismatch = (
        f"the transformer runs from {systems[0].name!r} to {systems[1].name!r}, "
        f"but one {wanted} is needed"
    )
    if worst == _OTHER_COORDINATES:
        raise ValueError(mismatch)
    if worst == _OTHER_DATUM:
        warn(f"{mismatch}, so a datum shift is left out", BallparkWarning)
    return runs_forward


def _likeness(one: System, other: System) -> int:
    """Return how alike two systems are."""
    if one.projection is None or other.projection is None:
        has_same_xy = one.geographic and other.geographic
    else:
        has_same_xy = projections_agree(one.projection, other.projection)
    if not has_same_xy:
        return _OTHER_COORDINATES
    if any(end.crs is None or not has_datum(end.horizontal_crs) for end in (one, other)):
        return _UNKNOWN_DATUM
    is_same = datum_name(one.horizontal_crs) == datum_name(other.horizontal_crs)
    return _SAME if is_same else _OTHER_DATUM
