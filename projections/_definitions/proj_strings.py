"""Splitting a PROJ string into its parameters, and telling it from other kinds of definition.

Each regular expression here matches in a time proportional to the length of the text.
"""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from projections._definitions.angles import parse_number
from projections._definitions.declarations import contradiction_warning
from projections._definitions.quoting import shortened

ValueT = TypeVar("ValueT")

# Spaces may surround "=" and ",", and a plus sign before a letter starts a new parameter.
_GAP = r"(?: \s*+ (?! \+[A-Za-z] ) )?"
_PARAMETER = re.compile(
    rf"""(?= [^\s;] ) (?P<name> [^\s;=]*+ )
    (?: \s*+ = {_GAP} (?: "(?P<quoted> [^"]*+ )"
                        | (?P<bare> [^\s;,]*+ (?: \s*+ , {_GAP} [^\s;,]*+ )*+ ) ) )?""",
    re.VERBOSE,
)
GEOGRAPHIC_METHODS = ("longlat", "latlong", "lonlat", "latlon")
"""The values of `+proj=` that mean plain longitudes and latitudes."""
DATUM_PARAMETERS = ("datum", "towgs84", "nadgrids")
"""The parameters that name a datum or give its shift to WGS 84."""


def is_wkt(text: str) -> bool:
    """Tell whether text starts as the WKT of a CRS does, with PROJCS[ or the like."""
    # No digit may follow the bracket, since "Mars (2015)" is only a name.
    return bool(re.match(r"\s*+[A-Za-z_]{4,20}(?<=[Ss])\s*+[\[(](?!\d)", text))


def tidy_definition(text: str) -> str:
    """Remove the padding, odd spaces and odd quotes that files and editors add to a definition."""
    text = text.replace("\N{NO-BREAK SPACE}", " ").strip(" \t\r\n\0\x1a\ufeff")
    # Attributes may hold WKT in single quotes, or with its quotes still escaped.
    quote = re.match(r"""\w++\s*+[\[(]\s*+('|\\")""", text)
    return text.replace(quote[1], '"') if quote else text


def is_proj_string(text: str) -> bool:
    """Tell whether text is a PROJ string with `+proj=`, and not a code, WKT or PROJJSON."""
    # WKT and PROJJSON may have a PROJ string inside them.
    if re.match(r"\s*+(?:\w++\s*+[\[(]|\{)", text):
        return False
    return any(name == "proj" and value for name, value in split_parameters(text))


def split_parameters(string: str) -> Iterator[tuple[str, str | None]]:
    """Yield the name and the value of each parameter in a PROJ string. A flag's value is None."""
    in_title = False
    for match in _PARAMETER.finditer(string):
        name, bare = match["name"], match["bare"]
        value = match["quoted"] if bare is None else "".join(bare.split())
        if in_title and value is None and not name.startswith("+"):
            continue  # a title may have spaces, and runs on to the next parameter
        name = name.removeprefix("+")
        in_title = name == "title"
        if name or value is not None:
            yield name, value


def parameters_by_name(string: str) -> dict[str, str | None]:
    """Return the parameters of a PROJ string. If one is repeated the first counts, as in PROJ."""
    return dict(reversed(list(split_parameters(string))))


def _are_same_value(one: str | None, other: str | None) -> bool:
    """Tell whether two values are the same text, or two spellings of the same number."""
    if one == other:
        return True
    try:
        return parse_number(one or "") == parse_number(other or "")
    except ValueError:
        return False


def quote_parameter(name: str, value: str | None) -> str:
    """Return a parameter in PROJ's syntax, shortened for use in a message."""
    return shortened(f"+{name}" if value is None else f"+{name}={value}")


class UnknownParameterError(ValueError):
    """A PROJ string has a parameter that is misspelt, or that auxproj does not support."""

    def __init__(self, message: str, parameter: str = "") -> None:
        super().__init__(message)
        self.parameter = parameter


class ProjParameters:
    """The parameters of a PROJ string, with a record of which have been read.

    The methods `text`, `value`, `number` and `flag` each read one parameter, and remove it from
    `unread`. At the end, `refuse_unread` raises an error for any parameter that is still there.
    """

    def __init__(self, pairs: Iterator[tuple[str, str | None]], warnings: list[Warning]) -> None:
        self.given: dict[str, str | None] = {}
        """All the parameters. `+k` is stored as `k_0`, which is its synonym."""
        self.warnings = warnings
        """The list to which warnings about the string are appended."""
        self._spellings: dict[str, str] = {}
        for name, value in pairs:
            self._add(name, value, spelling=name)
        if "k" in self.given:
            self._add("k_0", self.given.pop("k"), spelling="k")
        self.unread = dict(self.given)
        """The parameters that have not been read yet."""

    def _add(self, name: str, value: str | None, spelling: str) -> None:
        """Store a parameter. If it is repeated the first value counts, as in PROJ."""
        if name not in self.given:
            self.given[name] = value
            self._spellings[name] = spelling
        elif not _are_same_value(self.given[name], value):
            ignored = quote_parameter(spelling, value)
            self.warnings.append(contradiction_warning(ignored, self.quote(name)))

    def quote(self, name: str) -> str:
        """Return a parameter as the string wrote it, for use in a message."""
        return quote_parameter(self._spellings.get(name, name), self.given[name])

    def text(self, name: str) -> str | None:
        """Read a parameter's value as text. Return None if the parameter is absent."""
        if name not in self.unread:
            return None
        value = self.unread.pop(name)
        if not value:
            raise ValueError(f"+{name} needs a value, as in +{name}=…")
        return value

    def value(self, name: str, parse: Callable[[str], ValueT]) -> ValueT | None:
        """Read a parameter's value with a parser. Return None if the parameter is absent."""
        text = self.text(name)
        if text is None:
            return None
        try:
            return parse(text)
        except ValueError as error:
            raise ValueError(f"{self.quote(name)}: {error}") from None

    def number(self, name: str) -> float | None:
        """Read a parameter's value as a number. Return None if the parameter is absent."""
        return self.value(name, parse_number)

    def flag(self, name: str) -> bool:
        """Read a parameter that needs no value, such as `+south`. Tell whether it is present."""
        if name not in self.unread:
            return False
        value = self.unread.pop(name)
        if value is not None and value.lower() not in ("t", "true"):
            raise ValueError(
                f"{self.quote(name)}: this flag takes no value; write +{name} or leave it out"
            )
        return True

    def refuse_unread(self, method: str) -> None:
        """Raise `ValueError` if any parameter has not been read."""
        if self.unread:
            name = next(iter(self.unread))
            message = f"{self.quote(name)} is not a supported parameter of +proj={method}"
            raise UnknownParameterError(message, name)
