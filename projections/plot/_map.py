"""A projection drawn on Matplotlib axes."""

import dataclasses
from typing import Any, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection, PolyCollection
from matplotlib.contour import QuadContourSet
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.quiver import Quiver
from matplotlib.transforms import Bbox, TransformedBbox

from auxcore._runtime import flat_pair, float_engine, integer, positive, require
from projections._frame.interface import unit_of
from projections._frame.units import DEGREES
from projections._projection import Projection, check_projection
from projections.plot import _graticule, _natural_earth, _tissot
from projections.plot._arrows import draw_arrows
from projections.plot._contours import contour_surface
from projections.plot._field_input import read_field
from projections.plot._fields import draw_image, draw_mesh
from projections.plot._grids import CurvilinearGrid
from projections.plot._labels import source_of
from projections.plot._lines import project_line
from projections.plot._outline import trace_outline, with_frame
from projections.plot._region import Array, Region, spans_of_area_of_use
from projections.raster._units import in_units

_Artist = TypeVar("_Artist", bound=Artist)


def _apply_style(artist: _Artist, style: dict[str, Any]) -> _Artist:
    """Apply the caller's style to an artist that was made with the defaults.

    Merging the two sets of keywords would fail on aliases, such as `lw` and `linewidth`.
    """
    artist.set(**style)
    return artist


def _for_drawing(projection: Projection) -> Projection:
    """Return a projection that wraps longitudes and computes in doubles, as a picture needs."""
    return dataclasses.replace(projection, over=False, engine=float_engine(projection.engine))


def _read_coordinates(
    projection: Projection | None, lon: Any, lat: Any, *values: Any
) -> tuple[Projection | None, Any, Any]:
    """Return the projection that some data is laid out in, and the coordinates in its unit.

    None stands for longitudes and latitudes.
    """
    if projection is not None:
        check_projection(projection)
    if lat is not None:
        projection = source_of(projection, lon, lat, *values)
        lon, lat = in_units((lon, lat), DEGREES if projection is None else unit_of(projection))
    return None if projection is None else _for_drawing(projection), lon, lat


def _read_points(lon: Any, lat: Any) -> tuple[Array, Array]:
    """Return longitudes and latitudes as flat arrays of degrees."""
    return flat_pair(*in_units((lon, lat), DEGREES))


def _read_pixels(pixels: int) -> int:
    return integer("pixels", pixels, 2, 20_000)


class Map:
    """A map in a projection's own x and y, on Matplotlib axes `ax`, by default the current ones.

    `lon` (west, east) and `lat` (south, north), in degrees, choose the region. With neither, a
    projection that was read with an area of use, as from an EPSG code, shows that area. Any other
    shows the whole map, but stops short of a point that is very far away, such as Mercator's pole.
    In their place, `extent` (x0, x1, y0, y1) chooses a rectangle in the map's own units.

    Each method takes degrees, and passes its other keywords to Matplotlib. It clips what it draws
    to the region, and returns the artist.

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
        extent: tuple[float, float, float, float] | None = None,
    ) -> None:
        check_projection(projection)
        if lon is None and lat is None and extent is None:
            lon, lat = spans_of_area_of_use(projection)
        self._region = Region(_for_drawing(projection), lon, lat, extent)
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.gca()
        self.projection, self.ax = projection, ax
        self._outline = trace_outline(self._region)
        (left, bottom), (right, top) = self._region.xy_min, self._region.xy_max
        ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        ax.set_axis_off()
        # North stays up and east to the right, even if x runs west or y runs south.
        ax.xaxis.set_inverted(projection.axis[0] == "w")
        ax.yaxis.set_inverted(projection.axis[1] == "s")

    def _clip_to_outline(self, artist: _Artist) -> _Artist:
        artist.set_clip_path(self._outline, self.ax.transData)
        return artist

    def outline(self, **style: Any) -> PathPatch:
        """Draw the region's edge, and the frame of an `extent`. A `facecolor` lies behind all else.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> world.outline(facecolor="aliceblue").get_fill()
        True
        """
        region = self._region
        path = with_frame(region, self._outline) if region.is_rectangle else self._outline
        patch = PathPatch(path, facecolor="none", edgecolor="0.2", linewidth=0.8, zorder=-1)
        # `add_patch` would be slow, since it visits each vertex in Python to update the limits.
        self.ax.add_artist(_apply_style(patch, style))
        self.ax.update_datalim(self._outline.vertices)
        if region.is_rectangle:
            # The frame lies on the edge of the axes, which would clip away half of its width.
            patch.set_clip_box(TransformedBbox(Bbox.unit().padded(0.01), self.ax.transAxes))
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
        if step is not None:
            step = positive("step", step)
        region = self._region
        meridians = _graticule.ticks(region.lon, step)
        parallels = _graticule.ticks(region.lat, step)
        if labels:
            _graticule.draw_labels(self.ax, region, meridians, parallels)
        lon, lat = _graticule.graticule_line(region, meridians, parallels)
        return _apply_style(self.line(lon, lat, color="0.6", linewidth=0.4, zorder=1.5), style)

    def line(self, lon: Any, lat: Any, **style: Any) -> Line2D:
        """Draw a line that is straight in longitude and latitude between its points.

        Each step goes the short way round the globe. The line is broken at NaN, and where it
        crosses a seam or leaves the projection's domain.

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
        x, y = project_line(self._region, *_read_points(lon, lat)).T
        (line,) = self.ax.plot(x, y, **style)
        return self._clip_to_outline(line)

    def points(self, lon: Any, lat: Any, **style: Any) -> PathCollection:
        """Draw markers, as `scatter` does.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> len(world.points([2.35, 18.42], [48.86, -33.92], c=[1, 2]).get_offsets())
        2
        """
        x, y = self._region.projection.forward(*_read_points(lon, lat))
        return self._clip_to_outline(self.ax.scatter(x, y, **{"zorder": 3, **style}))

    def fill(self, geometries: Any, values: Any = None, **style: Any) -> Collection:
        """Draw Shapely geometries in degrees, or a GeoSeries or a GeoDataFrame in its own CRS.

        Polygons are filled, lines are stroked, and points are markers that take `marker` and `s`.
        Give one colour for all the geometries, or one for each. Or give `values`, which is a number
        for each or the name of a column, to colour them by `cmap`, `norm`, `vmin` and `vmax`.
        Strings and pandas categoricals get a colour for each category, which `legend` names.
        Their `cmap` may also be a list of colours, or a dictionary with a colour for each category.

        The result can be passed to `colorbar`. It is the collection of the polygons; if there are
        none, that of the lines; or else that of the points.

        >>> import shapely
        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> boxes = shapely.box([170, 0], -20, [190, 20], 0)
        >>> [len(path.to_polygons()) for path in world.fill(boxes, [1.5, 4]).get_paths()]
        [2, 1]
        """
        require("shapely")
        from projections.plot._collections import draw_geometries

        collections = draw_geometries(self.ax, self._region, geometries, values, style)
        for collection in collections:
            self._clip_to_outline(collection)
        return collections[0]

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
        return _apply_style(land, style)

    def coastlines(self, **style: Any) -> Collection:
        """Draw the coasts, from Natural Earth at 1:110m.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> world.coastlines(color="navy") in world.ax.collections
        True
        """
        coasts = self.fill(_natural_earth.coastlines(), color="0.25", linewidth=0.5, zorder=1.75)
        return _apply_style(coasts, style)

    def field(
        self,
        lon: Any,
        lat: Any = None,
        values: Any = None,
        *,
        projection: Projection | None = None,
        pixels: int = 1000,
        **style: Any,
    ) -> Any:
        """Colour the cells centred on a grid's points. The result can be passed to `colorbar`.

        If `lon` and `lat` are one-dimensional, `values` has a row for each latitude and a column
        for each longitude. It is drawn as an image that is `pixels` across. On a curvilinear grid
        all three have the same shape, and are drawn as a mesh. DataArrays are matched by the names
        of their dimensions.

        For a grid that is laid out in a `projection`, give its x and y in place of lon and lat. Or
        give one DataArray alone, which has longitudes and latitudes or a grid mapping.

        A last axis of 3 or 4 holds RGB or RGBA, as floats up to 1 or integers up to 255.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot())
        >>> lon, lat = np.arange(0, 360, 5), np.arange(90, -91, -5)
        >>> float(world.field(lon, lat, np.add.outer(0 * lat, lon)).get_array().max())
        355.0
        """
        region = self._region
        source, lon, lat = _read_coordinates(projection, lon, lat, values)
        grid, values = read_field(region, source, lon, lat, values, takes_colours=True)
        has_scale = any(style.get(key) is not None for key in ("cmap", "norm", "vmin", "vmax"))
        if values.ndim == 3 and has_scale:
            raise ValueError("these values are RGB or RGBA, which take no cmap, norm, vmin or vmax")
        if isinstance(grid, CurvilinearGrid):
            artists = draw_mesh(self.ax, region, grid, values, style)
            for artist in artists:
                self._clip_to_outline(artist)
            return artists[0]
        image = draw_image(self.ax, region, grid, values, _read_pixels(pixels), style)
        return self._clip_to_outline(image)

    def contour(
        self,
        lon: Any,
        lat: Any = None,
        values: Any = None,
        *,
        projection: Projection | None = None,
        pixels: int = 1000,
        **style: Any,
    ) -> QuadContourSet:
        """Draw the contour lines of a grid, which is given as to `field`. `clabel` labels them.

        The values are interpolated linearly onto a lattice on the map that is `pixels` across. The
        lines end at the grid's outermost points, and at the neighbours of a missing value. The
        default `levels` span the values in the region.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot(), lat=(-60, 60))
        >>> lon, lat = np.arange(0, 360, 5), np.arange(90, -91, -5)
        >>> lines = world.contour(lon, lat, np.add.outer(lat, 0 * lon), levels=[-30, 30])
        >>> [text.get_text() for text in lines.clabel()]
        ['−30', '30']
        """
        source, lon, lat = _read_coordinates(projection, lon, lat, values)
        grid, values = read_field(self._region, source, lon, lat, values)
        surface = contour_surface(self._region, grid, values, _read_pixels(pixels), style)
        return self._clip_to_outline(self.ax.contour(*surface, **style))

    def contourf(
        self,
        lon: Any,
        lat: Any = None,
        values: Any = None,
        *,
        projection: Projection | None = None,
        pixels: int = 1000,
        **style: Any,
    ) -> QuadContourSet:
        """Fill the bands between the lines of `contour`. The result can be passed to `colorbar`.

        >>> from matplotlib.figure import Figure
        >>> from projections import Mercator
        >>> world = Map(Mercator(), Figure().add_subplot(), lat=(2, 58))
        >>> lon, lat = np.arange(0, 360, 5), np.arange(90, -91, -5)
        >>> world.contourf(lon, lat, np.add.outer(lat, 0 * lon), levels=3).levels.tolist()
        [0.0, 15.0, 30.0, 45.0, 60.0]
        """
        source, lon, lat = _read_coordinates(projection, lon, lat, values)
        grid, values = read_field(self._region, source, lon, lat, values)
        surface = contour_surface(self._region, grid, values, _read_pixels(pixels), style)
        return self._clip_to_outline(self.ax.contourf(*surface, **style))

    def quiver(
        self,
        lon: Any,
        lat: Any,
        east: Any,
        north: Any,
        *,
        projection: Projection | None = None,
        pixels: int = 25,
        **style: Any,
    ) -> Quiver:
        """Draw arrows from their components to the true east and north. `quiverkey` gives a key.

        An arrow points the way that something moving with it would go on the map. Its length shows
        the speed, whatever the map's scale is there.

        One-dimensional components are at scattered points, and each gets an arrow. Others are on a
        grid, which is given as to `field`. If its points are too many, the map is divided into
        squares, `pixels` across, and each shows the most central of its points that have data.

        >>> from matplotlib.figure import Figure
        >>> from projections import PolarStereographic
        >>> arctic = Map(PolarStereographic(), Figure().add_subplot(), lat=(60, 90))
        >>> arctic.quiver([90], [80], [0], [10]).U.round(9).tolist()
        [-10.0]
        """
        source, lon, lat = _read_coordinates(projection, lon, lat, east, north)
        east, north = in_units((east, north), None)
        arguments, pixels = (lon, lat, east, north), _read_pixels(pixels)
        arrows = draw_arrows(self.ax, self._region, source, arguments, pixels, style)
        return self._clip_to_outline(arrows)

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
        if (lon is None) != (lat is None):
            raise ValueError("give both lon and lat, or neither")
        if lon is None:
            lon, lat = _tissot.default_centres(self._region)
        if radius is None:
            radius = _tissot.default_radius(self._region)
        lon, lat = _read_points(lon, lat)
        ellipses = PolyCollection(
            _tissot.indicatrices(self._region, lon, lat, positive("radius", radius)),
            facecolor="#e8590c55",
            edgecolor="#c2410c",
            linewidth=0.5,
            zorder=2.5,
        )
        self.ax.add_collection(_apply_style(ellipses, style))
        return self._clip_to_outline(ellipses)
