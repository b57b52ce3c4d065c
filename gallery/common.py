"""What the scripts share: their options, the example maps, and saving a picture."""

import argparse
import io
import platform
import re
import sys
import time
from pathlib import Path

import numpy as np
from matplotlib import rcParams
from matplotlib.figure import Figure
from PIL import Image

from projections import WebMercator, from_proj
from projections._frame.interface import domain_of
from projections.plot import Map
from projections.plot._graticule import ticks

HERE = Path(__file__).parent

_parser = argparse.ArgumentParser(description=sys.modules["__main__"].__doc__)
_parser.add_argument("--output", type=Path, default=HERE / "output", help="the folder to write to")
_parser.add_argument("--quick", action="store_true", help="a trial run: few points, and no Numba")
OPTIONS = _parser.parse_args()
COMPILED = "numpy" if OPTIONS.quick else "numba"
"""The engine for Numba's columns. A trial run does not wait for the compiler."""

rcParams.update(
    {"font.size": 9, "axes.titlesize": 10, "legend.frameon": False, "hatch.linewidth": 0}
)

SEA, COAST, MARK = "#d3e5f2", "#4d6b82", "#6a1b9a"

EXAMPLES = {
    "merc": ("Mercator", "+proj=merc", (-180, 180), (-80, 84)),
    "stere": (
        "Polar stereographic",
        "+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45",
        (-225, 135),
        (30, 90),
    ),
    "lcc": (
        "Lambert conformal conic",
        "+proj=lcc +lat_1=33 +lat_2=45 +lat_0=40 +lon_0=-97",
        (-170, -24),
        (5, 80),
    ),
    "laea": (
        "Lambert azimuthal equal-area",
        "+proj=laea +lat_0=52 +lon_0=10",
        (-170, 190),
        (-90, 90),
    ),
    "tmerc": ("Transverse Mercator", "+proj=tmerc +lon_0=15 +k_0=0.9996", (-20, 50), (-80, 84)),
    "aea": (
        "Albers equal-area",
        "+proj=aea +lat_1=29.5 +lat_2=45.5 +lat_0=23 +lon_0=-96",
        (-276, 84),
        (-90, 90),
    ),
    "cea": ("Cylindrical equal-area", "+proj=cea +lat_ts=30", (-180, 180), (-90, 90)),
    "webmerc": ("Web Mercator", "+proj=webmerc", (-180, 180), (-85.051, 85.051)),
}
"""For each of the first eight: its title, a definition, and its longitudes and latitudes."""
FURTHER_EXAMPLES = {
    "stere-oblique": ("+proj=stere +lat_0=40 +lon_0=-100", (-160, -40), (0, 80)),
    "sterea": ("+proj=sterea +lat_0=52.156 +lon_0=5.388 +k_0=0.9999079", (-30, 45), (30, 72)),
    "somerc": ("+proj=somerc +lat_0=46.952 +lon_0=7.44", (-30, 45), (25, 70)),
    "omerc": ("+proj=omerc +lat_0=4 +lonc=115 +alpha=53.316 +gamma=53.13", (85, 150), (-20, 30)),
    "krovak": ("+proj=krovak", (-10, 45), (35, 58)),
    "cass": ("+proj=cass +lon_0=15", (-20, 50), (-60, 75)),
    "poly": ("+proj=poly +lon_0=-54", (-234, 126), (-90, 90)),
    "col_urban": ("+proj=col_urban +lat_0=4.68 +lon_0=-74.147 +h_0=2550", (-95, -55), (-10, 20)),
    "aeqd": ("+proj=aeqd +lat_0=53 +lon_0=24", (-156, 204), (-90, 90)),
    "sinu": ("+proj=sinu", (-180, 180), (-90, 90)),
    "eqdc": ("+proj=eqdc +lat_1=33 +lat_2=45 +lat_0=39 +lon_0=-96", (-170, -24), (5, 80)),
    "eqc": ("+proj=eqc +R=6371000", (-180, 180), (-90, 90)),
    "eqearth": ("+proj=eqearth", (-180, 180), (-90, 90)),
    "moll": ("+proj=moll", (-180, 180), (-90, 90)),
    "robin": ("+proj=robin", (-180, 180), (-90, 90)),
    "ortho": ("+proj=ortho +lat_0=50 +lon_0=10", (-170, 190), (-90, 90)),
    "nsper": ("+proj=nsper +h=5e6 +lat_0=40 +lon_0=10", (-170, 190), (-90, 90)),
    "geos": ("+proj=geos +h=35786023 +lon_0=-75 +sweep=x", (-255, 105), (-90, 90)),
    "ob_tran": ("+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18", (-40, 70), (20, 75)),
}
"""For each of the other projections' pictures: a definition and a region."""
MAIN_FIVE = list(EXAMPLES)[:5]


def size(full, quick):
    """Choose by --quick."""
    return quick if OPTIONS.quick else full


def sample(name, count):
    """Return random longitudes and latitudes in an example's region."""
    random = np.random.default_rng(0)
    return tuple(random.uniform(*span, count) for span in EXAMPLES[name][2:])


def seconds(function, *arguments, repeat=5, **options):
    """Return the shortest time of a call, after one call to warm up."""
    times = []
    for _ in range(size(1 + repeat, 1)):
        start = time.perf_counter()
        function(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times[1:] or times)


def geometric_mean(values):
    """Return the mean that suits ratios."""
    return float(np.exp(np.mean(np.log(values))))


def row(*cells):
    """Print a row of a Markdown table."""
    print("|", " | ".join(f"{c:.1f}" if isinstance(c, float) else str(c) for c in cells), "|")


def machine():
    """Describe the processor and the packages, for a benchmark."""
    import numba
    import pyproj

    from auxcore._engines.compiled.kernel import processor_features

    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    simd = next((s for s in ("avx512f", "avx2", "neon") if f"+{s}" in processor_features()), None)
    return (
        f"{model[1] if model else platform.processor()} ({simd or 'no SIMD'}); "
        f"Python {platform.python_version()}, NumPy {np.__version__}, Numba {numba.__version__}, "
        f"pyproj {pyproj.__version__} (PROJ {pyproj.proj_version_str})"
    )


def figure(width, height):
    """Return a figure of so many inches."""
    return Figure(figsize=(width, height), layout=size("constrained", None))


def base_map(projection, ax, *, labels=True, step=None, **region):
    """Draw the sea, the land with its coast, and a graticule, inside a neat line."""
    world = Map(projection, ax, **region)
    world.outline(facecolor=SEA)
    world.land()
    world.coastlines(color=COAST, linewidth=0.4)
    world.graticule(step, labels=labels, color="0.45", linewidth=0.3, alpha=0.7)
    world.outline(zorder=2.8)
    return world


def over_data(world):
    """Stipple the land and darken the coast, so that both show on a field without tinting it."""
    world.land(facecolor="none", edgecolor="#00000090", linewidth=0, hatch="....", zorder=1.2)
    world.coastlines(color="0.15", linewidth=0.6)


def example_map(name, ax, *, labels=True):
    """Draw an example's region."""
    *_, definition, lon, lat = (EXAMPLES | FURTHER_EXAMPLES)[name]
    return base_map(from_proj(definition), ax, labels=labels, lon=lon, lat=lat)


def mark_parallels(world):
    """Mark the standard parallels, if the projection names any."""
    p = world.projection
    lats = {getattr(p, name, None) for name in ("lat_1", "lat_2", "lat_ts")} - {None}
    if domain_of(p).repeats:  # a cylinder cuts the globe on both sides of the equator
        lats = {side * lat for lat in lats or {0} for side in (-1, 1)}
    if lats and not isinstance(p, WebMercator):  # which is true to scale nowhere
        names = [f"{abs(lat):g}°{'NS'[lat < 0]}" if lat else "the equator" for lat in sorted(lats)]
        label = f"standard parallel{'s' * (len(lats) > 1)}: {' and '.join(names)}"
        points = [(lon, lat) for lat in lats for lon in (-180, -60, 60, 180, np.nan)]
        world.line(*np.transpose(points), color=MARK, linewidth=1.1, dashes=(5, 2), label=label)


def mark_zone(world):
    """Mark the edges of the UTM zone round the central meridian."""
    middle = world.projection.lon_0
    lon, lat = middle + np.array([-3, 3, 3, -3, -3]), [-80, -80, 84, 84, -80]
    label = f"edges of UTM zone {(middle + 183) / 6:.0f}"
    world.line(lon, lat, color=MARK, linewidth=1.1, label=label)


def indicatrices(world):
    """Draw Tissot's indicatrices amid the graticule's cells, where they touch no label or edge."""
    region, ax = world._region, world.ax
    lon, lat = (ticks(span, None) for span in (region.lon, region.lat))
    lon, lat = (np.append(a, 2 * a[-1] - a[-2]) - (a[1] - a[0]) / 2 for a in (lon, lat))
    lon, lat = np.meshgrid(lon[lon < lon[0] + 360], lat[abs(lat) < 90])
    roomy = (abs(lat) < 70) | (np.arange(lon.shape[1]) % 3 == 2)  # meridians crowd near a pole
    ellipses = world.tissot(lon[roomy], lat[roomy])
    if ax.texts:
        ax.figure.draw_without_rendering()
    labels = [text.get_window_extent().padded(2) for text in ax.texts]
    ellipses.set_verts(
        [
            path.vertices
            for path in ellipses.get_paths()
            if world._outline.contains_points(path.vertices).all()
            and not any(map(path.transformed(ax.transData).intersects_bbox, labels))
        ]
    )


def distortion_map(name, ax, *, labels=True):
    """Draw an example with its indicatrices, and the lines that define it."""
    world = example_map(name, ax, labels=labels)
    mark_zone(world) if name == "tmerc" else mark_parallels(world)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.03 * labels), fontsize="small")
    indicatrices(world)


def save(fig, name):
    """Write a picture in 256 colours, which is a third of the size."""
    OPTIONS.output.mkdir(parents=True, exist_ok=True)
    path, drawn = OPTIONS.output / f"{name}.png", io.BytesIO()
    fig.savefig(drawn, dpi=size(120, 30), bbox_inches=size("tight", None))
    Image.open(drawn).convert("RGB").quantize(
        method=Image.Quantize.MAXCOVERAGE, kmeans=size(1, 0)
    ).save(path, optimize=True)
    print(f"wrote {path}")
