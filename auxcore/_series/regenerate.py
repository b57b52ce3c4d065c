"""Rewrite table.npy from the exact coefficients: `python -m auxcore._series.regenerate`."""

import numpy as np
from numpy.typing import NDArray

from auxcore._series.algebra import coefficients
from auxcore._series.table import MAX_ORDER, PAIRS, PATH


def triangles() -> NDArray[np.float64]:
    """Return what the file should hold. A Fraction converts to the nearest float."""
    upper = np.triu_indices(MAX_ORDER)
    return np.array(
        [np.array(coefficients(*pair, MAX_ORDER), dtype=np.float64)[upper] for pair in PAIRS]
    )


if __name__ == "__main__":
    np.save(PATH, triangles())
    print(f"wrote {PATH}")
