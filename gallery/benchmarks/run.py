"""Measure every timing of docs/speed.md, and print the tables as Markdown.

Each section is a module in this folder with a function `measure(settings)`, which returns
Markdown. To add one, list it in SECTIONS and give the page its pair of comments. A section runs on
one thread, unless it asks for more. One that needs --grids returns None without it, and its tables
in the page are then kept.
"""

import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # so that `gallery` can be imported

from gallery.benchmarks import (
    call_sizes,
    command,
    compat,
    construction,
    contours,
    factors,
    forward_inverse,
    geometries,
    heights,
    latitudes,
    lines,
    machine,
    memory,
    mgrs_references,
    rasters,
    startup,
    threads,
    timer,
    transformers,
)
from gallery.reports import ROOT, read_report_options, read_section, write_section

PAGE = ROOT / "docs" / "speed.md"
SECTIONS = {
    "projections": forward_inverse.measure,
    "call-sizes": call_sizes.measure,
    "compat": compat.measure,
    "threads": threads.measure,
    "transformers": transformers.measure,
    "heights": heights.measure,
    "lines": lines.measure,
    "factors": factors.measure,
    "latitudes": latitudes.measure,
    "mgrs": mgrs_references.measure,
    "geometries": geometries.measure,
    "rasters": rasters.measure,
    "contours": contours.measure,
    "command": command.measure,
    "construction": construction.measure,
    "startup": startup.measure,
    "memory": memory.measure,
}


def main():
    """Run the chosen sections. With --write, put their tables in the page and redraw its chart."""
    settings, names, write = read_report_options(__doc__, SECTIONS, takes_grids=True)
    description = machine.describe()
    if write and set(names) != set(SECTIONS) and read_section(PAGE, "machine") != description:
        sys.exit("the page's tables come from another machine or other versions: write them all")
    print(description, flush=True)

    results = {"machine": description}
    for name in names:
        with timer.limited_threads(1):
            markdown = SECTIONS[name](settings)
        if markdown is None:
            print(f"\n## {name}\n\nSkipped: it needs --grids FOLDER.", flush=True)
            continue
        results[name] = markdown
        print(f"\n## {name}\n\n{markdown}", flush=True)

    if write:
        for name, markdown in results.items():
            write_section(PAGE, name, markdown)
        chart = [ROOT / "gallery" / "speed_chart.py", "--output", ROOT / "docs" / "pictures"]
        subprocess.run([sys.executable, *chart], check=True)


if __name__ == "__main__":
    main()
