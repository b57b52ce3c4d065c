"""Noticing a spreadsheet's last row of totals, whose numbers are not a point."""

import re

import numpy as np

from projections._cli.point_file import RowBatch

_LABEL = re.compile(r'[\s",;|]*((?:grand )?totals?|sum|mean|average):?"?\s*[,;|\t]', re.IGNORECASE)


def totals_warning(batch: RowBatch) -> str | None:
    """Return a warning if a batch's last point has a label such as "Total"."""
    points = np.flatnonzero(~np.isnan(batch.values[0]))
    if len(points) == 0:
        return None
    last = int(points[-1])
    match = _LABEL.match(batch.prefixes[last][:100])
    if not match:
        return None
    return (
        f"line {batch.line_numbers[last]}: the row {match[1]!r} is read as a point. If it sums up "
        "the others, delete it"
    )
