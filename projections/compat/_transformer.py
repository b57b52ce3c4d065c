"""pyproj's `Transformer`."""

import math
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from auxcore._runtime import SCALARS, cached_property, integer, one_of, require, restore
from projections._definitions.proj_strings import is_proj_string, split_parameters
from projections.compat import _courses
from projections.compat._borrowed import error, lacking, raising
from projections.compat._columns import columns, like
from projections.compat._course import Course
from projections.compat._edges import box_of

_DESCRIPTIONS = frozenset(
    {"accuracy", "area_of_use", "description", "operations", "remarks", "scope"}
    | {"source_crs", "target_crs", "to_json", "to_json_dict", "to_proj4", "to_wkt"}
)
"""What pyproj looks up for us. None of them moves a point."""
_BATCH = 64
"""How far `itransform` reads ahead, as in pyproj."""


def _direction(direction: Any) -> str:
    name = getattr(direction, "value", direction)
    name = name.upper() if isinstance(name, str) else name
    return one_of("direction", name, ("FORWARD", "INVERSE", "IDENT"))


def _crs(given: Any) -> Any:
    crs = getattr(given, "crs", given) if isinstance(given, Transformer) else given
    return require("pyproj").CRS.from_user_input(crs)


class Transformer:
    """As `pyproj.Transformer`: make one with `from_crs`, `from_proj` or `from_pipeline`.

    pyproj looks up what describes it, such as `source_crs`, `accuracy` and `to_wkt`.

    >>> t = Transformer.from_crs("EPSG:4326", "EPSG:3857", always_xy=True)
    >>> t.transform([1, 1], [0, 95])
    ([111319.49079327357, inf], [0.0, inf])
    """

    _course: Course
    _recipe: tuple[str, dict[str, Any]]
    """The name of the method that made it, and its arguments."""

    has_inverse = True
    is_network_enabled = False

    def __init__(self, transformer_maker: None = None) -> None:
        raise error("ProjError", "make a Transformer with from_crs or from_pipeline")

    @staticmethod
    def _made(course: Course, method: str, **arguments: Any) -> "Transformer":
        made = object.__new__(Transformer)
        made._course, made._recipe = course, (method, arguments)
        return made

    @staticmethod
    def from_crs(
        crs_from: Any,
        crs_to: Any,
        always_xy: bool = False,
        area_of_interest: Any = None,
        authority: str | None = None,
        accuracy: float | None = None,
        allow_ballpark: bool | None = None,
        force_over: bool = False,
        only_best: bool | None = None,
    ) -> "Transformer":
        """Return the transformer between two systems, each in its own axes. It needs pyproj.

        A ballpark shift gives a warning unless `allow_ballpark` is True. `authority` is refused.
        """
        source, target = _crs(crs_from), _crs(crs_to)
        options: dict[str, Any] = {
            "always_xy": always_xy,
            "area_of_interest": area_of_interest,
            "authority": authority,
            "accuracy": accuracy,
            "allow_ballpark": allow_ballpark,
            "force_over": force_over,
            "only_best": only_best,
        }
        with raising("ProjError"):
            course = _courses.between(source, target, **options)
        return Transformer._made(
            course, "from_crs", crs_from=source.srs, crs_to=target.srs, **options
        )

    @staticmethod
    def from_proj(
        proj_from: Any, proj_to: Any, always_xy: bool = False, area_of_interest: Any = None
    ) -> "Transformer":
        """Do `from_crs` for two `Proj` objects, ours or pyproj's, or for their definitions."""
        kind = require("pyproj").Proj
        source, target = (p.crs if isinstance(p, kind) else p for p in (proj_from, proj_to))
        return Transformer.from_crs(source, target, always_xy, area_of_interest)

    @staticmethod
    def from_pipeline(proj_pipeline: str) -> "Transformer":
        """Return the transformer of a pipeline. An operation's code, name or WKT needs pyproj."""
        text = proj_pipeline
        if not is_proj_string(text):
            text = require("pyproj").Transformer.from_pipeline(text).to_proj4()
        with raising("ProjError"):
            course = _courses.of_pipeline(text)
        return Transformer._made(course, "from_pipeline", proj_pipeline=proj_pipeline)

    def transform(
        self,
        xx: Any,
        yy: Any,
        zz: Any = None,
        tt: Any = None,
        radians: bool = False,
        errcheck: bool = False,
        direction: Any = "FORWARD",
        inplace: bool = False,
    ) -> tuple[Any, ...]:
        """Return as many coordinates as are given, each in its own kind of container.

        A point that fails gives infinity, or with `errcheck` a `ProjError`. `tt` is the date as a
        decimal year. `inplace` writes into those inputs that are contiguous arrays of doubles.
        """
        way = "FORWARD" if direction == "FORWARD" else _direction(direction)
        course, point = self._course, (xx, yy) if zz is None else (xx, yy, zz)
        given = point if tt is None else (*point, tt)
        if SCALARS.issuperset(map(type, given)):
            if course.is_noop:
                return tuple(map(float, given))
            if tt is None and way != "IDENT" and math.isfinite(sum(point)):
                moved = course.move(point, way == "INVERSE", radians)
                if math.isfinite(sum(moved)):
                    return tuple(map(float, moved))
        read = columns(given, "ProjError")
        values = [column.values for column in read]
        if course.is_noop or way == "IDENT":
            return like(read, [part.copy() for part in values], inplace)
        times = None if tt is None else values.pop()
        return like(read, course.run(values, times, way == "INVERSE", radians, errcheck), inplace)

    def itransform(
        self,
        points: Any,
        switch: bool = False,
        time_3rd: bool = False,
        radians: bool = False,
        errcheck: bool = False,
        direction: Any = "FORWARD",
    ) -> Iterator[tuple[float, ...]]:
        """Yield a tuple for each point. With `switch`, y comes before x, both in and out."""
        rest = iter(points)
        if (first := next(rest, None)) is None:
            raise ValueError("points must hold at least one point")
        if (size := len(first)) not in (2, 3, 4):
            raise ValueError(f"a point must have from 2 to 4 coordinates, not {size}")
        if time_3rd and size != 3:
            raise ValueError(f"time_3rd=True needs points of 3 coordinates, not {size}")
        names = ["yy", "xx"] if switch else ["xx", "yy"]
        names += ["tt"] if time_3rd else ["zz", "tt"][: size - 2]
        rest = chain([first], rest)
        while batch := list(islice(rest, _BATCH)):
            given: dict[str, Any] = {
                name: [float(point[k]) for point in batch] for k, name in enumerate(names)
            }
            x, y, *more = self.transform(
                **given, radians=radians, errcheck=errcheck, direction=direction
            )
            yield from zip(*((y, x) if switch else (x, y)), *more, strict=True)

    def transform_bounds(
        self,
        left: float,
        bottom: float,
        right: float,
        top: float,
        densify_pts: int = 21,
        radians: bool = False,
        errcheck: bool = False,
        direction: Any = "FORWARD",
    ) -> tuple[float, ...]:
        """Return the box round a box's corners, and `densify_pts` points along each edge.

        Longitudes cross the antimeridian where the first exceeds the second, in the result too.
        """
        way, box = _direction(direction), np.array([*map(float, (left, bottom, right, top))])
        if not self._course.is_noop and way != "IDENT":
            with raising("ProjError"):
                between = integer("densify_pts", densify_pts, 0, 10_000)
                box = box_of(self._course, box, between, way == "INVERSE", radians, errcheck)
        return tuple(box.tolist())

    @cached_property
    def _described(self) -> Any:
        """pyproj's transformer of the same definition, which is never given a point."""
        method, arguments = self._recipe
        theirs = getattr(require("pyproj").Transformer, method)(**arguments)
        steps = set(theirs.description.split(" + "))
        for operation in self._course.ours.missing:
            if steps.issuperset(operation.name.split(" + ")):
                raise lacking(f"describing this transformer: PROJ would run {operation.name!r}")
        return theirs

    @property
    def definition(self) -> str:
        """The PROJ string, without its plus signs."""
        try:
            return str(self._described.definition)
        except ImportError:
            pairs = split_parameters(self._recipe[1]["proj_pipeline"])
            return " ".join(name if value is None else f"{name}={value}" for name, value in pairs)

    @property
    def name(self) -> str:
        """PROJ's name of the method: "noop" if nothing changes, "unknown" if points choose."""
        return dict(reversed(list(split_parameters(self.definition)))).get("proj") or "unknown"

    def get_last_used_operation(self) -> "Transformer":
        """Refuse: a transformer keeps no record of its points."""
        raise lacking("get_last_used_operation")

    def is_exact_same(self, other: Any) -> bool:
        """Tell whether another transformer was made from the same arguments."""
        return isinstance(other, Transformer) and self._recipe == other._recipe

    def __getattr__(self, name: str) -> Any:
        if name in _DESCRIPTIONS:
            return getattr(self._described, name)
        return object.__getattribute__(self, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_DESCRIPTIONS]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transformer) and self._course.meaning == other._course.meaning

    def __str__(self) -> str:
        return self.definition

    def __repr__(self) -> str:
        method, arguments = self._recipe
        given = (f"{name}={value!r}" for name, value in arguments.items() if value is not None)
        return f"Transformer.{method}({', '.join(given)})"

    def __reduce__(self) -> tuple[Any, ...]:
        method, arguments = self._recipe
        return restore, ("projections.compat", f"Transformer.{method}", arguments)
