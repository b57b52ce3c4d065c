"""What the layers above may use of `_transform`. They import none of its other modules.

The functions here answer questions about a `Transformer` that its public methods do not.
"""

from collections.abc import Sequence
from typing import Any

from auxcore._runtime import blocks, kernel_type
from projections._transform import areas
from projections._transform.candidates import list_operations, operation_name
from projections._transform.operation import Operation
from projections._transform.pipeline import HELMERT_PARAMETERS, CoordinateKind
from projections._transform.stages import (
    StepDefinition,
    StepParameters,
    format_pipeline,
    parse_pipeline,
)
from projections._transform.steps.choice import Bounds
from projections._transform.systems import System, has_datum, system_of
from projections._transform.transformer import Transformer

__all__ = [
    "HELMERT_PARAMETERS",
    "Bounds",
    "CoordinateKind",
    "Operation",
    "StepDefinition",
    "StepParameters",
    "System",
    "Transformer",
    "areas",
    "coordinate_kinds",
    "format_pipeline",
    "has_datum",
    "list_operations",
    "operation_name",
    "parse_pipeline",
    "shifts_datum",
    "system_of",
    "systems_of",
    "transform_exactly",
    "transform_to_target_lonlat",
]


def systems_of(transformer: Transformer) -> tuple[System, System] | None:
    """Return the source and target systems, or None if the transformer runs a bare pipeline."""
    return transformer._plan.systems


def coordinate_kinds(
    transformer: Transformer, inverse: bool = False
) -> tuple[CoordinateKind, CoordinateKind]:
    """Return what kind of coordinates a transformer takes, and what kind it gives."""
    return transformer._plan.ends[inverse]


def shifts_datum(transformer: Transformer) -> bool:
    """Tell whether a point's longitude, latitude or height may differ between the two systems."""
    return transformer._plan.shifts


def transform_to_target_lonlat(
    transformer: Transformer, values: Sequence[Any], out: Any, *, warn: bool
) -> None:
    """Transform arrays forward into `out`, but stop before the target's projection.

    The results are longitudes and latitudes on the target's datum. Pass ``warn=False`` for points
    that are not the user's own, so that a ballpark guess among them gives no warning.
    """
    plan = transformer._plan
    blocks.run(plan.kernel_to_globe(len(values), kernel_type(transformer.engine)), values, out)
    if warn:
        transformer._warn_if_ballpark()
    else:
        plan.guessed.take()


def transform_exactly(
    transformer: Transformer, point: tuple[float, ...], inverse: bool, operation: str | None = None
) -> tuple[Any, ...]:
    """Transform one point on the mpmath engine, at the caller's precision and with no warning.

    `operation` is the name of one of `transformer.operations`, which the point must then take.
    """
    plan = transformer._plan if operation is None else transformer._plan.restricted_to[operation]()
    result = plan.kernel(inverse, len(point), kernel_type("mpmath")).point(point)
    plan.guessed.take()
    return result
