"""The metadata of xarray and netCDF4 objects, in one common form. No data values are read."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from auxcore._runtime import is_instance_of
from projections._readers.cf.values import Attributes, as_text, read_numbers

_NEUTRAL_PACKING = {"scale_factor": 1, "add_offset": 0}
"""CF's attributes for packed data, each with the value at which it has no effect."""


class VariableMetadata(NamedTuple):
    """The name, dimensions and attributes of one variable."""

    name: Hashable
    dims: tuple[Hashable, ...]
    attributes: Attributes
    encoding: Attributes
    """The attributes that xarray or netCDF4 has already applied to the values."""

    def text(self, name: str) -> str:
        """Return an attribute as text, which is empty if it is missing."""
        value = self.attributes.get(name, self.encoding.get(name))
        return "" if value is None else as_text(value)

    def pending_packing(self) -> list[str]:
        """Return the names of the packing attributes that have not been applied to the values."""
        return [
            name
            for name, neutral in _NEUTRAL_PACKING.items()
            if name in self.attributes and read_numbers(self.attributes, name) != [neutral]
        ]


class DatasetMetadata(NamedTuple):
    """The metadata of the object that the user passed: a dataset, or one of its variables."""

    subject: VariableMetadata
    """The object itself. A dataset appears with its global attributes, and no dimensions."""
    variables: dict[Hashable, VariableMetadata]
    """All the variables that can be reached from the object, by name."""
    is_dataset: bool


def _from_xarray(name: Hashable, variable: Any) -> VariableMetadata:
    return VariableMetadata(name, variable.dims, variable.attrs, variable.encoding)


def _from_netcdf(variable: Any) -> VariableMetadata:
    attributes = dict(variable.__dict__)
    applied = {}
    if variable.scale:  # netCDF4 unpacks the values as it reads them
        for name in _NEUTRAL_PACKING.keys() & attributes:
            applied[name] = attributes.pop(name)
    return VariableMetadata(variable.name, variable.dimensions, attributes, applied)


def _variables_in_group(group: Any) -> dict[Hashable, VariableMetadata]:
    """Return the variables of a netCDF group, and those of its ancestors that it does not hide."""
    inherited = {} if group.parent is None else _variables_in_group(group.parent)
    return inherited | {name: _from_netcdf(variable) for name, variable in group.variables.items()}


def metadata_of(source: Any) -> DatasetMetadata | None:
    """Return the metadata of a dataset or a variable, or None for any other object."""
    dataset_name = "the dataset"
    if is_instance_of(source, "xarray", "DataTree"):
        source = source.to_dataset()
    if is_instance_of(source, "xarray", "Dataset"):
        variables = {
            name: _from_xarray(name, variable) for name, variable in source.variables.items()
        }
        return DatasetMetadata(
            VariableMetadata(dataset_name, (), source.attrs, {}), variables, is_dataset=True
        )
    if is_instance_of(source, "xarray", "DataArray", "Variable"):
        coordinates = source.coords.variables if hasattr(type(source), "coords") else {}
        variables = {name: _from_xarray(name, variable) for name, variable in coordinates.items()}
        subject = _from_xarray(getattr(source, "name", None) or "the variable", source)
        return DatasetMetadata(subject, variables, is_dataset=False)
    if is_instance_of(source, "netCDF4", "Dataset"):
        return DatasetMetadata(
            VariableMetadata(dataset_name, (), source.__dict__, {}),
            _variables_in_group(source),
            is_dataset=True,
        )
    if is_instance_of(source, "netCDF4", "Variable"):
        return DatasetMetadata(
            _from_netcdf(source), _variables_in_group(source.group()), is_dataset=False
        )
    return None
