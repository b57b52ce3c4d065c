"""The readers of those steps that name a grid or a triangulation."""

import math
import os
import re
from functools import partial

from auxcore._formula_api import Scalars
from auxcore._runtime import one_of
from projections._definitions.proj_strings import ProjParameters
from projections._transform.compiler import LENGTHS, RADIANS, Dates, PipelineCompiler
from projections._transform.grids.grid import (
    HEIGHTS,
    NULL_GRID,
    PROJECTED_SHIFTS,
    SHIFTS,
    SHIFTS_3D,
    TRANSLATIONS,
    VELOCITIES,
    Quantity,
    ShiftGrid,
)
from projections._transform.pipeline_text import StepDefinition, UnsupportedStepError
from projections._transform.step_parameters import finite_number, step_ellipsoid
from projections._transform.steps.geocentric import FromGeocentric
from projections._transform.steps.grid_shifts import (
    GeocentricGridShift,
    HorizontalGridShift,
    VerticalGridShift,
)
from projections._transform.steps.triangle_shift import TriangleShift


def _paths(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> list[str]:
    """Read `+grids`, and return the files that it names. They may include "null"."""
    names = parameters.text("grids")
    if names is None:
        raise ValueError(f"+proj={step.name} needs +grids=…")
    return compiler.grid_lists.search.paths_of(names, compiler.warnings)


def hgridshift(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    """Read a bilinear shift of longitude and latitude."""
    paths = _paths(compiler, parameters, step)
    if paths[0] == "null":
        compiler.connect(RADIANS, RADIANS)
        return
    number, _ = compiler.grid_lists.add(paths, SHIFTS._replace(rounds_to_radians=True))
    compiler.add(lambda xp: HorizontalGridShift(xp.number(number), step.inverse), RADIANS, RADIANS)


def _is_in_millimetres(name: str) -> bool:
    """Tell whether a grid is VERTCON's as GTX. PROJ's TIFF of the same grid is in metres."""
    return re.fullmatch(r"@?vertcon[wce]\.gtx", os.path.basename(name).lower()) is not None


def vgridshift(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    """Read a bilinear shift of heights."""
    name = parameters.given.get("grids") or ""
    paths = _paths(compiler, parameters, step)
    multiplier = finite_number(parameters, "multiplier", -1.0)
    # The file that was found may be in another format than the one that was named.
    if _is_in_millimetres(paths[0]) and name.endswith(".tif"):
        multiplier /= 1000
    elif _is_in_millimetres(name) and paths[0].endswith(".tif") and multiplier == 0.001:
        multiplier = 1.0
    number, _ = compiler.grid_lists.add(paths, HEIGHTS._replace(multiplier=abs(multiplier)))
    signed = -multiplier if step.inverse else multiplier
    compiler.add(
        lambda xp: VerticalGridShift(xp.number(number), xp.number(signed)), RADIANS, RADIANS
    )


def _is_biquadratic(grids: tuple[ShiftGrid, ...], interpolation: str | None) -> bool:
    """Tell how to interpolate: as the step says, or else as the grids do."""
    methods = set()
    for grid in grids:
        for subgrid in grid.subgrids:
            if min(subgrid.lattice.columns, subgrid.lattice.rows) < 3:
                methods.add("bilinear")
            else:
                methods.add(interpolation or subgrid.header.interpolation)
    if len(methods) > 1 or not methods <= {"bilinear", "biquadratic"}:
        raise UnsupportedStepError(
            f"the grid {grids[0].path} needs {' and '.join(sorted(methods))} interpolation, "
            "and a step can be only bilinear or only biquadratic"
        )
    return methods == {"biquadratic"}


def _constant_offset(grids: tuple[ShiftGrid, ...]) -> tuple[float, float]:
    offsets = {subgrid.header.constant_offset for grid in grids for subgrid in grid.subgrids}
    if NULL_GRID in grids:
        offsets.add((0.0, 0.0))
    if len(offsets) > 1:
        raise UnsupportedStepError("grids with different constant offsets cannot share a step")
    return offsets.pop()


def gridshift(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    """Read PROJ's general shift, of whichever coordinates its grids hold shifts for."""
    paths = _paths(compiler, parameters, step)
    interpolation = parameters.text("interpolation")
    if interpolation is not None:
        one_of("interpolation", interpolation, ("bilinear", "biquadratic"))
    keeps_height = parameters.flag("no_z_transform")
    parameters.text("coord_type")  # the grids themselves say that
    if paths[0] == "null":
        return
    held = compiler.grid_lists.quantities_in(paths)
    if held.isdisjoint((SHIFTS, PROJECTED_SHIFTS, HEIGHTS)):
        raise UnsupportedStepError(
            f"+proj=gridshift cannot use the grid {paths[0]}: its TYPE is not that of a "
            "horizontal or a vertical shift"
        )

    is_3d = SHIFTS_3D in held and not keeps_height
    if is_3d and HEIGHTS in held:
        raise UnsupportedStepError(
            f"the grid {paths[0]} cannot be used: a step cannot take some of its heights from "
            "three-dimensional shifts, and others from images of their own"
        )
    if PROJECTED_SHIFTS in held:
        _add_horizontal_shift(compiler, paths, PROJECTED_SHIFTS, interpolation, step.inverse)
    elif SHIFTS in held:
        quantity = SHIFTS_3D if is_3d else SHIFTS
        _add_horizontal_shift(compiler, paths, quantity, interpolation, step.inverse)
    # Heights in images of their own are looked up after the horizontal shift, in both directions.
    if HEIGHTS in held and not keeps_height:
        number, grids = compiler.grid_lists.add(paths, HEIGHTS)
        biquadratic, sign = _is_biquadratic(grids, interpolation), -1 if step.inverse else 1
        compiler.add(
            lambda xp: VerticalGridShift(xp.number(number), xp.number(sign), biquadratic),
            RADIANS,
            RADIANS,
        )


def _add_horizontal_shift(
    compiler: PipelineCompiler,
    paths: list[str],
    quantity: Quantity,
    interpolation: str | None,
    inverse: bool,
) -> None:
    number, grids = compiler.grid_lists.add(paths, quantity)
    biquadratic, (east, north) = _is_biquadratic(grids, interpolation), _constant_offset(grids)

    def build(xp: Scalars) -> HorizontalGridShift:
        offset = (xp.number(east), xp.number(north)) if quantity.projected else None
        shifts_height = quantity == SHIFTS_3D
        return HorizontalGridShift(xp.number(number), inverse, biquadratic, shifts_height, offset)

    unit = LENGTHS if quantity.projected else RADIANS
    compiler.add(build, unit, unit)


def xyzgridshift(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    """Read a geocentric translation that varies with place."""
    number, _ = compiler.grid_lists.add(_paths(compiler, parameters, step), TRANSLATIONS)
    ellipsoid = step_ellipsoid(parameters)
    multiplier = finite_number(parameters, "multiplier", 1.0)
    grid_ref = parameters.text("grid_ref") or "input_crs"
    one_of("grid_ref", grid_ref, ("input_crs", "output_crs"))

    def build(xp: Scalars) -> GeocentricGridShift:
        return GeocentricGridShift(
            xp.number(number),
            FromGeocentric.of(ellipsoid, xp),
            xp.number(-multiplier if step.inverse else multiplier),
            east_north_up=False,
            looks_up_result=grid_ref == ("input_crs" if step.inverse else "output_crs"),
        )

    compiler.add(build, LENGTHS, LENGTHS, geocentric=True)


def deformation(
    compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition
) -> None:
    """Read the motion of the ground over some years, from a grid of velocities."""
    if "xy_grids" in parameters.given or "z_grids" in parameters.given:
        raise UnsupportedStepError("+xy_grids and +z_grids are not supported: give +grids a TIFF")
    number, _ = compiler.grid_lists.add(_paths(compiler, parameters, step), VELOCITIES)
    ellipsoid = step_ellipsoid(parameters)
    if ("dt" in parameters.given) == ("t_epoch" in parameters.given):
        raise ValueError("+proj=deformation needs either +dt=… or +t_epoch=…")
    reference_epoch = None
    if "dt" in parameters.given:
        years = finite_number(parameters, "dt")
    elif not isinstance(compiler.epoch, Dates):
        years = compiler.epoch - finite_number(parameters, "t_epoch")
    elif compiler.epoch is Dates.PER_POINT:
        years, reference_epoch = 1.0, finite_number(parameters, "t_epoch")
    else:
        years, compiler.needs_epoch = math.nan + finite_number(parameters, "t_epoch"), True

    def build(xp: Scalars) -> GeocentricGridShift:
        return GeocentricGridShift(
            xp.number(number),
            FromGeocentric.of(ellipsoid, xp),
            xp.number(-years if step.inverse else years) / 1000,  # velocities are in millimetres
            east_north_up=True,
            looks_up_result=step.inverse,
            reference_epoch=None if reference_epoch is None else xp.number(reference_epoch),
        )

    compiler.add(build, LENGTHS, LENGTHS, geocentric=True)


def tinshift(compiler: PipelineCompiler, parameters: ProjParameters, step: StepDefinition) -> None:
    """Read a shift over a network of triangles."""
    name = parameters.text("file")
    if name is None:
        raise ValueError("+proj=tinshift needs +file=…")
    triangulation = compiler.grid_lists.triangulation(name)
    compiler.add_for_any_unit(partial(TriangleShift.of, triangulation, step.inverse))
