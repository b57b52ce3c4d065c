"""What xarray and netCDF4 objects say of their variables, in one form. No values are read."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from auxcore._runtime import is_instance_of
from projections._readers.cf.values import Attributes, as_text, numbers

_PACKING = {"scale_factor": 1, "add_offset": 0}


class Variable(NamedTuple):
    """The description of one variable."""

    name: Hashable
    dims: tuple[Hashable, ...]
    attributes: Attributes
    encoding: Attributes
    """The attributes that the library has already acted on."""

    def text(self, name: str) -> str:
        """Return an attribute as text, which is empty if it is missing."""
        value = self.attributes.get(name, self.encoding.get(name))
        return "" if value is None else as_text(value)

    def packing(self) -> list[str]:
        """Return the attributes that have yet to be applied to the values."""
        return [
            name
            for name, neutral in _PACKING.items()
            if name in self.attributes and numbers(self.attributes, name) != [neutral]
        ]


class DatasetMetadata(NamedTuple):
    """A dataset or one of its variables, with all the variables that can be reached from it."""

    own: Variable
    """The variable itself, or one with no dimensions that has the dataset's global attributes."""
    variables: dict[Hashable, Variable]
    is_dataset: bool


def _of_xarray(name: Hashable, variable: Any) -> Variable:
    return Variable(name, variable.dims, variable.attrs, variable.encoding)


def _of_netcdf(variable: Any) -> Variable:
    attributes = dict(variable.__dict__)
    applied = {
        name: attributes.pop(name) for name in _PACKING.keys() & attributes if variable.scale
    }
    return Variable(variable.name, variable.dimensions, attributes, applied)


def _in_group(group: Any) -> dict[Hashable, Variable]:
    """Return the variables of a netCDF group, and those of its ancestors that it does not hide."""
    inherited = {} if group.parent is None else _in_group(group.parent)
    return inherited | {name: _of_netcdf(variable) for name, variable in group.variables.items()}


def metadata_of(source: Any) -> DatasetMetadata | None:
    """Describe a dataset or a variable; None for anything else."""
    whole = "the dataset"
    if is_instance_of(source, "xarray", "DataTree"):
        source = source.to_dataset()
    if is_instance_of(source, "xarray", "Dataset"):
        variables = {name: _of_xarray(name, each) for name, each in source.variables.items()}
        return DatasetMetadata(Variable(whole, (), source.attrs, {}), variables, True)
    if is_instance_of(source, "xarray", "DataArray", "Variable"):
        coordinates = source.coords.variables if hasattr(type(source), "coords") else {}
        variables = {name: _of_xarray(name, each) for name, each in coordinates.items()}
        own = _of_xarray(getattr(source, "name", None) or "the variable", source)
        return DatasetMetadata(own, variables, False)
    if is_instance_of(source, "netCDF4", "Dataset"):
        return DatasetMetadata(Variable(whole, (), source.__dict__, {}), _in_group(source), True)
    if is_instance_of(source, "netCDF4", "Variable"):
        return DatasetMetadata(_of_netcdf(source), _in_group(source.group()), False)
    return None
