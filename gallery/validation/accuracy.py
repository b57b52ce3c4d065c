"""Measure every error of docs/accuracy.md, and print the tables as Markdown.

The exact values come from the tests' oracles, so this needs a clone and the extra `dev`.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))  # for `gallery` and `tests`

from gallery.reports import ROOT, read_report_options, write_section
from gallery.validation import latitude_errors, line_errors, projection_errors

PAGE = ROOT / "docs" / "accuracy.md"
SECTIONS = {
    "projections": projection_errors.every_projection,
    "hard-cases": projection_errors.hard_cases,
    "lines": line_errors.lines,
    "distances": line_errors.distances_beside_pyproj,
    "areas": line_errors.areas,
    "latitudes": latitude_errors.conversions,
}


def main():
    """Run the chosen sections. With --write, put their tables in the page."""
    settings, names, write = read_report_options(__doc__, SECTIONS)
    for name in names:
        markdown = SECTIONS[name](settings)
        print(f"## {name}\n\n{markdown}\n", flush=True)
        if write:
            write_section(PAGE, name, markdown)


if __name__ == "__main__":
    main()
