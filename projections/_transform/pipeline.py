"""From the stages of a pipeline to steps.

PROJ passes radians between steps, and we pass degrees or pairs. Changes of unit and of order are
therefore only noted, in exact fractions, and are applied when a step needs them. Most cancel.
"""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import Scalars
from auxcore._runtime import number, one_of
from projections._definitions.angles import parse_number, parse_prime_meridian
from projections._definitions.proj_strings import GEOGRAPHIC_METHODS, ProjParameters
from projections._frame.parameters import frame_of
from projections._frame.units import DEGREES, LENGTH_UNITS, checked_magnitude, unit_in_metres
from projections._projection import Projection
from projections._readers.proj import PROJECTION_METHODS, read_ellipsoid, read_projection
from projections._transform.stages import StepDefinition, UnsupportedStepError
from projections._transform.steps.geocentric import FromGeocentric, ToGeocentric
from projections._transform.steps.helmert import Helmert
from projections._transform.steps.route import Maker
from projections._transform.steps.simple import (
    Axes,
    GridShift,
    Offset,
    Pop,
    Project,
    Push,
    Unproject,
    Wrap,
)

_DEGREE = Fraction("3.14159265358979323846264338327950288419717") / 180
_ANGLES = {"rad": Fraction(1), "deg": _DEGREE, "grad": _DEGREE * Fraction(9, 10)}
LENGTHS = "lengths"
"""What a step takes or gives, if it is none of the units of angle."""
HELMERT_PARAMETERS = ("x", "y", "z", "rx", "ry", "rz", "s")


class CoordinateKind(NamedTuple):
    """What the coordinates are, where they come in or go out."""

    units: tuple[str | float | None, ...]
    """For each of the three: "degrees", a length in metres, or None if it is not known."""
    latitude_index: int | None
    """Which of the first two is the latitude, if they are in degrees."""
    geocentric: bool
    central_longitude: float = 0
    """The longitude that the others are within 180° of."""


def projecting(projection: Projection, inverse: bool, to_degrees: bool = False) -> Maker:
    """Return the step of a projection, or of its inverse."""

    def make(xp: Scalars) -> Any:
        frame = frame_of(projection, not projection.over, xp)
        return Unproject(frame, to_degrees) if inverse else Project(frame)

    return make


def offsetting(lon: Fraction | float, lat: Fraction | float = 0, height: float = 0) -> Maker:
    """Return the step that adds degrees and metres."""
    return lambda xp: Offset(*(_exactly(xp, Fraction(part)) for part in (lon, lat, height)))


def wrapping(middle: float) -> Maker:
    """Return the step that brings longitudes within 180° of a middle."""
    return lambda xp: Wrap(xp.number(middle))


def parse_lon_wrap(text: str) -> float:
    """Return the value of a `+lon_wrap=`."""
    return number("lon_wrap", parse_number(text), -360, 360)


def _exactly(xp: Scalars, value: Fraction) -> Any:
    return xp.number(value.numerator) / value.denominator


def _unit(text: str) -> tuple[str | None, Fraction]:
    if text in _ANGLES:
        return text, _ANGLES[text]
    if text[0].isalpha():
        return LENGTHS, LENGTH_UNITS[one_of("unit", text, {**LENGTH_UNITS, **_ANGLES})]
    return None, Fraction(checked_magnitude("unit", parse_number(text)))


def _refuse_shifts(words: ProjParameters) -> None:
    """PROJ lets some words of a step stand for more steps."""
    harmless = ("WGS84", "NAD83", "@null")
    for name in "datum", "towgs84", "nadgrids", "geoidgrids":
        if words.given.get(name, "@null") not in harmless:
            raise UnsupportedStepError(f"{words.quote(name)} must be written as steps of its own")


def _height_unit(words: ProjParameters) -> Fraction | None:
    name, length = words.text("vunits"), words.number("vto_meter")
    if name is not None:
        return LENGTH_UNITS[one_of("vunits", name, LENGTH_UNITS)]
    return None if length is None else Fraction(checked_magnitude("vto_meter", length))


def _ellipsoid(words: ProjParameters) -> Ellipsoid:
    _refuse_shifts(words)
    ellipsoid = read_ellipsoid(words)
    checked_magnitude("a", ellipsoid.a)
    return ellipsoid


def _finite(words: ProjParameters, name: str) -> float:
    return number(name, words.number(name) or 0.0, -1e50, 1e50)


class Translation:
    """The steps of a pipeline in one direction. Angles come in and go out as degrees."""

    def __init__(
        self,
        stages: Sequence[StepDefinition],
        grids: Callable[[str], int | None],
        *,
        epoch: float | None = None,
        ends: tuple[str, str] | None = None,
    ) -> None:
        """Translate. `grids` numbers a list of grids; `ends` overrides what the stages imply."""
        self.makers: list[Maker] = []
        self.warnings: list[Warning] = []
        self.takes: str | None = None
        self.gives: str | None = None
        self._grids, self._epoch = grids, epoch
        self._order = list("xyz")
        self._scales = [Fraction(1)] * 3
        """PROJ's coordinates are ours, in that order, times these."""
        self._saved: list[list[Fraction]] = [[], [], []]
        self._started = self._geocentric = False
        self._middle = 0.0
        self._lengths: list[Fraction | None] = [None] * 3
        """Metres to each of PROJ's units, as far as they are known."""
        self._names = list("xyz")
        """The order since the last step that gave the coordinates a meaning."""
        self.taken: set[str] = set()
        """The parameters that some step had a use for."""
        if ends:
            self._connect(ends[0], ends[0])
        for stage in stages:
            words = stage.words(self.warnings)
            for name in "omit_fwd", "omit_inv", "no_defs":
                words.flag(name)
            self._reader(stage.name)(words, stage)
            words.refuse_unread(stage.name)
            self.taken |= words.given.keys() - words.unread.keys()
        self.gives = ends[1] if ends else self.gives
        self._settle(self.gives == "rad")

    @property
    def end(self) -> CoordinateKind:
        """What comes out."""
        angles = self.gives in ("rad", "deg")
        units = (
            "degrees" if angles and name != "z" else None if length is None else float(length)
            for name, length in zip(self._names, self._lengths, strict=True)
        )
        in_place = angles and self._names[2] == "z"
        return CoordinateKind(
            tuple(units),
            self._names.index("y") if in_place else None,
            self._geocentric,
            self._middle,
        )

    def _reader(self, name: str) -> Callable[[ProjParameters, StepDefinition], None]:
        readers = {
            "axisswap": self._axisswap,
            "cart": self._cart,
            "geogoffset": self._geogoffset,
            "helmert": self._helmert,
            "hgridshift": self._hgridshift,
            "molobadekas": self._helmert,
            "noop": self._noop,
            "pop": self._stack,
            "push": self._stack,
            "set": self._set,
            "unitconvert": self._unitconvert,
            **dict.fromkeys(GEOGRAPHIC_METHODS, self._longlat),
            **dict.fromkeys(PROJECTION_METHODS, self._projection),
        }
        if name not in readers:
            geoid = ", which applies a geoid or another vertical grid," * (name == "vgridshift")
            raise UnsupportedStepError(f"the step +proj={name}{geoid} is not supported")
        return readers[name]

    def _connect(self, takes: str | None, gives: str | None) -> None:
        """Note what the next step takes and gives: a unit of angle, LENGTHS, or anything."""
        if takes and self.gives and takes != self.gives:
            raise ValueError(f"a step that takes {takes} follows one that gives {self.gives}")
        if takes and not self._started:
            self.takes = takes
            if takes == "rad":  # the caller's are degrees, as in pyproj
                for k, origin in enumerate(self._order):
                    self._scales[k] *= 1 if origin == "z" else _DEGREE
                self._saved[:2] = ([scale * _DEGREE for scale in row] for row in self._saved[:2])
        self._started |= bool(takes or gives)
        self.gives = gives

    def _settle(self, angles: bool) -> None:
        """Apply the changes of order and unit that are owed, leaving degrees or PROJ's numbers."""
        wanted = [_DEGREE if angles else Fraction(1)] * 2 + [Fraction(1)]
        self._apply([scale / unit for scale, unit in zip(self._scales, wanted, strict=True)])
        self._scales = wanted

    def _apply(self, scales: list[Fraction]) -> None:
        order, self._order = "".join(self._order), list("xyz")
        if order != "xyz" or set(scales) != {1}:
            self.makers.append(
                lambda xp: Axes(order, tuple(None if k == 1 else _exactly(xp, k) for k in scales))
            )

    def _add(self, maker: Maker, takes: str, gives: str, inverse: bool = False) -> None:
        takes, gives = (gives, takes) if inverse else (takes, gives)
        self._connect(takes, gives)
        self._settle(takes == "rad")
        self.makers.append(maker)
        self._scales[:2] = [_DEGREE if gives == "rad" else Fraction(1)] * 2
        self._names, self._geocentric, self._middle = list("xyz"), gives == LENGTHS, 0
        self._lengths = [Fraction(1) if gives == LENGTHS else None] * 2 + [Fraction(1)]

    def _noop(self, words: ProjParameters, stage: StepDefinition) -> None:
        _ellipsoid(words)

    def _axisswap(self, words: ProjParameters, stage: StepDefinition) -> None:
        letters = {"e": "1", "w": "-1", "n": "2", "s": "-2", "u": "3", "d": "-3"}
        text = words.text("order") or ",".join(letters.get(k, k) for k in words.text("axis") or "")
        parts = text.removesuffix(",4").split(",")
        places = [part.lstrip("+-") for part in parts]
        if sorted(places) != list("123")[: len(places)] or any(len(part) > 2 for part in parts):
            raise ValueError(
                "+proj=axisswap needs an order of the first three axes, as +order=2,-1"
            )
        moves = [(k, int(place) - 1, parts[k][0] == "-") for k, place in enumerate(places)]
        order, scales = self._order.copy(), self._scales.copy()
        names, lengths = self._names.copy(), self._lengths.copy()
        for k, origin, negated in moves:
            k, origin = (origin, k) if stage.inverse else (k, origin)
            self._order[k], self._scales[k] = order[origin], scales[origin] * (-1 if negated else 1)
            self._names[k], self._lengths[k] = names[origin], lengths[origin]

    def _unitconvert(self, words: ProjParameters, stage: StepDefinition) -> None:
        ways = ("out", "in") if stage.inverse else ("in", "out")
        for axes, places in ("xy", (0, 1)), ("z", (2,)):
            (takes, old), (gives, new) = (
                words.value(f"{axes}_{way}", _unit) or (None, Fraction(1)) for way in ways
            )
            if takes and gives and (takes == LENGTHS) != (gives == LENGTHS):
                raise ValueError("+proj=unitconvert cannot convert between angles and lengths")
            if axes == "xy" and words.given.keys() & {"xy_in", "xy_out"}:
                self._connect(takes, gives)
            for k in places:
                self._scales[k] *= old / new
                if f"{axes}_{ways[1]}" in words.given:
                    self._lengths[k] = None if gives in _ANGLES else new

    def _stack(self, words: ProjParameters, stage: StepDefinition) -> None:
        words.flag("v_4")
        for k, axis in enumerate("xyz"):
            if not words.flag(f"v_{k + 1}"):
                continue
            self._apply([Fraction(1)] * 3)
            if (stage.name == "push") != stage.inverse:
                self._saved[k].append(self._scales[k])
                self.makers.append(partial(lambda axis, xp: Push(axis), axis))
            elif self._saved[k]:
                self._scales[k] = self._saved[k].pop()
                self.makers.append(partial(lambda axis, xp: Pop(axis), axis))

    def _set(self, words: ProjParameters, stage: StepDefinition) -> None:
        if "v_4" in words.unread:
            self._epoch = _finite(words, "v_4")

    def _longlat(self, words: ProjParameters, stage: StepDefinition) -> None:
        _ellipsoid(words)
        if _height_unit(words) not in (None, 1):
            raise UnsupportedStepError(
                "a unit of height must be written as a step, +proj=unitconvert"
            )
        meridian = number("pm", words.value("pm", parse_prime_meridian) or 0.0)
        if meridian:
            self._add(offsetting(meridian if stage.inverse else -meridian), "rad", "rad")
        else:
            self._connect("rad", "rad")
        middle = words.value("lon_wrap", parse_lon_wrap)
        if middle is not None:
            self._add(wrapping(0 if stage.inverse else middle), "rad", "rad")
            self._middle = 0 if stage.inverse else middle
        self._names = list("xyz")

    def _geogoffset(self, words: ProjParameters, stage: StepDefinition) -> None:
        sign = -1 if stage.inverse else 1
        lon, lat, height = (sign * _finite(words, name) for name in ("dlon", "dlat", "dh"))
        self._add(offsetting(Fraction(lon) / 3600, Fraction(lat) / 3600, height), "rad", "rad")

    def _cart(self, words: ProjParameters, stage: StepDefinition) -> None:
        ellipsoid = _ellipsoid(words)
        kind = FromGeocentric if stage.inverse else ToGeocentric
        self._add(partial(kind.of, ellipsoid), "rad", LENGTHS, stage.inverse)

    def _helmert(self, words: ProjParameters, stage: StepDefinition) -> None:
        values = [_finite(words, name) for name in HELMERT_PARAMETERS]
        badekas = stage.name == "molobadekas"
        rates = [0.0 if badekas else _finite(words, f"d{name}") for name in HELMERT_PARAMETERS]
        pivot = [_finite(words, f"p{axis}") if badekas else 0.0 for axis in "xyz"]
        convention = words.text("convention")
        if convention or any(values[3:6] + rates[3:6]):
            one_of("convention", convention, ("position_vector", "coordinate_frame"))
        reference = _finite(words, "t_epoch")
        years = 0.0 if self._epoch is None else self._epoch - reference
        checked_magnitude("1 + s", 1 + (values[6] + rates[6] * years) / 1e6)
        shift = Helmert(
            values, rates, years, pivot, convention == "position_vector", words.flag("exact")
        )
        self._add(partial(shift.step, stage.inverse), LENGTHS, LENGTHS)

    def _hgridshift(self, words: ProjParameters, stage: StepDefinition) -> None:
        if (names := words.text("grids")) is None:
            raise ValueError("+proj=hgridshift needs +grids=…")
        if (which := self._grids(names)) is None:
            self._connect("rad", "rad")
        else:
            self._add(lambda xp: GridShift(xp.number(which), stage.inverse), "rad", "rad")

    def _projection(self, words: ProjParameters, stage: StepDefinition) -> None:
        _refuse_shifts(words)
        if not re.fullmatch("[ew][ns]u", words.given.get("axis") or "enu"):
            raise UnsupportedStepError(
                f"{words.quote('axis')} must be written as a step, +proj=axisswap"
            )
        heights = _height_unit(words)
        projection = read_projection(words, None)
        if projection.units == DEGREES:
            return self._add(projecting(projection, stage.inverse), "rad", "rad")
        unit = Fraction(unit_in_metres(projection.units))
        heights = heights or unit  # in PROJ, +units applies to heights too
        self._scales[2] *= heights if stage.inverse else 1
        self._add(projecting(projection, stage.inverse), "rad", LENGTHS, stage.inverse)
        if not stage.inverse:
            self._scales[2] /= heights
            self._lengths, self._geocentric = [unit, unit, heights], False
