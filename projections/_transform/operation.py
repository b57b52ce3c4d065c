"""What a transformer tells of each way from its source to its target."""

import dataclasses
from typing import Any

from auxcore._runtime import stored_form
from projections._transform.areas import Bounds


@dataclasses.dataclass(frozen=True)
class Operation:
    """One way from a `Transformer`'s source to its target.

    >>> from projections import Transformer
    >>> best = Transformer(4326, 27700).operations[0]
    >>> best.name, best.accuracy, best.area
    ('Inverse of OSGB36 to WGS 84 (6) + British National Grid', 2.0, (-8.82, 49.79, 1.92, 60.94))
    """

    name: str
    """As PROJ names it."""
    accuracy: float | None
    """In metres, as its authority states it; None if unknown, as for a ballpark guess."""
    area: Bounds | None
    """Where it may be used: west, south, east and north, in degrees."""
    pipeline: str
    """All its steps, for `Transformer.from_pipeline` or PROJ, with x or the longitude first.

    A projection that has no PROJ string appears under the name of its class, which neither runs.
    """
    lacks: str | None = None
    """Why it cannot run, if it is among `Transformer.missing`."""

    def __reduce__(self) -> tuple[Any, ...]:
        return stored_form(self)
