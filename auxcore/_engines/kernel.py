"""Formulas, and the kernels that engines make of them to run on points and arrays."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._engines.namespace import Real
from auxcore._engines.scalars import Scalars
from auxcore._forks import cached_property

Columns = Sequence[NDArray[Any]]
"""One flat array for each input, or for each output, of a formula."""
PointFunction = Callable[[tuple[Real, ...]], tuple[Real, ...]]
"""A function from the inputs of one point to its outputs."""
Build = Callable[[Scalars], Any]
"""A function that computes a formula's constants, as nested tuples, in the namespace given."""


class Formula(NamedTuple):
    """A pointwise `function(xp, constants, *inputs)`, and how many inputs and outputs it has.

    The function returns a tuple, even if it has only one output.
    """

    function: Callable[..., tuple[Real, ...]]
    inputs: int
    outputs: int
    is_register_bound: bool = False
    """Whether its inner loop holds so many values that it runs faster on fewer points at a time."""


class Kernel(ABC):
    """A formula with its constants, ready to run on one engine."""

    dtype: ClassVar[type] = np.float64
    block_size: ClassVar[int]
    """How many points to take at a time."""
    releases_gil: ClassVar[bool] = False

    def __init__(self, formula: Formula, build: Build) -> None:
        self.formula = formula

    @abstractmethod
    def block(self, inputs: Columns, outputs: Columns) -> None:
        """Compute the outputs for a block of points.

        All arrays are flat, contiguous and of `dtype`. An output may be one of the inputs.
        """

    @abstractmethod
    def _make_point(self) -> PointFunction:
        """Return the function for `point`. This is called once, when it is first needed."""

    @cached_property
    def loop(self) -> Callable[[tuple[NDArray[Any], ...]], Any]:
        """A function like `block` with less overhead, which takes one tuple of all the arrays.

        The tuple holds the inputs and then the outputs.
        """
        return self._make_loop()

    def _make_loop(self) -> Callable[[tuple[NDArray[Any], ...]], Any]:
        """Return the function for `loop`. This is called once, when it is first needed."""
        count = self.formula.inputs
        return lambda columns: self.block(columns[:count], columns[count:])

    @cached_property
    def point(self) -> PointFunction:
        """The function that takes one point, and gives the same bits as `block`."""
        return self._make_point()
