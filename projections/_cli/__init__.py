"""The command `auxproj`."""

from projections._cli.commands import main

__all__ = ["main"]
