"""The bookkeeping that turns a pipeline's steps into a list of formulas.

PROJ passes radians between steps, and auxproj passes degrees, or sines and cosines. So changes of
unit and of axis order are only noted, in exact fractions, and are applied when a step needs them.
Most cancel.
"""

import enum
from fractions import Fraction
from typing import NamedTuple

from auxcore._formula_api import Scalars
from projections._transform.grid_search import GridLists
from projections._transform.pipeline_text import UnsupportedStepError
from projections._transform.steps.affine import exact_number
from projections._transform.steps.axes import ChangeAxes, Pop, Push, SetHeightAside, TakeHeightBack
from projections._transform.steps.point import StepFactory

DEGREE = Fraction("3.14159265358979323846264338327950288419717") / 180
"""One degree in radians."""
RADIANS, LENGTHS = "rad", "lengths"
"""What most steps take and give. The other possibilities are "deg" and "grad"."""


class Dates(enum.Enum):
    """Where a step that changes with time finds its date, if that is not one fixed year."""

    NONE = enum.auto()
    PER_POINT = enum.auto()
    HOLDS_HEIGHT = enum.auto()
    """The pipeline has put a height in the fourth coordinate, where the date belongs."""


class CoordinateKind(NamedTuple):
    """What the coordinates are, where they come into a transformer or go out of it."""

    units: tuple[str | float | None, ...]
    """For each of the three: "degrees", a length in metres, or None if it is not known."""
    latitude_index: int | None
    """Which of the first two is the latitude, if they are in degrees."""
    geocentric: bool
    central_longitude: float = 0
    """The longitude that the others are within 180° of."""


class PipelineCompiler:
    """Collects the steps of a pipeline in one direction. Angles come in and go out as degrees."""

    def __init__(self, grid_lists: GridLists, epoch: float | Dates, takes: str | None) -> None:
        """Start on input that PROJ would hold in the unit `takes`, if that is known."""
        self.grid_lists, self.epoch = grid_lists, epoch
        self.pushed_epochs: list[float | Dates] = []
        """What `epoch` was at each `push` of the fourth coordinate that has had no `pop` yet."""
        self.factories: list[StepFactory] = []
        self.warnings: list[Warning] = []
        self.parameters_read: set[str] = set()
        self.needs_epoch = False
        """Whether a step has no result, for want of a date."""
        self.takes = self.gives = takes
        """What the first step takes, and what the latest gives; None where that is not known."""
        self._started = takes is not None

        # PROJ's coordinates are now auxproj's, in this order, times these scales.
        self._order = list("xyz")
        self._scales = self._scales_for(takes)
        self._pushed_scales: list[list[Fraction]] = [[], [], []]

        # What is known of the meaning of PROJ's coordinates.
        self._meanings = list("xyz")
        self._metres_per_unit: list[Fraction | None] = [None] * 3
        self._geocentric = False
        self.central_longitude = 0.0

    @staticmethod
    def _scales_for(unit: str | None) -> list[Fraction]:
        """Return the scales at which auxproj's steps take or give coordinates of a kind."""
        horizontal = DEGREE if unit == RADIANS else Fraction(1)
        return [horizontal, horizontal, Fraction(1)]

    def connect(self, takes: str | None, gives: str | None) -> None:
        """Note what the next step takes and gives. None stands for an unnamed unit."""
        if takes and self.gives and takes != self.gives:
            raise ValueError(f"a step that takes {takes} follows one that gives {self.gives}")
        if takes and not self._started:
            self.takes = takes
        if takes or gives:
            self._started = True
        self.gives = gives

    def _change_axes(self, scales: list[Fraction]) -> None:
        """Add the step, if one is needed, that applies the pending order and some scales."""
        order, self._order = "".join(self._order), list("xyz")
        if order == "xyz" and set(scales) == {1}:
            return

        def build(xp: Scalars) -> ChangeAxes:
            return ChangeAxes(order, tuple(None if k == 1 else exact_number(xp, k) for k in scales))

        self.factories.append(build)

    def apply_pending_changes(self, unit: str | None) -> None:
        """Bring the coordinates to degrees if `unit` is radians, and else to PROJ's own numbers."""
        wanted = self._scales_for(unit)
        if self._scales != wanted or self._order != ["x", "y", "z"]:
            self._change_axes([now / then for now, then in zip(self._scales, wanted, strict=True)])
            self._scales = wanted

    def add(
        self, factory: StepFactory, takes: str, gives: str, *, geocentric: bool = False
    ) -> None:
        """Add a step that takes and gives metres, or angles and a height in metres."""
        self.connect(takes, gives)
        self.apply_pending_changes(takes)
        self.factories.append(factory)
        self._scales = self._scales_for(gives)
        self._meanings, self._geocentric, self.central_longitude = list("xyz"), geocentric, 0
        horizontal = Fraction(1) if gives == LENGTHS else None
        self._metres_per_unit = [horizontal, horizontal, Fraction(1)]

    def add_for_any_unit(self, factory: StepFactory) -> None:
        """Add a step that works on PROJ's numbers as they are, whatever they mean."""
        self.apply_pending_changes(None)
        self.factories.append(factory)

    def take_as_longitude_and_latitude(self) -> None:
        """Note that the first two coordinates are those, in that order."""
        self.connect(RADIANS, RADIANS)
        self._meanings = list("xyz")

    def swap_axes(self, moves: list[tuple[int, int, int]]) -> None:
        """Note a new order of axes. Each move is a new position, an old one, and a sign."""
        order, scales = self._order.copy(), self._scales.copy()
        meanings, metres = self._meanings.copy(), self._metres_per_unit.copy()
        for new, old, sign in moves:
            self._order[new], self._scales[new] = order[old], scales[old] * sign
            self._meanings[new], self._metres_per_unit[new] = meanings[old], metres[old]

    def swap_height_and_date(self) -> None:
        """Add the step for `+order=1,2,4,3`, by which a pipeline sets a height aside for later."""
        self.apply_pending_changes(self.gives)
        date = self.epoch
        if date is Dates.HOLDS_HEIGHT and date not in self.pushed_epochs:
            self.factories.append(lambda xp: TakeHeightBack())
            self.epoch = Dates.NONE
        elif isinstance(date, Dates) or Dates.HOLDS_HEIGHT in self.pushed_epochs:
            raise UnsupportedStepError("+order=1,2,4,3 must follow a step +proj=set with +v_4")
        else:
            self.factories.append(lambda xp: SetHeightAside(xp.number(date)))
            self.epoch = Dates.HOLDS_HEIGHT

    def scale_axis(self, axis: int, factor: Fraction) -> None:
        """Note that a coordinate is multiplied by a factor."""
        self._scales[axis] *= factor

    def set_unit(self, axis: int, metres: Fraction | None) -> None:
        """Note the length of a coordinate's unit. None means that it is not a length."""
        self._metres_per_unit[axis] = metres

    def push(self, axis: int) -> None:
        """Add the step that saves a coordinate."""
        self._change_axes([Fraction(1)] * 3)
        self._pushed_scales[axis].append(self._scales[axis])
        self.factories.append(lambda xp: Push("xyz"[axis]))

    def pop(self, axis: int) -> None:
        """Add the step that restores a coordinate. As in PROJ, an empty stack changes nothing."""
        self._change_axes([Fraction(1)] * 3)
        if self._pushed_scales[axis]:
            self._scales[axis] = self._pushed_scales[axis].pop()
            self.factories.append(lambda xp: Pop("xyz"[axis]))

    def output_kind(self) -> CoordinateKind:
        """Return what comes out of the steps so far."""
        is_angular = self.gives in (RADIANS, "deg")
        units: list[str | float | None] = []
        for meaning, metres in zip(self._meanings, self._metres_per_unit, strict=True):
            if is_angular and meaning != "z":
                units.append("degrees")
            else:
                units.append(None if metres is None else float(metres))
        latitude_index = None
        if is_angular and self._meanings[2] == "z":
            latitude_index = self._meanings.index("y")
        return CoordinateKind(
            tuple(units), latitude_index, self._geocentric, self.central_longitude
        )
