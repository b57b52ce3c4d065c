"""The record that Numba has failed, after which the default engine is NumPy."""

from auxcore._checks import warn

_failed = False


def numba_has_failed() -> bool:
    """Tell whether `give_up_numba` has been called."""
    return _failed


def give_up_numba(error: Exception) -> None:
    """Record a failure, and warn if it is the first. The caller holds `SETUP_LOCK`."""
    global _failed
    if not _failed:
        _failed = True
        message = "Numba is installed but cannot be used, so the slower NumPy engine runs"
        warn(f"{message}: {error}", RuntimeWarning)
