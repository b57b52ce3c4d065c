"""For each of PROJ's steps, the function that reads its parameters and adds it to a compiler."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from auxcore import Ellipsoid
from auxcore._formula_api import Scalars, by_formula, map_leaves, meridian_ellipse
from auxcore._runtime import number, one_of
from projections._definitions.angles import (
    parse_latitude,
    parse_longitude,
    parse_number,
    parse_prime_meridian,
)
from projections._definitions.proj_strings import GEOGRAPHIC_METHODS, ProjParameters
from projections._frame.units import DEGREES, LENGTH_UNITS, checked_magnitude, unit_in_metres
from projections._readers.proj import is_projection_method, read_projection
from projections._transform import grid_step_readers
from projections._transform.compiler import DEGREE, LENGTHS, RADIANS, Dates, PipelineCompiler
from projections._transform.grid_search import GridLists
from projections._transform.pipeline_text import StepDefinition, UnsupportedStepError
from projections._transform.step_parameters import (
    finite_number,
    parameters_of,
    refuse_implied_shifts,
    refuse_unread,
    step_ellipsoid,
)
from projections._transform.steps.affine import Affine, exact_number, inverted, topocentric
from projections._transform.steps.axes import SetHeight, WrapLongitude
from projections._transform.steps.geocentric import FromGeocentric, ToGeocentric
from projections._transform.steps.geographic import (
    GeocentricLatitude,
    GeographicOffset,
    HeightOffset,
    Molodensky,
    SlopingHeightOffset,
)
from projections._transform.steps.helmert import Helmert
from projections._transform.steps.point import StepFactory
from projections._transform.steps.projection import Project, Unproject

HELMERT_PARAMETERS = ("x", "y", "z", "rx", "ry", "rz", "s")
_ANGULAR_UNITS = {"rad": Fraction(1), "deg": DEGREE, "grad": DEGREE * Fraction(9, 10)}


def compile_steps(
    steps: Sequence[StepDefinition],
    grid_lists: GridLists,
    epoch: float | Dates,
    ends: tuple[str, str] | None = None,
) -> PipelineCompiler:
    """Compile steps in their order. `ends` is what goes in and comes out, if that is known."""
    compiler = PipelineCompiler(grid_lists, epoch, ends[0] if ends else None)
    _read_all(compiler, steps)
    if ends is None and compiler.takes == RADIANS:
        # The caller's angles are degrees, as in pyproj. That may show only after several steps.
        compiler = PipelineCompiler(grid_lists, epoch, RADIANS)
        _read_all(compiler, steps)
    if ends is not None and ends[1] == RADIANS:
        compiler.connect(RADIANS, RADIANS)  # which refuses steps that end in another unit
    compiler.apply_pending_changes(ends[1] if ends else compiler.gives)
    return compiler


def _read_all(compiler: PipelineCompiler, steps: Sequence[StepDefinition]) -> None:
    for step in steps:
        if step.name not in _READERS and not is_projection_step(step.name):
            raise UnsupportedStepError(f"the step +proj={step.name} is not supported")
        parameters = parameters_of(step, compiler.warnings)
        _READERS.get(step.name, _projection)(compiler, parameters, step)
        refuse_unread(parameters, step)
        compiler.parameters_read |= parameters.given.keys() - parameters.unread.keys()


def parse_lon_wrap(text: str) -> float:
    """Return the value of a `+lon_wrap=`."""
    return number("lon_wrap", parse_number(text), -360, 360)


def _parse_unit(text: str) -> tuple[str | None, Fraction]:
    """Return the kind of a unit, or None for a bare number, and its size in radians or metres."""
    if text in _ANGULAR_UNITS:
        return text, _ANGULAR_UNITS[text]
    if text[0].isalpha():
        return LENGTHS, LENGTH_UNITS[one_of("unit", text, {**LENGTH_UNITS, **_ANGULAR_UNITS})]
    return None, Fraction(checked_magnitude("unit", parse_number(text)))


def _length_unit(parameters: ProjParameters, by_name: str, by_size: str) -> Fraction | None:
    """Read a unit of length, which has a parameter for its name and one for its size."""
    name, size = parameters.text(by_name), parameters.number(by_size)
    if name is not None:
        return LENGTH_UNITS[one_of(by_name, name, LENGTH_UNITS)]
    return None if size is None else Fraction(checked_magnitude(by_size, size))


def _required_number(parameters: ProjParameters, step: StepDefinition, name: str) -> float:
    if name not in parameters.given:
        raise ValueError(f"+proj={step.name} needs +{name}=…")
    return finite_number(parameters, name)


def _offset(lon: Fraction | float, lat: Fraction | float = 0, height: float = 0) -> StepFactory:
    return lambda xp: GeographicOffset(*(exact_number(xp, Fraction(x)) for x in (lon, lat, height)))


def _noop(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    step_ellipsoid(parameters)


def _axisswap(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    text = parameters.text("order")
    if text is None:
        numbers = {"e": "1", "w": "-1", "n": "2", "s": "-2", "u": "3", "d": "-3"}
        text = ",".join(numbers.get(letter, letter) for letter in parameters.text("axis") or "")
    if text == "1,2,4,3":
        compiler.swap_height_and_date()
        return
    parts = text.removesuffix(",4").split(",")
    axes = [part.lstrip("+-") for part in parts]
    if sorted(axes) != list("123")[: len(axes)] or any(len(part) > 2 for part in parts):
        raise ValueError("+proj=axisswap needs an order of the first three axes, as +order=2,-1")
    moves = []
    for position, part in enumerate(parts):
        other, sign = abs(int(part)) - 1, -1 if part.startswith("-") else 1
        moves.append((other, position, sign) if step.inverse else (position, other, sign))
    compiler.swap_axes(moves)


def _unitconvert(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    for prefix, axes in ("xy", (0, 1)), ("z", (2,)):
        before, after = f"{prefix}_in", f"{prefix}_out"
        if step.inverse:
            before, after = after, before
        if before not in parameters.given and after not in parameters.given:
            continue
        takes, old_size = parameters.value(before, _parse_unit) or (None, Fraction(1))
        gives, new_size = parameters.value(after, _parse_unit) or (None, Fraction(1))
        if takes and gives and (takes == LENGTHS) != (gives == LENGTHS):
            raise ValueError("+proj=unitconvert cannot convert between angles and lengths")
        if prefix == "xy":
            compiler.connect(takes, gives)
        for axis in axes:
            compiler.scale_axis(axis, old_size / new_size)
            if after in parameters.given:
                compiler.set_unit(axis, None if gives in _ANGULAR_UNITS else new_size)


def _push_or_pop(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    pushes = step.name == ("pop" if step.inverse else "push")
    if parameters.flag("v_4"):
        if pushes:
            compiler.pushed_epochs.append(compiler.epoch)
        elif compiler.pushed_epochs:
            compiler.epoch = compiler.pushed_epochs.pop()
    for axis in range(3):
        if not parameters.flag(f"v_{axis + 1}"):
            continue
        if pushes:
            compiler.push(axis)
        else:
            compiler.pop(axis)


def _set(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    if "v_3" in parameters.given:
        height = finite_number(parameters, "v_3")
        compiler.apply_pending_changes(compiler.gives)
        compiler.factories.append(lambda xp: SetHeight(xp.number(height)))
    if "v_4" in parameters.given:
        compiler.epoch = finite_number(parameters, "v_4")


def _longlat(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    step_ellipsoid(parameters)
    if _length_unit(parameters, "vunits", "vto_meter") not in (None, 1):
        raise UnsupportedStepError("a unit of height must be written as a step, +proj=unitconvert")
    compiler.take_as_longitude_and_latitude()
    meridian = number("pm", parameters.value("pm", parse_prime_meridian) or 0.0)
    if meridian:
        compiler.add(_offset(meridian if step.inverse else -meridian), RADIANS, RADIANS)
    lon_wrap = parameters.value("lon_wrap", parse_lon_wrap)
    if lon_wrap is not None:
        middle = 0 if step.inverse else lon_wrap
        compiler.add(lambda xp: WrapLongitude(xp.number(middle)), RADIANS, RADIANS)
        compiler.central_longitude = middle


def _geogoffset(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    sign = -1 if step.inverse else 1
    lon, lat, height = (sign * finite_number(parameters, name) for name in ("dlon", "dlat", "dh"))
    if lon == lat == 0 and compiler.gives not in (None, RADIANS):
        # Between two compound systems on one map, PROJ leaves x and y as they are.
        compiler.add_for_any_unit(lambda xp: HeightOffset(xp.number(height)))
    else:
        compiler.add(_offset(Fraction(lon) / 3600, Fraction(lat) / 3600, height), RADIANS, RADIANS)


def _vertoffset(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    sign = -1 if step.inverse else 1
    height, north, east = (
        sign * finite_number(parameters, name) for name in ("dh", "slope_lat", "slope_lon")
    )
    origin, ellipsoid = _origin(parameters), step_ellipsoid(parameters)
    factory = partial(SlopingHeightOffset.of, ellipsoid, origin, height, (north, east))
    compiler.add(factory, RADIANS, RADIANS)


def _origin(parameters: ProjParameters) -> tuple[float, float]:
    lon = number("lon_0", parameters.value("lon_0", parse_longitude) or 0.0, -360, 360)
    return lon, number("lat_0", parameters.value("lat_0", parse_latitude) or 0.0, -90, 90)


def _geoc(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    ellipsoid = step_ellipsoid(parameters)

    def build(xp: Scalars) -> GeocentricLatitude:
        return GeocentricLatitude(by_formula(xp, ellipsoid, "geocentric"), step.inverse)

    compiler.add(build, RADIANS, RADIANS)


def _molodensky(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    sign = -1 if step.inverse else 1
    ellipsoid, abridged = step_ellipsoid(parameters), parameters.flag("abridged")
    changes = [sign * _required_number(parameters, step, f"d{name}") for name in "xyzaf"]

    def build(xp: Scalars) -> Molodensky:
        dx, dy, dz, da, df = map(xp.number, changes)
        ellipse = meridian_ellipse(xp, ellipsoid)
        return Molodensky(xp.number(ellipsoid.a), ellipse, (dx, dy, dz), da, df, abridged)

    compiler.add(build, RADIANS, RADIANS)


def _cart(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    ellipsoid = step_ellipsoid(parameters)
    unit = _length_unit(parameters, "units", "to_meter") or Fraction(1)
    if step.inverse:
        for axis in range(3):
            compiler.scale_axis(axis, unit)
        compiler.add(partial(FromGeocentric.of, ellipsoid), LENGTHS, RADIANS)
    else:
        compiler.add(partial(ToGeocentric.of, ellipsoid), RADIANS, LENGTHS, geocentric=True)
        for axis in range(3):
            compiler.scale_axis(axis, 1 / unit)
            compiler.set_unit(axis, unit)


def _topocentric(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    ellipsoid: Ellipsoid = step_ellipsoid(parameters)
    is_geocentric = not parameters.given.keys().isdisjoint(("X_0", "Y_0", "Z_0"))
    if is_geocentric:
        origin = [_required_number(parameters, step, name) for name in ("X_0", "Y_0", "Z_0")]
    elif parameters.given.keys() >= {"lon_0", "lat_0"}:
        origin = [*_origin(parameters), finite_number(parameters, "h_0")]
    else:
        raise ValueError("+proj=topocentric needs +lon_0 and +lat_0, or +X_0, +Y_0 and +Z_0")
    factory = partial(topocentric, ellipsoid, origin, is_geocentric, step.inverse)
    compiler.add(factory, LENGTHS, LENGTHS, geocentric=step.inverse)


def _helmert(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    values = tuple(finite_number(parameters, name) for name in HELMERT_PARAMETERS)
    rates: tuple[float, ...] = (0.0,) * 7
    pivot: tuple[float, ...] = (0.0,) * 3
    if step.name == "molobadekas":
        pivot = tuple(finite_number(parameters, name) for name in ("px", "py", "pz"))
    else:
        rates = tuple(finite_number(parameters, f"d{name}") for name in HELMERT_PARAMETERS)
    convention = parameters.text("convention")
    if convention or any(values[3:6] + rates[3:6]):
        one_of("convention", convention, ("position_vector", "coordinate_frame"))
    reference_epoch, epoch = finite_number(parameters, "t_epoch"), compiler.epoch
    years = 0.0 if isinstance(epoch, Dates) else epoch - reference_epoch
    checked_magnitude("1 + s", 1 + (values[6] + rates[6] * years) / 1e6)
    flags = convention == "position_vector", parameters.flag("exact"), step.inverse

    def build(xp: Scalars) -> object:
        numbers = map_leaves(xp.number, (values, rates, reference_epoch, pivot))
        helmert = Helmert._make((*numbers, *flags))
        if epoch is Dates.PER_POINT and any(rates):
            return helmert
        return helmert.after_years(xp, xp.number(years))

    compiler.add(build, LENGTHS, LENGTHS, geocentric=True)


def _affine(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    offsets = [Fraction(finite_number(parameters, f"{axis}off")) for axis in "xyz"]
    matrix = [
        [Fraction(finite_number(parameters, f"s{i}{j}", float(i == j))) for j in (1, 2, 3)]
        for i in (1, 2, 3)
    ]
    inverse_matrix = inverted(matrix)
    if inverse_matrix is None:
        raise ValueError("+proj=affine has no inverse: the determinant of its matrix is 0")
    used = inverse_matrix if step.inverse else matrix
    if not any(offsets) and not any(used[i][j] for i in range(3) for j in range(3) if i != j):
        for axis in range(3):
            compiler.scale_axis(axis, used[axis][axis])
            if abs(used[axis][axis]) != 1:
                compiler.set_unit(axis, None)
        return

    def build(xp: Scalars) -> Affine:
        rows = tuple(tuple(exact_number(xp, entry) for entry in row) for row in used)
        zeros, origin = (xp.zero,) * 3, tuple(exact_number(xp, offset) for offset in offsets)
        return Affine(origin, rows, zeros) if step.inverse else Affine(zeros, rows, origin)

    compiler.add_for_any_unit(build)


def _projection(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    refuse_implied_shifts(parameters)
    if not re.fullmatch("[ew][ns]u", parameters.given.get("axis") or "enu"):
        quote = parameters.quote("axis")
        raise UnsupportedStepError(f"{quote} must be written as a step, +proj=axisswap")
    height_unit = _length_unit(parameters, "vunits", "vto_meter")
    projection = read_projection(parameters, None)
    factory = partial(Unproject.of if step.inverse else Project.of, projection)
    if projection.units == DEGREES:
        compiler.add(factory, RADIANS, RADIANS)
        return
    unit = unit_in_metres(projection.units)
    height_unit = height_unit or unit  # in PROJ, +units applies to heights too
    if step.inverse:
        compiler.scale_axis(2, height_unit)
        compiler.add(factory, LENGTHS, RADIANS)
    else:
        compiler.add(factory, RADIANS, LENGTHS)
        compiler.scale_axis(2, 1 / height_unit)
        for axis, metres in enumerate((unit, unit, height_unit)):
            compiler.set_unit(axis, metres)


_READERS: dict[str, Callable[[PipelineCompiler, ProjParameters, StepDefinition], None]] = {
    "affine": _affine,
    "axisswap": _axisswap,
    "cart": _cart,
    "deformation": grid_step_readers.deformation,
    "geoc": _geoc,
    "geocent": _cart,
    "geogoffset": _geogoffset,
    "gridshift": grid_step_readers.gridshift,
    "helmert": _helmert,
    "hgridshift": grid_step_readers.hgridshift,
    "molobadekas": _helmert,
    "molodensky": _molodensky,
    "noop": _noop,
    "pop": _push_or_pop,
    "push": _push_or_pop,
    "set": _set,
    "tinshift": grid_step_readers.tinshift,
    "topocentric": _topocentric,
    "unitconvert": _unitconvert,
    "vertoffset": _vertoffset,
    "vgridshift": grid_step_readers.vgridshift,
    "xyzgridshift": grid_step_readers.xyzgridshift,
    **dict.fromkeys(GEOGRAPHIC_METHODS, _longlat),
}
"""The reader of each kind of step that is not a projection."""


def is_projection_step(name: str) -> bool:
    """Tell whether a step is a projection, without importing them all for one that is not."""
    return name not in _READERS and is_projection_method(name)
