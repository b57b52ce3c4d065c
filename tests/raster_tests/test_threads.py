"""What one thread finds is kept, whichever thread finishes last."""

import numpy as np
import pytest

from projections.raster import Grid, _targets, reproject, sample

SOURCE = Grid.from_bounds(4326, (0, 0, 10, 10), shape=(10, 10))


@pytest.fixture
def first_task_finishes_last(monkeypatch):
    """Run every other task while the first is still asking whether it meets the source."""
    waiting, any_inside = [], _targets.any_inside

    def run(task, pieces, thread_count):
        waiting.extend((task, piece) for piece in pieces[1:])
        task(pieces[0])
        assert not waiting

    def any_inside_slowly(*arguments):
        others = waiting.copy()
        waiting.clear()
        for task, piece in others:
            task(piece)
        return any_inside(*arguments)

    monkeypatch.setattr(_targets, "run_on_threads", run)
    monkeypatch.setattr(_targets, "any_inside", any_inside_slowly)
    monkeypatch.setattr(_targets, "is_outside", lambda source, tile: False)


@pytest.mark.usefixtures("first_task_finishes_last")
@pytest.mark.filterwarnings("error")
class TestNoWarningThatTheDataMisses:
    @pytest.mark.parametrize("method", ["nearest", "average"])
    def test_on_a_grid(self, method):
        target = Grid.from_bounds(4326, (-90, 0, 10, 10), shape=(10, 1000))
        result = reproject(np.ones((10, 10)), target, source=SOURCE, method=method)
        assert result[5, -5] == pytest.approx(1)

    def test_at_points(self):
        lon = np.append(np.full(2**16, -50.0), 5.0)
        result = sample(np.ones((10, 10)), lon, np.full_like(lon, 5.0), source=SOURCE)
        assert result[-1] == 1
