"""Redraw every picture of the manual. Options such as --output and --grids are passed on."""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
SCRIPTS = (
    "tour",
    "maps",
    "sheet",
    "grids",
    "data_grids",
    "polar_winds",
    "regional_model",
    "shift",
    "lines",
    "latitudes",
    "series",
    "poles",
    "transverse",
    "differences",
    "speed_chart",
    "geoid",  # last, since it stops if its grid is missing
)

if __name__ == "__main__":
    for script in SCRIPTS:
        options = ["--output", HERE.parent / "docs" / "pictures", *sys.argv[1:]]
        subprocess.run([sys.executable, HERE / f"{script}.py", *options], check=True)
