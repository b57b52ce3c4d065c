"""Compare `Transformer.from_pipeline` with pyproj on every current EPSG coordinate operation.

Each transformation and concatenated operation that PROJ can run is given the same pipeline and the
same grids, and is run both ways on points in its area of use, each with its own date if it changes
with time. A point that only one side refuses is a difference.

An operation that differs by over 0.1 mm is tested for two errors of PROJ's, by running PROJ again
in a way that avoids the error. The script fails if a difference remains, if no point is answered by
both sides, or if an operation is refused, unless it is a `defmodel` and the refusal says so.
"""

import argparse
import math
import re
import shutil
import sys
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyproj
from pyproj.database import get_codes, get_database_metadata

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

from gallery.examples import METRES_PER_DEGREE
from gallery.reports import table
from projections import Transformer
from projections._crosscheck import length_text

TOLERANCE = 1e-4
POINTS = 40
"""So many points that pyproj answers are compared, and up to as many that it refuses."""
TRIAL_POINTS = 60, 3000
"""The larger number is drawn where a grid covers little of an operation's area of use."""

AGREES = "within 0.1 mm, both ways"
PROJ_DIVERGES = "within 0.1 mm, once PROJ undoes a deformation by running it back in time"
PROJ_LOSES_SUBGRID = "within 0.1 mm, once no rounding hides a sub-grid from PROJ"
DEFMODEL = "`defmodel`, refused by name"
NOT_RUN = "PROJ cannot run it: it lacks the method or the grid"
UNANSWERED = "no point is answered by both"
REFUSED = "refused"
DIFFERS = "differs"
OUTCOMES = (
    AGREES,
    PROJ_DIVERGES,
    PROJ_LOSES_SUBGRID,
    DEFMODEL,
    NOT_RUN,
    UNANSWERED,
    REFUSED,
    DIFFERS,
)
FAILURES = UNANSWERED, REFUSED, DIFFERS


class Result(NamedTuple):
    """What the comparison of one operation found."""

    outcome: str
    metres: float = 0
    """The largest difference."""
    answered: int = 0
    """The number of results that both sides gave, in the two directions together."""
    remark: str = ""


def operation_codes():
    """Return the codes of EPSG's current transformations and concatenated operations."""
    kinds = "TRANSFORMATION", "CONCATENATED_OPERATION"
    return sorted({int(code) for kind in kinds for code in get_codes("EPSG", kind)})


def pyproj_operation(code):
    """Return pyproj's transformer for an operation, or None if PROJ cannot run it."""
    try:
        theirs = pyproj.Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{code}")
    except pyproj.exceptions.ProjError:
        return None
    return theirs if theirs.definition.startswith("proj=") else None


def steps_of(theirs):
    """Return the names of an operation's steps."""
    return set(re.findall(r"\bproj=(\w+)", theirs.definition)) - {"pipeline"}


def horizontal_crs(theirs, crs):
    """Return the system of x and y at one end of an operation.

    Beside a height alone, they are in the operation's interpolation system if it names one.
    Otherwise they are degrees.
    """
    if crs.is_compound:
        return crs.sub_crs_list[0]
    if not crs.is_vertical:
        return crs
    description = theirs.to_json_dict()
    for step in description.get("steps", [description]):
        if "interpolation_crs" in step:
            interpolation_crs = pyproj.CRS.from_json_dict(step["interpolation_crs"])
            if interpolation_crs.is_projected:
                return interpolation_crs
    return pyproj.CRS("EPSG:4326")


def random_points(theirs, crs, count, generator):
    """Return three rows of coordinates in a system, of places in an operation's area of use."""
    west, south, east, north = theirs.area_of_use.bounds
    if east < west:
        east += 360
    lon, lat, height = generator.uniform((west, south, -50), (east, north, 2000), (count, 3)).T
    ellipsoid = crs.ellipsoid
    degrees = f"+proj=longlat +a={ellipsoid.semi_major_metre} +b={ellipsoid.semi_minor_metre}"
    # Between two vertical systems, only the pipeline tells the order of x and y.
    east_first = theirs.source_crs.is_vertical and "order=2,1" not in theirs.definition
    to_crs = pyproj.Transformer.from_crs(degrees, crs, always_xy=east_first)
    return np.array(to_crs.transform((lon + 180) % 360 - 180, lat, height))


def is_answered(points):
    """Tell which points have a result."""
    return np.isfinite(points).all(axis=0)


def run_pyproj(theirs, points, dates, direction):
    """Return pyproj's three rows of coordinates."""
    return np.array(theirs.transform(*points, dates, direction=direction)[:3])


def source_points(theirs, source, target, generator):
    """Return points to transform, and their dates if the operation changes with time."""
    for count in TRIAL_POINTS:
        dates = generator.uniform(1995, 2030, count)
        if source.is_engineering:  # only the operation itself ties it to the Earth
            points = random_points(theirs, target, count, generator)
            points = run_pyproj(theirs, points, dates, "INVERSE")
        else:
            points = random_points(theirs, source, count, generator)
        answered = is_answered(run_pyproj(theirs, points, dates, "FORWARD"))
        if answered.sum() >= POINTS:
            break
    chosen = [*np.flatnonzero(answered)[:POINTS], *np.flatnonzero(~answered)[:POINTS]]
    return points[:, chosen], dates[chosen] if "t_epoch" in theirs.definition else None


def metres_apart(crs, one, other):
    """Return the distance for each point: 0 where neither has a result, infinity where one has.

    It is an upper bound, since a foot counts as a metre, and a grad as the longest degree.
    """
    gaps = one - other
    if crs.is_geographic:
        gaps[:2] = ((gaps[:2] + 180) % 360 - 180) * METRES_PER_DEGREE
    neither = np.isnan(one).all(axis=0) & ~is_answered(other)
    return np.where(neither, 0, np.nan_to_num(np.linalg.norm(gaps, axis=0), nan=math.inf))


def compare_both_ways(ours, theirs, systems, points, dates):
    """Return the result of two transformers on some points, and on pyproj's images of them."""
    source, target = systems
    directions = (ours.forward, "FORWARD", target), (ours.inverse, "INVERSE", source)
    largest, counts, remark = 0, [], ""
    for transform, direction, end in directions:
        expected = run_pyproj(theirs, points, dates, direction)
        results = np.array(transform(*points, epoch=dates))
        gaps = metres_apart(end, results, expected)
        counts.append(int((is_answered(results) & is_answered(expected)).sum()))
        if gaps.max() > largest:
            largest, k = gaps.max(), gaps.argmax()
            remark = f"{direction.lower()} of {points[:, k].tolist()}"
            remark += f" gives {results[:, k].tolist()}, and pyproj {expected[:, k].tolist()}"
        # A point that has no result tries the way back as it is.
        points = np.where(is_answered(expected), expected, points)
    if largest > TOLERANCE:
        return Result(DIFFERS, largest, sum(counts), remark)
    return Result(AGREES if all(counts) else UNANSWERED, largest, sum(counts))


def without_inverse_deformations(pipeline):
    """Return a pipeline that undoes each motion over dt years by a motion over −dt years.

    PROJ's own inverse adds each correction where it should take it away, so that ten iterations
    multiply its first error by a thousand. The motion over −dt years has only that first error.
    """

    def both_directions(match):
        inverse, years, rest = match.groups()
        years = -float(years) if inverse else float(years)
        return (
            f"step omit_inv proj=deformation dt={years}{rest} "
            f"step omit_fwd inv proj=deformation dt={-years}{rest}"
        )

    pattern = r"step (inv )?proj=deformation dt=(\S+)((?: \w+=\S+)*)"
    return re.sub(pattern, both_directions, pipeline)


def with_nested_subgrids(pipeline, grids, scratch):
    """Return a pipeline on copies of its grids, whose sub-grids are inset by some micrometres.

    PROJ tests with no tolerance whether a sub-grid lies within its parent. If an edge that they
    share is rounded outwards, it never uses the sub-grid, and interpolates in the coarser parent.
    """

    def inset_copy(match):
        import tifffile

        path = shutil.copyfile(Path(grids, match[1]), Path(scratch, match[1]))
        with tifffile.TiffFile(path, mode="r+b") as tiff:
            for number, page in enumerate(tiff.pages):  # parents come first
                inset = number * 1e-12
                tie, scale = page.tags["ModelTiepointTag"], page.tags["ModelPixelScaleTag"]
                *pixel, west, north, _ = tie.value
                lon_step = scale.value[0] - 2 * inset / (page.imagewidth - 1)
                lat_step = scale.value[1] - 2 * inset / (page.imagelength - 1)
                tie.overwrite((*pixel, west + inset, north - inset, 0.0))
                scale.overwrite((lon_step, lat_step, 0.0))
        return f'proj=hgridshift grids="{path}"'

    return re.sub(r"proj=hgridshift grids=(\w+\.tif)", inset_copy, pipeline) if grids else pipeline


def compare(code, theirs, engine, grids):
    """Return the result of one operation that PROJ can run."""
    pipeline = theirs.definition
    try:
        ours = Transformer.from_pipeline(pipeline, engine=engine)
    except ValueError as error:
        if "defmodel" in steps_of(theirs) and "+proj=defmodel" in str(error):
            return Result(DEFMODEL)
        return Result(REFUSED, remark=str(error))
    systems = [horizontal_crs(theirs, crs) for crs in (theirs.source_crs, theirs.target_crs)]
    points, dates = source_points(theirs, *systems, np.random.default_rng(code))
    result = compare_both_ways(ours, theirs, systems, points, dates)
    if result.outcome != DIFFERS:
        return result

    with tempfile.TemporaryDirectory() as scratch:
        remedies = {
            PROJ_DIVERGES: without_inverse_deformations(pipeline),
            PROJ_LOSES_SUBGRID: with_nested_subgrids(pipeline, grids, scratch),
        }
        for outcome, remedy in remedies.items():
            mended = pyproj.Transformer.from_pipeline(remedy)
            second = compare_both_ways(ours, mended, systems, points, dates)
            if second.outcome == AGREES:
                remark = f"and then by {length_text(second.metres)}"
                return result._replace(outcome=outcome, remark=remark)
    return result


def read_options():
    """Read the command line."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("codes", nargs="*", type=int, help="EPSG's codes; by default, all")
    parser.add_argument("--grids", metavar="FOLDER", help="the folder of PROJ-data")
    parser.add_argument("--quick", action="store_true", help="a trial, of one operation in 100")
    parser.add_argument("--engine", default="numpy", choices=["numpy", "numba"])
    parser.add_argument(
        "--each-step", action="store_true", help="only the first operation with each kind of step"
    )
    options = parser.parse_args()
    if options.grids and not Path(options.grids).is_dir():
        parser.error(f"there is no folder {options.grids!r}")
    return options


def main():
    """Print how many operations have each outcome, and the largest difference for each step."""
    options = read_options()
    if options.grids:
        pyproj.datadir.append_data_dir(options.grids)
    codes = options.codes or operation_codes()
    if options.quick:
        codes = codes[::100]

    by_outcome, by_step, answered = defaultdict(list), defaultdict(list), 0
    for code in codes:
        theirs = pyproj_operation(code)
        if theirs is None:
            by_outcome[NOT_RUN].append((0, code))
            continue
        if options.each_step and steps_of(theirs) <= by_step.keys():
            continue
        result = compare(code, theirs, options.engine, options.grids)
        by_outcome[result.outcome].append((result.metres, code))
        answered += result.answered
        for step in steps_of(theirs):
            by_step[step].append((result.metres, code))
        if result.outcome not in (AGREES, DEFMODEL):
            found = f"{result.outcome}. It differs by {result.metres:.3g} m, {result.remark}"
            print(f"EPSG:{code}, {theirs.description}: {found}", file=sys.stderr, flush=True)

    def row(title, results):
        metres, code = max(results, default=(0, None))
        if not 0 < metres < math.inf:
            return [title, len(results), "", ""]
        return [title, len(results), length_text(metres), f"EPSG:{code}"]

    headings = ["Operations", "Largest difference", "At"]
    print(f"PROJ {pyproj.proj_version_str}, EPSG {get_database_metadata('EPSG.VERSION')}\n")
    print(table(["Result", *headings], [row(each, by_outcome[each]) for each in OUTCOMES]))
    print(f"\nBoth sides gave {answered:,} of the results that were compared.\n")
    print(table(["Step", *headings], [row(step, by_step[step]) for step in sorted(by_step)]))
    if failures := sum(len(by_outcome[outcome]) for outcome in FAILURES):
        sys.exit(f"{failures} operations fail")


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore"), np.errstate(invalid="ignore"):
        main()
