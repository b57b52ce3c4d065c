"""Run one transformer in this process, and print as JSON the bytes it needs beyond its arrays.

The section "heights" starts it, with the source, the target, a folder of grids, the engine and a
.npy file of points. It needs Linux: the peak that `resource` gives may be the parent process's.
"""

import gc
import json
import re
import sys
import warnings
from pathlib import Path

import numpy as np

from projections import Transformer
from projections._transform.grids.grid import Subgrid


def peak_bytes():
    """Return the most resident memory that the process has had so far."""
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    return 1024 * int(re.search(r"VmHWM:\s*(\d+) kB", status)[1])


def decoded_bytes():
    """Return the size of the nodes of all the sub-grids that have been read."""
    subgrids = [item for item in gc.get_objects() if type(item) is Subgrid]
    return sum(subgrid.nodes.array.array.nbytes for subgrid in subgrids if subgrid.nodes)


def main(source, target, grids, engine, points_file):
    """Print the peak after a transformer with no grid, the final peak, and the grids' size."""
    Transformer(4979, 4978, engine=engine).forward([0, 1], 0, 0)
    before = peak_bytes()
    points = np.load(points_file)
    transformer = Transformer(f"EPSG:{source}", f"EPSG:{target}", grids=grids, engine=engine)
    results = transformer.forward(*points)
    peak = peak_bytes() - points.nbytes - sum(result.nbytes for result in results)
    print(json.dumps({"before": before, "peak": peak, "grids": decoded_bytes()}))


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        main(*sys.argv[1:])
