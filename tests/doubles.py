"""Results of any engine as doubles."""

import numpy as np


def floats(results):
    with np.errstate(invalid="ignore"):  # mpmath 1.3 makes its NaN by dividing infinities
        return np.array(results, dtype=float)
