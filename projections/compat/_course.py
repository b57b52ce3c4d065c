"""One of our transformers between pyproj's coordinates: its axes, units, times and failures."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from projections._definitions.axis_conventions import AxisConvention
from projections._frame.errors import DomainError
from projections._projection import Projection
from projections._transform.interface import (
    StepDefinition,
    Transformer,
    coordinate_kinds,
    parse_pipeline,
)
from projections.compat._borrowed import error, lacking, raising
from projections.compat._columns import Array
from projections.compat._slack import on_its_side, onto


class Side(NamedTuple):
    """The coordinates at one end."""

    native: AxisConvention = AxisConvention()
    latitude: int | None = None
    """Which of the first two is the latitude, if they are in degrees, and so heed `radians`."""
    on_globe: bool = False
    """Whether a latitude beyond the poles must fail here, as no step of ours would refuse it."""
    projection: Projection | None = None
    """The map that they are on, if that is known."""

    def to_ours(self, point: Sequence[Any], radians: bool) -> tuple[Any, ...]:
        """Return coordinates as our transformer takes them."""
        first, second, *rest = point
        if radians and self.latitude is not None:
            first, second = np.degrees(first), np.degrees(second)
        return *self.native.to_ours(first, second), *rest

    def from_ours(self, point: Sequence[Any], radians: bool, wrap: bool) -> tuple[Any, ...]:
        """Return coordinates as pyproj gives them."""
        first, second = self.native.from_ours(point[0], point[1], wrap=wrap)
        if radians and self.latitude is not None:
            first, second = np.radians(first), np.radians(second)
        return first, second, *point[2:]


def rewritten(pipeline: str, change: Callable[[list[StepDefinition]], list[StepDefinition]]) -> str:
    """Return a pipeline with other steps, and the same parameters for all of them."""
    stages = parse_pipeline(pipeline)
    head = StepDefinition("pipeline", False, stages[0].defaults)
    steps = change([stage._replace(defaults=()) for stage in stages])
    return " +step ".join(map(str, [head, *steps]))


def outside(prefix: str, detail: object) -> Exception:
    """Return the error of `errcheck`. Cartopy looks for PROJ's words in it."""
    return error("ProjError", f"{prefix} error: Point outside of projection domain: {detail}")


@dataclasses.dataclass(frozen=True)
class Course:
    """What a transformer does to plain numbers: x, y, and perhaps z."""

    ours: Transformer
    sides: tuple[Side, Side]
    idle: bool = False
    """Whether only the axes change, so that no point fails."""
    wrap: bool = True
    """Whether longitudes are brought near the prime meridian."""

    @property
    def is_noop(self) -> bool:
        """Whether every number stays as it is."""
        return self.idle and self.sides[0] == self.sides[1]

    @property
    def meaning(self) -> tuple[Any, ...]:
        """What two courses share if they give the same results."""
        steps = [(operation.pipeline, operation.area) for operation in self.ours.operations]
        return steps, self.sides, self.wrap

    def move(
        self, point: Sequence[Any], inverse: bool, radians: bool, errors: str = "nan"
    ) -> tuple[Any, ...]:
        """Return the results for floats or arrays, with NaN for failure."""
        start, end = self.sides[::-1] if inverse else self.sides
        moved = start.to_ours(point, radians)
        if not self.idle:
            moved = self._compute(start, inverse, errors, *moved)[: len(point)]
        return end.from_ours(moved, radians, self.wrap and not self.idle)

    def _compute(
        self, start: Side, inverse: bool, errors: str, x: Any, y: Any, z: Any = None
    ) -> tuple[Any, ...]:
        takes, gives = coordinate_kinds(self.ours, inverse)
        if z is None and (takes.geocentric or gives.geocentric):
            z = 0.0
        if takes.latitude is not None:
            x, y = onto(180 if takes.latitude else 90, x), onto(90 if takes.latitude else 180, y)
        if start.on_globe:
            x = x + np.where(abs(y) > 90, np.nan, 0)
        moved = (self.ours.inverse if inverse else self.ours.forward)(x, y, z, errors=errors)
        if start.projection is not None and gives.latitude == 1 and not gives.middle:
            return on_its_side(moved[0], start.projection, x, y), *moved[1:]
        return moved

    def run(
        self, point: list[Array], times: Array | None, inverse: bool, radians: bool, errcheck: bool
    ) -> list[Array]:
        """Return new arrays: infinity where a point fails, and NaN where it came with NaN."""
        given = point if times is None else [*point, times]
        with np.errstate(all="ignore"):
            if times is None or not self._steps_with("t_epoch"):
                moved = self.move(point, inverse, radians)
            else:
                moved = self._move_by_date(point, times, inverse, radians)
        if times is not None and self._steps_with("v_4", "set"):
            raise lacking("tt in an operation that sets the time itself, with +proj=set +v_4")
        results = [
            part.copy() if any(part is source for source in given) else part
            for part in (*moved, *given[len(point) :])
        ]
        good = np.isfinite(results[0])
        for part in results[1 : 2 if self.idle else len(point)]:
            good &= np.isfinite(part)
        for part in given[2:]:
            good &= part == part
        if good.all():
            return results
        bad = np.flatnonzero(~good)
        inputs = np.array([part[bad] for part in given])
        missing = np.isnan(inputs).any(axis=0)
        if errcheck and (failed := bad[np.isfinite(inputs[: len(point)]).all(0) & ~missing]).size:
            first = [float(part[failed[0]]) for part in point]
            raise outside("transform", f"{tuple(first)}{self._reason(first, inverse, radians)}")
        for part in results:
            part[bad] = np.where(missing, np.nan, np.inf)
        return results

    def _reason(self, point: list[float], inverse: bool, radians: bool) -> str:
        try:
            self.move(point, inverse, radians, "raise")
        except DomainError as refusal:
            return f": {refusal.reason}"
        return ""

    def _steps_with(self, word: str, name: str | None = None) -> bool:
        return any(
            word in dict(stage.pairs + stage.defaults) and name in (None, stage.name)
            for operation in self.ours.operations
            if word in operation.pipeline
            for stage in parse_pipeline(operation.pipeline)
        )

    def _at(self, epoch: float) -> "Course":
        """Return the course at one date. To PROJ, infinity means that there is none."""
        if not math.isfinite(epoch):
            return self
        with raising("ProjError"):
            if self.ours.target is not None:
                return dataclasses.replace(self, ours=dataclasses.replace(self.ours, epoch=epoch))
            date = StepDefinition("set", False, (("v_4", repr(epoch)),))
            text = rewritten(self.ours.source, lambda stages: [date, *stages, date])
            return dataclasses.replace(self, ours=Transformer.from_pipeline(text))

    def _move_by_date(
        self, point: list[Array], times: Array, inverse: bool, radians: bool
    ) -> tuple[Array, ...]:
        results, order = np.empty((len(point), times.size)), times.argsort()
        epochs, starts = np.unique(times[order], return_index=True)
        for epoch, rows in zip(epochs.tolist(), np.split(order, starts[1:]), strict=False):
            results[:, rows] = self._at(epoch).move([p[rows] for p in point], inverse, radians)
        return tuple(results)
