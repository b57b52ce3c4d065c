"""The command, beside cs2cs on lines of numbers and beside pandas with pyproj on CSV."""

import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from gallery.benchmarks.processes import run
from gallery.benchmarks.timer import best_times, require_agreement, rounded
from gallery.examples import Region
from gallery.reports import table

UTM = ["+proj=utm", "+zone=33", "+datum=WGS84"]
AUXPROJ = [sys.executable, "-m", "projections"]
FORWARD = [*AUXPROJ, "forward", *UTM, "--decimals", "3"]
TRANSFORM = [*AUXPROJ, "transform", "EPSG:4326", "EPSG:32633", "--decimals", "3"]
CS2CS = ["cs2cs", "-f", "%.3f", "+proj=longlat", "+datum=WGS84", "+to", *UTM]
PANDAS_SCRIPT = """
import sys, pandas, pyproj
table = pandas.read_csv(sys.argv[1])
transformer = pyproj.Transformer.from_crs(4326, 32633, always_xy=True)
x, y = transformer.transform(table["lon"].to_numpy(), table["lat"].to_numpy())
table["x"], table["y"] = x.round(3), y.round(3)
table.to_csv(sys.stdout, index=False)
"""
PANDAS = [sys.executable, "-c", PANDAS_SCRIPT]


def write_inputs(folder, count):
    """Write the same points as lines of two numbers and as CSV, and return the two paths."""
    lines_path, csv_path = Path(folder, "points.txt"), Path(folder, "points.csv")
    points = np.column_stack(Region((12, 18), (40, 70)).random_points(count)).tolist()
    with lines_path.open("w") as lines, csv_path.open("w") as csv:
        csv.write("id,name,lon,lat\n")
        for k, (lon, lat) in enumerate(points):
            lines.write(f"{lon:.7f} {lat:.7f}\n")
            csv.write(f"{k},site {k % 1000},{lon:.7f},{lat:.7f}\n")
    return lines_path, csv_path


def compare(path, peer, read_results, settings):
    """Return the peer's seconds on a file, and how many times as fast our two commands are."""
    runs, outputs = [], []
    for k, command in enumerate([peer, FORWARD, TRANSFORM]):
        outputs.append(path.with_name(f"output{k}"))
        runs.append(partial(run, [*command, path], outputs[k]))
    their_time, *our_times = best_times(*runs, rounds=settings.choose(3, quick=1))
    expected, *results = map(read_results, outputs)
    # The two sides may round the last decimal differently.
    require_agreement(f"the command on {path.name}", np.subtract(results, expected), 0.0011)
    return [rounded(their_time), *(rounded(their_time / time) for time in our_times)]


def measure(settings):
    """Return a row for each kind of input."""
    count = settings.choose(10**6, quick=100)
    read_csv = partial(np.loadtxt, delimiter=",", skiprows=1, usecols=(4, 5))
    read_lines = partial(np.loadtxt, usecols=(0, 1))
    with tempfile.TemporaryDirectory() as folder:
        lines, csv = write_inputs(folder, count)
        rows = [["CSV", "pandas with pyproj", *compare(csv, PANDAS, read_csv, settings)]]
        if shutil.which("cs2cs"):
            rows.append(["Lines", "`cs2cs`", *compare(lines, CS2CS, read_lines, settings)])
        else:
            print("Lines are not timed without cs2cs. Debian has it in proj-bin.", file=sys.stderr)
    headings = [f"{count:,} rows", "Peer", "Peer, s", "`forward`, ×", "`transform`, ×"]
    return table(headings, rows, text_columns=(0, 1))
