"""Draw two tables of docs/speed.md, which benchmarks/run.py measures."""

from drawing import HERE, figure, save
from reports import read_section, read_table

PAGE = HERE.parent / "docs" / "speed.md"
MARKERS = {"NumPy": "s", "Numba": "o"}


def draw_projections(ax, rows):
    """Draw each projection's ratios on a line of its own, forward filled and inverse hollow."""
    titles = [row["Projection"] for row in rows]
    for (engine, marker), colour in zip(MARKERS.items(), ("C0", "C1"), strict=True):
        pairs = [row[f"{engine}, ×"].split(", ") for row in rows]
        style = {"marker": marker, "markersize": 5, "linestyle": "none", "color": colour}
        ax.semilogx([float(forward) for forward, _ in pairs], titles, **style)
        ax.semilogx([float(inverse) for _, inverse in pairs], titles, fillstyle="none", **style)
    ax.axvline(1, color="0.4", linewidth=0.8)
    ax.invert_yaxis()
    ax.set(xlabel="times as fast as pyproj.Proj", xticks=[1, 2, 5, 10, 20, 50, 100])
    ax.set_title("A million points: forward filled, inverse hollow")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.grid(color="0.92")


def draw_call_sizes(ax, rows):
    """Draw the mean ratio against the number of points."""
    counts = [int(row["Points"].replace(",", "")) for row in rows]
    for engine, marker in MARKERS.items():
        ratios = [float(row[f"{engine} beside `Proj`, ×"]) for row in rows]
        ax.loglog(counts, ratios, marker=marker, markersize=5, label=engine)
    ax.axhline(1, color="0.4", linewidth=0.8)
    ax.set(xlabel="points in a call", ylabel="times as fast as pyproj.Proj")
    ax.set_title("Geometric mean of the five main projections")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.grid(color="0.92")
    ax.legend(loc="lower right")


fig = figure(11, 8)
left, right = fig.subplots(1, 2, width_ratios=[5, 4])
draw_projections(left, read_table(read_section(PAGE, "projections")))
draw_call_sizes(right, read_table(read_section(PAGE, "call-sizes")))
fig.supxlabel(read_section(PAGE, "machine"), fontsize="small")
save(fig, "speed")
