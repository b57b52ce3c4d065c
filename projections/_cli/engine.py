"""The engine on which the command runs."""

import os


def command_engine() -> str | None:
    """Return the NumPy engine, unless the user has chosen one with AUXPROJ_ENGINE."""
    # Reading text takes longer than NumPy's arithmetic, so a compiler would only add a delay.
    return None if os.environ.get("AUXPROJ_ENGINE") else "numpy"
