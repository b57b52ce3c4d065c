"""The one timer of all benchmarks, and how its results are written."""

import contextlib
import os
import time

import numpy as np


def best_times(*functions, rounds=5, calls=1):
    """Return an array of the shortest time of a call to each function, in seconds.

    The functions take turns, so that all of them meet the same load on a shared machine, and each
    is called equally often. A turn has `calls` calls, for functions too brief to time singly.
    Taking the best round leaves out a first one that had to compile or import something.
    """
    best = np.full(len(functions), np.inf)
    for _ in range(rounds):
        for k, function in enumerate(functions):
            start = time.perf_counter()
            for _ in range(calls):
                function()
            best[k] = min(best[k], (time.perf_counter() - start) / calls)
    return best


@contextlib.contextmanager
def limited_threads(count):
    """Limit auxproj to a number of threads. With None it may use all."""
    before = os.environ.pop("AUXPROJ_THREADS", None)
    if count is not None:
        os.environ["AUXPROJ_THREADS"] = str(count)
    try:
        yield
    finally:
        os.environ.pop("AUXPROJ_THREADS", None)
        if before is not None:
            os.environ["AUXPROJ_THREADS"] = before


def require_agreement(job, gaps, tolerance):
    """Stop unless our results are the peer's: the time of a wrong result means nothing."""
    largest = np.max(np.abs(gaps))
    if np.isnan(largest) or largest > tolerance:
        raise SystemExit(f"{job} differs from its peer by {largest}, which is over {tolerance}")


def geometric_mean(ratios):
    """Return the mean that suits ratios."""
    return float(np.exp(np.mean(np.log(ratios))))


def rounded(value):
    """Write a time or a ratio as a whole number, or with two digits if it is below ten."""
    if value >= 9.95:
        return f"{value:.0f}"
    return f"{value:#.2g}"


def span(values):
    """Write the least and the greatest of some values."""
    least, greatest = rounded(np.min(values)), rounded(np.max(values))
    if least == greatest:
        return least
    return f"{least}–{greatest}"
