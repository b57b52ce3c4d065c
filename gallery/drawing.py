"""What the scripts that draw share: their options, base maps, and saving a picture."""

import argparse
import io
import sys
from pathlib import Path

import numpy as np
from examples import EXAMPLES
from matplotlib import rcParams
from matplotlib.figure import Figure
from PIL import Image

from projections import TransverseMercator, TunisiaMiningGrid, WebMercator, WinkelTripel
from projections._frame.interface import domain_of
from projections.plot import Map
from projections.plot._graticule import ticks

HERE = Path(__file__).parent
SEA, COAST, MARK = "#d3e5f2", "#4d6b82", "#6a1b9a"

_parser = argparse.ArgumentParser(description=sys.modules["__main__"].__doc__)
_parser.add_argument("--output", type=Path, default=HERE / "output", help="the folder to write to")
_parser.add_argument("--quick", action="store_true", help="a trial: fewer points and panels")
_parser.add_argument("--grids", default=(), help="a file or a folder of grids, for the geoid's map")
OPTIONS = _parser.parse_args()

rcParams.update(
    {"font.size": 9, "axes.titlesize": 10, "legend.frameon": False, "hatch.linewidth": 0}
)


def choose(full, quick):
    """Return the value for a full run, or the one for a trial with --quick."""
    return quick if OPTIONS.quick else full


def panels(items):
    """Return the subjects of a picture's panels as a list. A trial draws only the first."""
    items = list(items)
    return choose(items, quick=items[:1])


def figure(width, height):
    """Return a figure of so many inches."""
    return Figure(figsize=(width, height), layout=choose("constrained", quick=None))


def base_map(projection, ax, *, labels=True, step=None, **region):
    """Draw the sea, the land with its coast, and a graticule, inside a neat line."""
    world = Map(projection, ax, **region)
    world.outline(facecolor=SEA)
    world.land()
    world.coastlines(color=COAST, linewidth=0.4)
    world.graticule(step, labels=labels, color="0.45", linewidth=0.3, alpha=0.7)
    world.outline(zorder=2.8)
    return world


def stipple_land(world):
    """Stipple the land and darken the coast, so that both show on a field without tinting it."""
    world.land(facecolor="none", edgecolor="#00000090", linewidth=0, hatch="....", zorder=1.2)
    world.coastlines(color="0.15", linewidth=0.6)


def example_map(name, ax, *, labels=True):
    """Draw the base map of one of the examples."""
    example = EXAMPLES[name]
    lon, lat = example.pictured
    return base_map(example.projection(), ax, labels=labels, lon=lon, lat=lat)


def standard_parallels(projection):
    """Return the latitudes along which the scale is true, from south to north."""
    if isinstance(projection, WebMercator | WinkelTripel | TunisiaMiningGrid):  # which have none
        return []
    latitudes = {getattr(projection, name, None) for name in ("lat_1", "lat_2", "lat_ts")} - {None}
    if domain_of(projection).repeats:  # a cylinder
        if not latitudes:
            return [0]
        latitudes |= {-lat for lat in latitudes}  # it cuts the globe on both sides of the equator
    return sorted(latitudes)


def parallel_name(lat):
    """Write a latitude for a legend."""
    if lat > 0:
        return f"{lat:g}°N"
    if lat < 0:
        return f"{-lat:g}°S"
    return "the equator"


def mark_parallels(world):
    """Mark the standard parallels, if the projection has any."""
    latitudes = standard_parallels(world.projection)
    if not latitudes:
        return
    noun = "standard parallels" if len(latitudes) > 1 else "standard parallel"
    label = f"{noun}: {' and '.join(map(parallel_name, latitudes))}"
    lon, lat = np.meshgrid([-180, -60, 60, 180, np.nan], latitudes)  # NaN ends a line
    world.line(lon.ravel(), lat.ravel(), color=MARK, linewidth=1.1, dashes=(5, 2), label=label)


def mark_zone(world):
    """Mark the edges of the UTM zone round the central meridian."""
    middle = world.projection.lon_0
    lon, lat = middle + np.array([-3, 3, 3, -3, -3]), [-80, -80, 84, 84, -80]
    label = f"edges of UTM zone {(middle + 183) / 6:.0f}"
    world.line(lon, lat, color=MARK, linewidth=1.1, label=label)


def mark_defining_lines(world):
    """Mark a transverse Mercator's zone, or any other map's standard parallels."""
    if isinstance(world.projection, TransverseMercator):
        mark_zone(world)
    else:
        mark_parallels(world)


def cell_centres(span):
    """Return the angles halfway between the graticule's lines, and half a step beyond them."""
    lines = ticks(span, None)
    step = lines[1] - lines[0]
    return np.append(lines, lines[-1] + step) - step / 2


def indicatrices(world, region):
    """Draw Tissot's indicatrices amid the graticule's cells, where they touch no label or edge."""
    lon, lat = cell_centres(region.lon), cell_centres(region.lat)
    lon, lat = np.meshgrid(lon[lon < lon[0] + 360], lat[abs(lat) < 90])
    # Meridians crowd near a pole, so only every third cell there has room.
    has_room = (abs(lat) < 70) | (np.arange(lon.shape[1]) % 3 == 2)
    ellipses = world.tissot(lon[has_room], lat[has_room])

    ax = world.ax
    outline = world.outline(visible=False).get_path()
    if ax.texts:
        ax.figure.draw_without_rendering()  # this places the labels
    label_boxes = [text.get_window_extent().padded(2) for text in ax.texts]
    kept = []
    for ellipse in ellipses.get_paths():
        in_pixels = ellipse.transformed(ax.transData)
        touches_label = any(in_pixels.intersects_bbox(box) for box in label_boxes)
        if outline.contains_points(ellipse.vertices).all() and not touches_label:
            kept.append(ellipse.vertices)
    ellipses.set_verts(kept)


def distortion_map(name, ax, *, labels=True):
    """Draw an example with its indicatrices, and the lines that define it."""
    world = example_map(name, ax, labels=labels)
    mark_defining_lines(world)
    marked_lines, _ = ax.get_legend_handles_labels()
    if marked_lines:
        top = -0.03 if labels else 0
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, top), fontsize="small")
    indicatrices(world, EXAMPLES[name].pictured)


def save(fig, name):
    """Write a picture in 256 colours, which makes its file a third of the size."""
    drawn = io.BytesIO()
    fig.savefig(drawn, dpi=choose(120, quick=30), bbox_inches=choose("tight", quick=None))
    picture = Image.open(drawn).convert("RGB")
    picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=choose(1, quick=0))
    OPTIONS.output.mkdir(parents=True, exist_ok=True)
    path = OPTIONS.output / f"{name}.png"
    picture.save(path, optimize=True)
    print(f"wrote {path}")
