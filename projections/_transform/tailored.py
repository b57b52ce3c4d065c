"""A transformer with the further options that another library's interface needs."""

import dataclasses
from collections.abc import Mapping
from typing import ClassVar

from projections._transform.database import Selection
from projections._transform.systems_plan import TransformerOptions
from projections._transform.transformer import Transformer
from projections._warnings import Advice, reworded


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TailoredTransformer(Transformer):
    """A `Transformer` that may be limited to some operations, and words its advice differently."""

    selection: Selection = dataclasses.field(default_factory=Selection)
    over: bool = False
    """Whether the projections at both ends leave longitudes unwrapped."""

    wording: ClassVar[Mapping[Advice, str]] = {}
    """What its warnings say in place of the advice that names `Transformer`'s own options."""

    def _completed(self, options: TransformerOptions) -> TransformerOptions:
        return options._replace(selection=self.selection, over=self.over)

    def _worded(self, warning: Warning) -> Warning:
        return reworded(warning, self.wording)
