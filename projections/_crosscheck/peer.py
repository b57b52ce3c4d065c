"""PROJ as the other side of a cross-check, taking and giving coordinates as auxproj does."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import require
from projections._crosscheck.report import Columns
from projections._definitions.axis_conventions import AxisConvention


class Peer(NamedTuple):
    """A `pyproj.Transformer`, with the axis conventions of its two ends."""

    transformer: Any
    source_axes: AxisConvention = AxisConvention()
    target_axes: AxisConvention = AxisConvention()
    epoch: float | None = None

    @staticmethod
    def between(source: Any, target: Any, epoch: float | None = None, **options: Any) -> "Peer":
        """Return PROJ's transformer from one `pyproj.CRS` to another, with pyproj's options."""
        return Peer(
            require("pyproj.transformer").Transformer.from_crs(source, target, **options),
            AxisConvention.of(source, always_xy=False),
            AxisConvention.of(target, always_xy=False),
            epoch,
        )

    def transform(self, points: Columns, inverse: bool) -> Columns:
        """Return PROJ's results for two or three columns. It gives infinity where it fails."""
        input_axes, output_axes = self.source_axes, self.target_axes
        if inverse:
            input_axes, output_axes = output_axes, input_axes
        heights = points[2] if len(points) == 3 else np.zeros_like(points[0])
        with np.errstate(invalid="ignore"):
            columns = [*input_axes.from_ours(points[0], points[1]), heights]
        if self.epoch is not None:
            columns.append(np.full_like(heights, self.epoch))
        # pyproj takes an array of one for a scalar, so the last point is given twice.
        columns = [np.append(column, column[-1:]) for column in columns]
        results = self.transformer.transform(
            *columns, direction="INVERSE" if inverse else "FORWARD"
        )
        first, second, third = (column[:-1] for column in results[:3])
        return (*output_axes.to_ours(first, second), third)[: len(points)]

    def operation_at(self, point: Columns, inverse: bool) -> str:
        """Return PROJ's description of the coordinate operation that it takes for one point."""
        if not self.transformer.definition.startswith("unavailable"):  # it has only one
            return str(self.transformer.description)
        self.transform(point, inverse)
        return str(self.transformer.get_last_used_operation().description)


def _link(file: str, folder: str) -> None:
    link = Path(folder, os.path.basename(file))
    if link.exists():
        return
    try:
        link.symlink_to(file)
    except OSError:  # Windows lets only some users make links
        shutil.copyfile(file, link)


@contextlib.contextmanager
def proj_with_grids(grids: Sequence[str]) -> Iterator[Callable[..., Any]]:
    """Yield ``call(function, *arguments)``, which runs a function where PROJ finds these grids too.

    pyproj has a PROJ context for each thread, which keeps the search path that it was last given.
    The calls run in a thread of their own, so the rest of the program keeps its usual grids.
    """
    if not grids:
        yield lambda function, *arguments: function(*arguments)
        return
    datadir = require("pyproj").datadir
    usual_path = datadir.get_data_dir()
    with tempfile.TemporaryDirectory() as links, ThreadPoolExecutor(1) as thread:

        def call(function: Callable[..., Any], *arguments: Any) -> Any:
            return thread.submit(function, *arguments).result()

        for file in filter(os.path.isfile, grids):
            _link(file, links)
        folders = [usual_path, links, *filter(os.path.isdir, grids)]
        try:
            call(datadir.set_data_dir, os.pathsep.join(folders))
        finally:
            datadir.set_data_dir(usual_path)
        yield call
