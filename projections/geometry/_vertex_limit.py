"""The limit on new vertices, which stops a tolerance that is far too fine from using all memory."""

MAX_NEW_VERTICES = 30_000_000
"""They take about 3 GB on their way. The 1:110m countries, to one millimetre, need a tenth."""
_MAX_NEW_PER_VERTEX = 4
"""Data that is large already may grow by so many times its size, if that is more."""


class VertexLimitError(ValueError):
    """A call would add more vertices than the limit."""


def check_new_vertices(count: float, given_count: int, remedy: str) -> None:
    """Refuse to add so many vertices to geometries that have `given_count`, if it is too many."""
    limit = max(MAX_NEW_VERTICES, _MAX_NEW_PER_VERTEX * given_count)
    if not count <= limit:
        about = float(f"{count:.2g}")
        raise VertexLimitError(
            f"this would take about {about:,.0f} new vertices, and the limit for one call is "
            f"{limit:,}; {remedy}"
        )
