"""A projection drawn on Matplotlib axes."""

import dataclasses
from typing import Any, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from auxcore._runtime import flat_pair, integer, kernel_type, positive, require
from projections._frame.interface import centre_of, domain_of
from projections._projection import Projection, check_projection
from projections.plot import _fields, _graticule, _natural_earth
from projections.plot._lines import curve
from projections.plot._region import Region, usual_region

_Artist = TypeVar("_Artist", bound=Artist)


def _styled(artist: _Artist, style: dict[str, Any]) -> _Artist:
    """Apply the caller's style over the defaults, under whichever of its names a property goes."""
    artist.set(**style)
    return artist


def _for_drawing(projection: Projection) -> Projection:
    """A picture has one copy of the world, and no use for more digits than a double's."""
    engine = "numpy" if kernel_type(projection.engine).dtype is object else projection.engine
    return dataclasses.replace(projection, over=False, engine=engine)


class Map:
    """A projection on Matplotlib axes `ax`, by default the current ones, in its own x and y.

    `lon` (west, east) and `lat` (south, north), in degrees, choose the region. With neither, it is
    the area of use of a projection that was read with one, as from an EPSG code. Otherwise it is
    the whole map, cut short of any point that is very far away. Each method takes degrees,
    passes its other keywords to Matplotlib, clips what it draws to the region, and returns that.

    >>> from matplotlib.figure import Figure
    >>> from projections import Mercator
    >>> world = Map(Mercator(), Figure().add_subplot(), lat=(-60, 75))
    >>> _ = world.outline(), world.graticule(), world.tissot()
    """

    def __init__(
        self,
        projection: Projection,
        ax: Axes | None = None,
        *,
        lon: tuple[float, float] | None = None,
        lat: tuple[float, float] | None = None,
    ) -> None:
        check_projection(projection)
        if lon is None and lat is None:
            lon, lat = usual_region(projection)
        self._region = region = Region(_for_drawing(projection), lon, lat)
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.gca()
        self.projection, self.ax = projection, ax
        self._outline = Path.make_compound_path(
            *(Path(loop, closed=True) for loop in region.outline())
        )
        ax.set(
            xlim=(region.low[0], region.high[0]),
            ylim=(region.low[1], region.high[1]),
            aspect="equal",
        )
        ax.set_axis_off()
        # North stays up and east to the right, whichever way the grid counts.
        ax.xaxis.set_inverted(projection.axis[0] == "w")
        ax.yaxis.set_inverted(projection.axis[1] == "s")

    def _clipped(self, artist: _Artist) -> _Artist:
        artist.set_clip_path(self._outline, self.ax.transData)
        return artist

    def outline(self, **style: Any) -> PathPatch:
        """Draw the edge of the region. A `facecolor` fills it, behind all else.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> world.outline(facecolor="aliceblue").get_fill()
        True
        """
        patch = PathPatch(
            self._outline, facecolor="none", edgecolor="0.2", linewidth=0.8, zorder=-1
        )
        self.ax.add_artist(_styled(patch, style))  # add_patch would visit each vertex in Python
        self.ax.update_datalim(self._outline.vertices)
        return patch

    def graticule(self, step: float | None = None, *, labels: bool = True, **style: Any) -> Line2D:
        """Draw meridians and parallels every `step` degrees; by default, a handful of each.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> _ = world.graticule(60)
        >>> [text.get_text() for text in world.ax.texts][:4]
        ['180°', '120°W', '60°W', '0°']
        """
        region, step = self._region, None if step is None else positive("step", step)
        meridians, parallels = (
            _graticule.ticks(region.lon, step),
            _graticule.ticks(region.lat, step),
        )
        west, east = region.lon
        lines = [[(lon, lat) for lat in (*region.lat, np.nan)] for lon in meridians]
        lines += [
            [(lon, lat) for lon in (*np.linspace(west, east, 4), np.nan)] for lat in parallels
        ]
        lon, lat = np.reshape([point for line in lines for point in line], (-1, 2)).T
        room = self.ax.get_position(original=True).transformed(self.ax.figure.transSubfigure).size
        pt = max((region.high - region.low) / room) * self.ax.figure.dpi / 72
        placed = _graticule.labels(region, meridians, parallels, pt) if labels else ()
        for text, point, away in placed:
            right, up = away * [
                -1 if axis.get_inverted() else 1 for axis in (self.ax.xaxis, self.ax.yaxis)
            ]
            self.ax.annotate(
                text,
                tuple(point),
                (3 * right, 3 * up),
                textcoords="offset points",
                ha=("right", "center", "left")[round(right) + 1],
                va=("top", "center", "bottom")[round(up) + 1],
                fontsize="x-small",
                color="0.25",
                path_effects=[withStroke(linewidth=2, foreground="white")],
            )
        return _styled(self.line(lon, lat, color="0.6", linewidth=0.4, zorder=1.5), style)

    def line(self, lon: Any, lat: Any, **style: Any) -> Line2D:
        """Draw a line, straight in longitude and latitude between its points, the short way round.

        NaN breaks it. It is cut where it crosses a seam or leaves the domain.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> x = world.line([170, -170], [0, 10]).get_xdata()
        >>> int(np.isnan(x).sum())
        1
        """
        if np.ndim(lon) > 1 or np.ndim(lat) > 1:
            raise ValueError(
                "a line's lon and lat must be one-dimensional, with NaN between its parts"
            )
        (line,) = self.ax.plot(*curve(self._region, *flat_pair(lon, lat)).T, **style)
        return self._clipped(line)

    def points(self, lon: Any, lat: Any, **style: Any) -> PathCollection:
        """Draw markers, as `scatter` does.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> len(world.points([2.35, 18.42], [48.86, -33.92], c=[1, 2]).get_offsets())
        2
        """
        x, y = self._region.projection.forward(*flat_pair(lon, lat))
        return self._clipped(self.ax.scatter(x, y, **{"zorder": 3, **style}))

    def fill(self, geometries: Any, values: Any = None, **style: Any) -> Collection:
        """Draw Shapely geometries in degrees, or a GeoSeries or a GeoDataFrame in its own CRS.

        Polygons are filled, lines are stroked, and points are markers that take `marker` and `s`.
        A colour may be one for all or one for each. Or `values`, a number for each or the name of
        a column, colours them by `cmap`, `norm`, `vmin` and `vmax`.

        The result is what `colorbar` takes: the collection of the polygons, or if there are none,
        of the lines, or else of the points.

        >>> import shapely
        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> boxes = shapely.box([170, 0], -20, [190, 20], 0)
        >>> [len(path.to_polygons()) for path in world.fill(boxes, [1.5, 4]).get_paths()]
        [2, 1]
        """
        require("shapely")
        from projections.plot._shapes import draw

        drawn = draw(self.ax, self._region, geometries, values, style)
        for collection in drawn:
            self._clipped(collection)
        return drawn[0]

    def land(self, **style: Any) -> Collection:
        """Fill the land, from Natural Earth at 1:110m. It lies under fields and other shapes.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> (land,) = world.land(facecolor="tan").get_paths()
        >>> land.contains_point(world.projection.forward(20, 10))
        True
        """
        land = self.fill(_natural_earth.land(), facecolor="#efe8d4", edgecolor="none", zorder=-0.5)
        return _styled(land, style)

    def coastlines(self, **style: Any) -> Collection:
        """Draw the coasts, from Natural Earth at 1:110m.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> world.coastlines(color="navy") in world.ax.collections
        True
        """
        coasts = self.fill(_natural_earth.coastlines(), color="0.25", linewidth=0.5, zorder=1.75)
        return _styled(coasts, style)

    def field(
        self,
        lon: Any,
        lat: Any,
        values: Any,
        *,
        projection: Projection | None = None,
        pixels: int = 1000,
        **style: Any,
    ) -> Any:
        """Colour the cells centred on a grid's points, and return what `colorbar` takes.

        `values` has a row for each of `lat` and a column for each of `lon`, and is drawn as an
        image `pixels` across. Or all three have one shape, as on a model's curvilinear grid; a cell
        that a seam cuts is then left out. DataArrays are matched by the names of their dimensions.

        For a grid that is laid out in a `projection`, give its x and y in place of lon and lat.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> lon, lat = np.arange(0, 360, 5), np.arange(90, -91, -5)
        >>> float(world.field(lon, lat, np.add.outer(0 * lat, lon)).get_array().max())
        355.0
        """
        region, grid = self._region, projection
        if grid is not None:
            check_projection(grid)
            grid = _for_drawing(grid)
        lon, lat, values = _fields.checked(lon, lat, values)
        if lon.ndim == 2:
            mesh = _fields.mesh(region, grid, lon, lat, values)
            return self._clipped(self.ax.pcolormesh(*mesh, **style))
        image = _fields.image(region, grid, lon, lat, values, integer("pixels", pixels, 2, 20_000))
        extent = region.low[0], region.high[0], region.low[1], region.high[1]
        style = {"interpolation": "nearest", **style}
        return self._clipped(self.ax.imshow(image, origin="lower", extent=extent, **style))

    def tissot(
        self, lon: Any = None, lat: Any = None, *, radius: float | None = None, **style: Any
    ) -> PolyCollection:
        """Draw Tissot's indicatrices: the images of small circles, enlarged to `radius` metres.

        By default they stand on the crossings of the default graticule.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> len(world.tissot(0, [0, 30, 60], radius=5e5).get_paths())
        3
        """
        region, p = self._region, self._region.on_numpy
        if (lon is None) != (lat is None):
            raise ValueError("give both lon and lat, or neither")
        if lon is None:
            lon, lat = (_graticule.ticks(span, None) for span in (region.lon, region.lat))
            lat = lat[abs(lat) < 90, None]
            twice = lon[-1] - lon[0] == 360 and not (
                domain_of(p).seam and lon[0] == centre_of(p)[0] - 180
            )
            lon = lon[:-1] if twice else lon  # one meridian, which only a seam shows in two places
        if radius is None:
            height = np.radians(min(np.diff(region.lat)[0], 1.5 * np.diff(region.lon)[0]))
            radius = p.ellipsoid.a * min(height / 32, 0.07)
        lon, lat = flat_pair(lon, lat)
        factors, turn = (
            p.factors(lon, lat),
            np.linspace(0, 2 * np.pi, 48, endpoint=False)[:, None, None],
        )
        east_step = np.array(p.vectors_to_grid(lon, lat, 1, 0)) * factors.parallel_scale
        north_step = np.array(p.vectors_to_grid(lon, lat, 0, 1)) * factors.meridional_scale
        size = positive("radius", radius) / region.metres_per_unit
        rings = (
            np.array(p.forward(lon, lat))
            + size * (np.cos(turn) * east_step + np.sin(turn) * north_step)
        ).transpose(2, 0, 1)
        ellipses = PolyCollection(
            list(rings[np.isfinite(rings).all(axis=(1, 2))]),
            facecolor="#e8590c55",
            edgecolor="#c2410c",
            linewidth=0.5,
            zorder=2.5,
        )
        self.ax.add_collection(_styled(ellipses, style))
        return self._clipped(ellipses)
