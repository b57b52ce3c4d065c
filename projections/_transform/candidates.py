"""The operations that PROJ's database has between two systems, each cut down to its datum shift."""

import contextlib
import itertools
import math
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import require
from projections._transform import areas
from projections._transform.stages import (
    StepDefinition,
    UnsupportedStepError,
    format_pipeline,
    parse_pipeline,
)
from projections._transform.steps.choice import Bounds
from projections._transform.systems import System

_PREFERRED = (
    *(f"NAD83 to NAD83(HARN) ({k})" for k in (47, 48, 49, 50)),
    "GDA94 to WGS 84 (1)",
    "GDA2020 to WGS 84 (2)",
)
"""PROJ keeps to these where a smaller area has the same accuracy."""


class Candidate(NamedTuple):
    """An operation as pyproj lists it."""

    name: str
    accuracy: float
    """Infinity if it is unknown."""
    area: Bounds
    area_name: str
    definition: str | None
    """Its whole pipeline, in the authority's axes and units."""
    sources: dict[str, str]
    """Where its grids can be had, if pyproj cannot run it."""

    @property
    def ballpark(self) -> bool:
        """Whether it only guesses, by leaving out a shift that nobody has published."""
        return "ballpark" in self.name.lower()

    @property
    def preferred(self) -> bool:
        """Whether it is one of PROJ's few exceptions to the rule of the smallest area."""
        return any(name in self.name for name in _PREFERRED)


def operation_name(description: str) -> str:
    """Return PROJ's description of an operation, without its changes of axis order."""
    steps = [name for name in description.split(" + ") if not name.startswith("axis order")]
    return " + ".join(steps) or "No change"


def _candidate(item: Any) -> Candidate:
    """Read one of pyproj's transformers, or an operation that it cannot run."""
    runnable, area = hasattr(item, "description"), areas.area_of_use(item)
    return Candidate(
        operation_name(item.description if runnable else item.name),
        item.accuracy if item.accuracy >= 0 else math.inf,
        area or areas.WORLD,
        item.area_of_use.name if area else "",
        item.definition if runnable else item.to_proj4(),
        {} if runnable else {grid.short_name: grid.url for grid in item.grids},
    )


def _interest(area: Bounds | None) -> Any:
    return area and require("pyproj").aoi.AreaOfInterest(*area)


def list_operations(source: Any, target: Any, area: Bounds | None) -> list[Candidate]:
    """Return the operations between two CRSs: those that pyproj can run, and then the rest."""
    pyproj = require("pyproj")
    kind = pyproj.transformer.TransformerGroup
    group = kind.__new__(kind)
    # pyproj warns if the best operation lacks a grid. If it lacks something else, the warning
    # fails, and the group holds just that operation.
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(IndexError):
        try:
            group.__init__(source, target, area_of_interest=_interest(area))
        except pyproj.exceptions.ProjError:  # PROJ refuses the parameters of a projection
            return []
    return [_candidate(item) for item in (*group.transformers, *group.unavailable_operations)]


def rank(candidate: Candidate, region: Bounds) -> tuple[Any, ...]:
    """Return the key by which PROJ sorts its list, as far as a point's choice can depend on it."""
    name, accuracy, area, _, definition, _ = candidate
    unknown, gridded = accuracy == math.inf, "grids=" in (definition or "")
    return (
        candidate.ballpark,
        unknown,
        unknown and not gridded,
        -max(areas.shared(region, area), 0),
        accuracy,
        gridded,
        name.count(" + "),
        (definition or "").count("step"),
        len(name),
        [-ord(letter) for letter in name],  # so that of two versions the later comes first
    )


def _one_in_each_part(region: Bounds, boxes: list[Bounds]) -> Iterator[tuple[float, float]]:
    """Yield a point in each part into which the boxes divide a region."""
    seen = set()
    for half in areas.split_at_antimeridian(region):
        parts = np.array([half, *(part for box in boxes for part in areas.overlaps(box, half))])
        lons, lats = (np.unique(parts[:, k::2]) for k in (0, 1))
        lons, lats = ((e[1:] + e[:-1]) / 2 if len(e) > 1 else e for e in (lons, lats))
        columns = (lons[:, None] >= parts[:, 0]) & (lons[:, None] <= parts[:, 2])
        rows = (lats[:, None] >= parts[:, 1]) & (lats[:, None] <= parts[:, 3])
        for i, j in itertools.product(range(len(lons)), range(len(lats))):
            if (holders := (half, (columns[i] & rows[j]).tobytes())) not in seen:
                seen.add(holders)
                yield lons[i], lats[j]


def _their_coordinates(system: System, lon: float, lat: float) -> tuple[float, ...]:
    """Return a place roughly, as pyproj takes it."""
    if system.horizontal_crs.is_projected:
        return system.coordinates(lon, lat)
    unit = system.horizontal_crs.axis_info[0].unit_conversion_factor
    lam, phi = math.radians(lon - system.meridian), math.radians(lat)
    if not system.geocentric:
        return lam / unit, phi / unit
    a, b = system.ellipsoid.a / unit, system.ellipsoid.b / unit
    beta = math.atan2(b * math.sin(phi), a * math.cos(phi))
    return (
        a * math.cos(beta) * math.cos(lam),
        a * math.cos(beta) * math.sin(lam),
        b * math.sin(beta),
    )


def without_grids(
    source: System, target: System, area: Bounds | None, region: Bounds
) -> list[Candidate]:
    """Return the operations that PROJ turns to when all the direct ones lack their grids.

    pyproj cannot list them, but it can say which it would take for a point. They pass through
    WGS 84 or a neighbour of it, so the areas of the shifts to WGS 84 show where to ask.
    """
    pyproj = require("pyproj")
    hub, found = pyproj.CRS("EPSG:4326"), {}
    with contextlib.suppress(pyproj.exceptions.ProjError):
        theirs = pyproj.Transformer.from_crs(
            source.crs, target.crs, always_xy=True, area_of_interest=_interest(area)
        )
        if not theirs.definition.startswith("unavailable"):  # there is only one, for all points
            return [_candidate(theirs)]
        boxes = [
            candidate.area
            for end in (source, target)
            for candidate in list_operations(end.horizontal_crs.geodetic_crs, hub, region)
            if candidate.definition and "grids=" not in candidate.definition
        ]
        for lon, lat in _one_in_each_part(areas.WORLD, [region, *boxes]):
            if np.isfinite(theirs.transform(*_their_coordinates(source, lon, lat))).all():
                candidate = _candidate(theirs.get_last_used_operation())
                found[candidate.name] = candidate
    return sorted(found.values(), key=lambda candidate: rank(candidate, region))


def _joined(first: Candidate, second: Candidate) -> Candidate | None:
    """Return one operation after another, if both are published and their areas meet."""
    legs, parts = (first, second), areas.overlaps(first.area, second.area)
    if not parts or any(leg.ballpark or not leg.definition for leg in legs):
        return None
    area = max(parts, key=areas.size)
    return Candidate(
        f"{first.name} + {second.name}",
        first.accuracy + second.accuracy,
        area,
        next((leg.area_name for leg in legs if leg.area == area), ""),
        format_pipeline([stage for leg in legs for stage in parse_pipeline(leg.definition or "")]),
        first.sources | second.sources,
    )


def by_way_of(hub: str, source: System, target: System, region: Bounds) -> list[Candidate]:
    """Return the operations through a third system that need a grid which pyproj lacks."""
    middle = require("pyproj").CRS(hub)
    legs = list_operations(source.crs, middle, region), list_operations(middle, target.crs, region)
    routes = itertools.starmap(_joined, itertools.product(*legs))
    return [route for route in routes if route and route.sources]


_UPSIDE_DOWN = StepDefinition("axisswap", False, (("order", "1,2,-3"),))


def _of_heights(stage: StepDefinition) -> list[StepDefinition]:
    """Return what a change of axes or of units does to heights, or any other stage as it is."""
    words = dict(stage.parameters)
    if stage.name == "axisswap":
        return [_UPSIDE_DOWN] * (words.get("order") or "").endswith("-3")
    if stage.name == "unitconvert":
        pairs = tuple(pair for pair in stage.parameters if pair[0].startswith("z_"))
        return [stage._replace(parameters=pairs)] * (words.get("z_in") != words.get("z_out"))
    if stage.name == "affine" and words.keys() == {"s33"}:  # a depth, or a unit without a name
        scale = words["s33"] or "1"
        unit = StepDefinition(
            "unitconvert", stage.inverse, (("z_in", scale.lstrip("-")), ("z_out", "m"))
        )
        return [_UPSIDE_DOWN] * scale.startswith("-") + [unit]
    return [stage] * (stage.name != "noop")


def _without_end(stages: list[StepDefinition], end: System, inverse: bool) -> list[StepDefinition]:
    """Take PROJ's own projection off the front of a list, if it has not cancelled out."""
    for k, stage in enumerate(stages):
        if stage.name not in ("axisswap", "unitconvert"):
            own = (
                end.horizontal_crs.is_projected
                and stage.inverse == inverse
                and stage.name not in _SHIFTS
            )
            return stages[:k] + stages[k + 1 :] if own else stages
    return stages


_SHIFTS = frozenset(
    [
        "affine",
        "cart",
        "defmodel",
        "deformation",
        "geoc",
        "geogoffset",
        "gridshift",
        "helmert",
        "hgridshift",
        "horner",
        "longlat",
        "molobadekas",
        "molodensky",
        "noop",
        "pop",
        "push",
        "set",
        "tinshift",
        "topocentric",
        "vertoffset",
        "vgridshift",
        "xyzgridshift",
    ]
)
"""PROJ's steps that are not projections."""


def datum_shift(candidate: Candidate, source: System, target: System) -> list[StepDefinition]:
    """Return the stages between our own two ends, which are in radians from Greenwich or X, Y, Z.

    PROJ's ends are in the authority's order and units, and have only 15 digits.
    """
    if not candidate.definition:
        raise UnsupportedStepError("PROJ has no formula for its method")
    stages = parse_pipeline(candidate.definition)
    if any(name in ("towgs84", "geoidgrids") for stage in stages for name, _ in stage.parameters):
        raise UnsupportedStepError("a datum shift inside a projection's step is not supported")
    stages = _without_end(stages, source, True)
    stages = _without_end(stages[::-1], target, False)[::-1]
    # The unit of X, Y and Z is not that of a height, so it stays.
    kept = {0} if source.geocentric else set()
    kept |= {len(stages) - 1} if target.geocentric else set()
    shift = [
        [stage]
        if k in kept
        and stage.name != "noop"
        and dict(stage.parameters).get("xy_in") not in _ANGULAR
        else _of_heights(stage)
        for k, stage in enumerate(stages)
    ]
    first, last = (
        [StepDefinition("longlat", inverse, (("pm", repr(end.meridian)),))] if end.meridian else []
        for end, inverse in ((source, False), (target, True))
    )
    return [*first, *itertools.chain(*shift), *last]


_ANGULAR = ("rad", "deg", "grad")
