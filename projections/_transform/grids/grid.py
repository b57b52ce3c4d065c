"""A grid in memory, whichever format it came from."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._formula_api import GatherArray
from auxcore._runtime import SETUP_LOCK

Nodes = NDArray[np.float32]
"""Values by row from the south, by column from the west, and by component. NaN is nodata."""

RADIANS_PER_UNIT = {"arc-second": math.pi / 180 / 3600, "degree": math.pi / 180, "radian": 1.0}
"""The units that shifts of longitude and latitude come in."""

_LARGE_SHIFT = 2.0**-13
"""780 m, in radians. Rounding a smaller angle to float32 moves a point by at most 0.023 mm."""


class GridFileError(ValueError):
    """A grid file is damaged, or does not hold what a step needs."""


class Quantity(NamedTuple):
    """What a step reads from a grid, in the terms of PROJ's Geodetic TIFF format."""

    description: str
    types: tuple[str, ...]
    """The values of TYPE under which a file holds it."""
    band_names: tuple[tuple[str, ...], ...]
    """For each component, the descriptions that its band may have."""
    default_bands: tuple[int, ...]
    """The band of each component, in a file that describes none."""
    units: tuple[str, ...]
    """The units that the first component may be in. The first of them is the default."""
    projected: bool = False
    """Whether the nodes are placed by easting and northing, and not by longitude and latitude."""
    multiplier: float = 1.0
    """What the step multiplies heights by. If it is not 1, they need not be in metres."""
    rounds_to_radians: bool = False
    """Whether PROJ rounds each node to radians in single precision before it interpolates."""

    @property
    def components(self) -> int:
        """How many values each node has."""
        return len(self.band_names)


_HEIGHT_BANDS = "geoid_undulation", "vertical_offset", "hydroid_height", "ellipsoidal_height_offset"

SHIFTS = Quantity(
    "horizontal shifts",
    ("HORIZONTAL_OFFSET", "GEOGRAPHIC_3D_OFFSET"),
    (("longitude_offset",), ("latitude_offset",)),
    (1, 0),
    tuple(RADIANS_PER_UNIT),
)
SHIFTS_3D = Quantity(
    "three-dimensional shifts",
    ("GEOGRAPHIC_3D_OFFSET",),
    (*SHIFTS.band_names, _HEIGHT_BANDS),
    (1, 0, 2),
    SHIFTS.units,
)
PROJECTED_SHIFTS = Quantity(
    "shifts of eastings and northings",
    ("HORIZONTAL_OFFSET",),
    (("easting_offset",), ("northing_offset",)),
    (0, 1),
    ("metre",),
    projected=True,
)
HEIGHTS = Quantity(
    "geoid heights or height corrections",
    (
        "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL",
        "VERTICAL_OFFSET_VERTICAL_TO_VERTICAL",
        "ELLIPSOIDAL_HEIGHT_OFFSET",
    ),
    (_HEIGHT_BANDS,),
    (0,),
    ("metre",),
)
TRANSLATIONS = Quantity(
    "geocentric translations",
    ("GEOCENTRIC_TRANSLATION",),
    (("x_translation",), ("y_translation",), ("z_translation",)),
    (0, 1, 2),
    ("metre",),
)
VELOCITIES = Quantity(
    "velocities",
    ("VELOCITY",),
    (("east_velocity",), ("north_velocity",), ("up_velocity",)),
    (0, 1, 2),
    ("millimetres per year",),
)


class Lattice(NamedTuple):
    """Where the nodes of a sub-grid lie, in degrees or in projected metres."""

    west: float
    south: float
    x_step: float
    y_step: float
    columns: int
    rows: int

    @property
    def east(self) -> float:
        """The x of the last column."""
        return self.west + self.x_step * (self.columns - 1)

    @property
    def north(self) -> float:
        """The y of the last row."""
        return self.south + self.y_step * (self.rows - 1)

    @property
    def circles_the_globe(self) -> bool:
        """Whether one more column would reach the meridian of the first."""
        return self.x_step * self.columns > 360 - 1e-8

    def check(self, projected: bool = False) -> None:
        """Refuse a lattice that has no cell, or cannot be on the Earth."""
        if min(self.columns, self.rows) < 2:
            raise ValueError(f"it has {self.columns} by {self.rows} nodes, and a cell needs 2 by 2")
        unit, x_limit, y_limit = (" m", 1e9, 1e9) if projected else ("°", 720, 180)
        if not (self.x_step > 1e-9 and self.y_step > 1e-9):
            raise ValueError(f"its nodes are {self.x_step:g}{unit} by {self.y_step:g}{unit} apart")
        x_fits = -x_limit <= self.west < self.east <= x_limit
        if not (x_fits and -y_limit <= self.south < self.north <= y_limit):
            raise ValueError(
                f"it spans {self.west:g}{unit} to {self.east:g}{unit} from west to east, "
                f"and {self.south:g}{unit} to {self.north:g}{unit} from south to north"
            )


class SubgridHeader(NamedTuple):
    """What a reader learns of a sub-grid without reading its nodes."""

    lattice: Lattice
    parent: int | None
    """The index of the earlier sub-grid that this one refines."""
    unit: str
    read_into: Callable[..., None]
    """``read_into(file, nodes)`` fills an array of `Nodes` from the open file."""
    interpolation: str = "bilinear"
    constant_offset: tuple[float, float] = (0.0, 0.0)
    """What is added to every shift of a projected grid, so that float32 can hold the rest."""


class LoadedNodes(NamedTuple):
    """The nodes of a sub-grid, flattened, and the unit that they are held in."""

    array: GatherArray
    unit: str


class Subgrid:
    """A sub-grid, whose nodes are read when they are first needed."""

    def __init__(
        self, header: SubgridHeader, quantity: Quantity, fill: Callable[[Nodes], None]
    ) -> None:
        self.header, self._quantity, self._fill = header, quantity, fill
        self.lattice = lattice = header.lattice
        # PROJ interpolates heights across the gap between a global grid's last and first columns.
        has_gap = lattice.circles_the_globe and lattice.east - lattice.west < 360 - 1e-8
        if has_gap and quantity.components == 1:
            self.lattice = lattice._replace(columns=lattice.columns + 1)
        self.nodes: LoadedNodes | None = None

    def load(self) -> None:
        """Read the nodes, unless that has been done."""
        with SETUP_LOCK:
            if self.nodes is None:
                self.nodes = self._read()

    def _read(self) -> LoadedNodes:
        lattice, unit = self.lattice, self.header.unit
        columns_in_file = self.header.lattice.columns
        nodes = np.empty((lattice.rows, lattice.columns, self._quantity.components), np.float32)
        self._fill(nodes[:, :columns_in_file])
        if lattice.columns > columns_in_file:
            nodes[:, -1] = nodes[:, 0].copy()
        # Ordinary shifts keep the file's own values. Large ones must be rounded as PROJ rounds
        # them, to agree with it to 0.1 mm.
        if self._quantity.rounds_to_radians:
            values = nodes.reshape(-1)
            largest = max(np.fmax.reduce(values), -np.fmin.reduce(values))
            if float(largest) * RADIANS_PER_UNIT[unit] > _LARGE_SHIFT:
                np.multiply(nodes, RADIANS_PER_UNIT[unit], out=nodes, dtype=np.float64)
                unit = "radian"
        return LoadedNodes(GatherArray(nodes.reshape(-1)), unit)


@dataclass(frozen=True, eq=False)
class ShiftGrid:
    """One quantity of one grid file."""

    path: str
    quantity: Quantity | None
    """None for the null grid, which serves for any."""
    subgrids: tuple[Subgrid, ...] = field(repr=False)


NULL_GRID = ShiftGrid("null", None, ())
"""PROJ's ``null``, which holds zeros everywhere."""
