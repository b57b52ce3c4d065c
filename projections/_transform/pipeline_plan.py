"""The plan of a transformer that runs one PROJ pipeline."""

from projections._definitions.ellipsoids import FLATTENINGS
from projections._definitions.proj_strings import UnknownParameterError, quote_parameter
from projections._transform.compiler import CoordinateKind, Dates, PipelineCompiler
from projections._transform.grid_search import GridLists, GridSearch
from projections._transform.operation import Operation
from projections._transform.pipeline_text import parse_pipeline, reversed_steps, steps_that_run
from projections._transform.plan import Plan, RouteFactory, Variant, build_steps
from projections._transform.step_readers import compile_steps
from projections._transform.steps.route import Route

_HARMLESS_IF_UNUSED = ("ellps", "a", "R", "k", *FLATTENINGS)


class PipelinePlan(Plan):
    """A pipeline, compiled in both directions."""

    def __init__(self, pipeline: str) -> None:
        super().__init__(GridLists(GridSearch((), is_pipeline=True)))
        self._pipeline, self._steps = pipeline, parse_pipeline(pipeline)
        self._compilers: dict[bool, PipelineCompiler] = {}
        self._kinds: dict[bool, tuple[CoordinateKind, CoordinateKind]] = {}
        for inverse in False, True:
            steps = steps_that_run(self._steps, inverse)
            compiler = self._compilers[inverse] = compile_steps(steps, self._grid_lists, Dates.NONE)
            # What the steps take is what they would give if they ran backwards.
            backwards = compile_steps(reversed_steps(steps), self._grid_lists, Dates.NONE)
            self._kinds[inverse] = backwards.output_kind(), compiler.output_kind()
            self.warnings += compiler.warnings
        self._refuse_unused_global_parameters()
        self._note_files()

    def _refuse_unused_global_parameters(self) -> None:
        """Refuse a parameter for all steps that is of use to none, since it is likely misspelt."""
        read = {name for compiler in self._compilers.values() for name in compiler.parameters_read}
        for name, value in self._steps[0].global_parameters:
            if name not in read and name not in _HARMLESS_IF_UNUSED:
                quote = quote_parameter(name, value)
                raise UnknownParameterError(f"{quote} is not a parameter of any of the steps", name)

    def coordinate_kinds(self, inverse: bool) -> tuple[CoordinateKind, CoordinateKind]:
        return self._kinds[inverse]

    def operations(self) -> tuple[Operation, ...]:
        return (Operation("pipeline", None, None, self._pipeline),)

    def check_call(self, variant: Variant) -> list[Warning]:
        if self._compilers[variant.inverse].needs_epoch and variant.epoch_range is None:
            raise ValueError("this pipeline moves points with time: give their date as epoch=")
        return []

    def _route(self, variant: Variant) -> tuple[RouteFactory, None]:
        compiler = self._compilers[variant.inverse]
        if variant.epoch_range is not None:
            steps = steps_that_run(self._steps, variant.inverse)
            compiler = compile_steps(steps, self._grid_lists, Dates.PER_POINT)
        return lambda xp: Route(build_steps(compiler.factories, xp)), None
