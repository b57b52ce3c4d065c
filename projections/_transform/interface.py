"""What the layers above may use of `_transform`. They import none of its other modules.

The functions here answer questions about a `Transformer` that its public methods do not.
"""

import math
from collections.abc import Sequence
from typing import Any

from auxcore._runtime import Kernel, blocks, kernel_type
from projections._transform import areas
from projections._transform.areas import Bounds
from projections._transform.compiler import CoordinateKind
from projections._transform.database import Selection, list_operations, operation_name
from projections._transform.operation import Operation
from projections._transform.pipeline_text import (
    SWAP_XY,
    StepDefinition,
    StepParameters,
    format_pipeline,
    parse_pipeline,
)
from projections._transform.plan import EPOCH_RANGE, Variant
from projections._transform.step_readers import HELMERT_PARAMETERS, is_projection_step
from projections._transform.systems import System, has_datum, hashable_definition, system_of
from projections._transform.tailored import TailoredTransformer
from projections._transform.transformer import Transformer, shown_system
from projections._transform.watched import DelegatingKernel

__all__ = [
    "EPOCH_RANGE",
    "HELMERT_PARAMETERS",
    "SWAP_XY",
    "Bounds",
    "DelegatingKernel",
    "Operation",
    "Selection",
    "StepDefinition",
    "StepParameters",
    "System",
    "TailoredTransformer",
    "Transformer",
    "Variant",
    "areas",
    "check_call",
    "coordinate_kinds",
    "format_pipeline",
    "has_choice",
    "has_datum",
    "hashable_definition",
    "is_projection_step",
    "is_smooth",
    "kernel_of",
    "list_operations",
    "operation_name",
    "operation_taken",
    "parse_pipeline",
    "shifts_datum",
    "shown_system",
    "system_of",
    "systems_of",
    "transform_at_times",
    "transform_exactly",
    "transform_to_target_lonlat",
    "warn_of_guesses",
]


def systems_of(transformer: Transformer) -> tuple[System, System] | None:
    """Return the source and target systems, or None if the transformer runs a bare pipeline."""
    return transformer._plan.systems


def coordinate_kinds(
    transformer: Transformer, inverse: bool = False
) -> tuple[CoordinateKind, CoordinateKind]:
    """Return what kind of coordinates a transformer takes, and what kind it gives."""
    return transformer._plan.coordinate_kinds(inverse)


def shifts_datum(transformer: Transformer) -> bool:
    """Tell whether a point's longitude, latitude or height may differ between the two systems."""
    return transformer._plan.shifts_datum


def is_smooth(transformer: Transformer) -> bool:
    """Tell whether all points take the same formulas, with no grid and no choice of operation."""
    return transformer._plan.is_smooth()


def check_call(transformer: Transformer, dimensions: int) -> None:
    """Give the error or the warnings that `forward` gives for any points of so many coordinates."""
    transformer._check_call(Variant(False, dimensions))


def kernel_of(transformer: Transformer, variant: Variant) -> Kernel:
    """Check a kind of call, and return its kernel. After `block`, call `warn_of_guesses`."""
    return transformer._checked_kernel(variant)


def warn_of_guesses(transformer: Transformer) -> None:
    """Warn, once, if a point has taken a ballpark guess."""
    transformer._warn_if_ballpark()


def has_choice(transformer: Transformer) -> bool:
    """Tell whether points may take different operations."""
    return transformer._plan.has_choice()


def operation_taken(
    transformer: Transformer, variant: Variant, point: tuple[float, ...]
) -> Operation | None:
    """Return the operation that a point takes, or None if none serves it."""
    return transformer._plan.operation_taken(variant, point)


def transform_to_target_lonlat(
    transformer: Transformer, values: Sequence[Any], out: Any, *, warn: bool
) -> None:
    """Transform arrays forward into `out`, but stop before the target's projection.

    The results are longitudes and latitudes on the target's datum. Pass ``warn=False`` for points
    that are not the user's own, so that a ballpark guess among them gives no warning.
    """
    plan = transformer._plan
    variant = Variant(False, len(values), to_lonlat=True)
    transformer._check_call(variant)
    blocks.run(plan.kernel(variant, kernel_type(transformer.engine)), values, out)
    if warn:
        transformer._warn_if_ballpark()
    else:
        plan.forget_guesses()


def transform_exactly(
    transformer: Transformer, point: tuple[float, ...], inverse: bool, operation: str | None = None
) -> tuple[Any, ...]:
    """Transform one point on the mpmath engine, at the caller's precision and with no warning.

    `operation` is the name of one of `transformer.operations`, which the point must then take.
    """
    plan, variant = transformer._plan, Variant(inverse, len(point), operation=operation)
    result = plan.kernel(variant, kernel_type("mpmath")).point(point)
    plan.forget_guesses()
    return result


def transform_at_times(
    transformer: Transformer, inverse: bool, point: tuple[Any, ...], times: Any, errors: str
) -> tuple[Any, ...]:
    """Do `forward` or `inverse` with PROJ's dates: any number will do, and infinity means none."""
    return transformer._apply_with_dates(inverse, point, times, (-math.inf, math.inf), errors, None)
