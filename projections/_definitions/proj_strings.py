"""The words of a PROJ string. Every pattern here takes time in proportion to its text."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from projections._definitions.angles import parse_number, shortened
from projections._definitions.declarations import contradiction_warning

Value = TypeVar("Value")

# Spaces may surround "=" and ",", and a plus sign starts a new word unless it is a number's.
_GAP = r"(?: \s*+ (?! \+[A-Za-z] ) )?"
_WORD = re.compile(
    rf"""(?= [^\s;] ) (?P<name> [^\s;=]*+ )
    (?: \s*+ = {_GAP} (?: "(?P<quoted> [^"]*+ )"
                        | (?P<bare> [^\s;,]*+ (?: \s*+ , {_GAP} [^\s;,]*+ )*+ ) ) )?""",
    re.VERBOSE,
)
GEOGRAPHIC_METHODS = ("longlat", "latlong", "lonlat", "latlon")
DATUM_PARAMETERS = ("datum", "towgs84", "nadgrids")


def is_wkt(text: str) -> bool:
    """Tell whether text starts as the WKT of a coordinate system does."""
    # "Mars (2015)" is only a name.
    return bool(re.match(r"\s*+[A-Za-z_]{4,20}(?<=[Ss])\s*+[\[(](?!\d)", text))


def tidy_definition(text: str) -> str:
    """Return a definition without what files and editors add to it."""
    text = text.replace("\N{NO-BREAK SPACE}", " ").strip(" \t\r\n\0\x1a\ufeff")
    # Attributes may hold WKT in single quotes, or with its quotes still escaped.
    quote = re.match(r"""\w++\s*+[\[(]\s*+('|\\")""", text)
    return text.replace(quote[1], '"') if quote else text


def is_proj_string(text: str) -> bool:
    """Tell a string that spells out its method from a code, WKT or PROJJSON."""
    return not re.match(r"\s*+(?:\w++\s*+[\[(]|\{)", text) and any(
        name == "proj" and value for name, value in split_parameters(text)
    )


def split_parameters(string: str) -> Iterator[tuple[str, str | None]]:
    """Yield each parameter's name, and its value if it has one."""
    in_title = False
    for word in _WORD.finditer(string):
        name, bare = word["name"], word["bare"]
        value = word["quoted"] if bare is None else "".join(bare.split())
        if in_title and value is None and not name.startswith("+"):
            continue  # a title runs on to the next parameter
        name = name.removeprefix("+")
        in_title = name == "title"
        if name or value is not None:
            yield name, value


def _same(one: str | None, other: str | None) -> bool:
    try:
        return one == other or parse_number(one or "") == parse_number(other or "")
    except ValueError:
        return False


def quote_parameter(name: str, value: str | None) -> str:
    """Return a parameter as a message quotes it."""
    return shortened(f"+{name}" if value is None else f"+{name}={value}")


class ProjParameters:
    """The parameters of a string. Each is taken once, so that any left over can be refused."""

    def __init__(self, pairs: Iterator[tuple[str, str | None]], notes: list[Warning]) -> None:
        self.given: dict[str, str | None] = {}
        self.notes = notes
        self._spellings: dict[str, str] = {}
        for name, value in pairs:
            self._add(name, value)
        self._spellings = {} if "k_0" in self.given else {"k_0": "k"}
        if "k" in self.given:
            self._add("k_0", self.given.pop("k"), "k")
        self.left = dict(self.given)

    def _add(self, name: str, value: str | None, spelling: str | None = None) -> None:
        if not _same(self.given.setdefault(name, value), value):  # PROJ takes the first
            self.notes.append(
                contradiction_warning(quote_parameter(spelling or name, value), self.quote(name))
            )

    def quote(self, name: str) -> str:
        """Return a parameter as the string has it."""
        return quote_parameter(self._spellings.get(name, name), self.given[name])

    def text(self, name: str) -> str | None:
        """Take a parameter that has a value."""
        if name not in self.left:
            return None
        if not (value := self.left.pop(name)):
            raise ValueError(f"+{name} needs a value, as in +{name}=…")
        return value

    def value(self, name: str, read: Callable[[str], Value]) -> Value | None:
        """Take a parameter, and read its value."""
        text = self.text(name)
        try:
            return None if text is None else read(text)
        except ValueError as error:
            raise ValueError(f"{self.quote(name)}: {error}") from None

    def number(self, name: str) -> float | None:
        """Take a plain number."""
        return self.value(name, parse_number)

    def flag(self, name: str) -> bool:
        """Take a parameter whose presence is its meaning."""
        if name not in self.left:
            return False
        if (value := self.left.pop(name)) is not None and value.lower() not in ("t", "true"):
            raise ValueError(
                f"{self.quote(name)}: this flag takes no value; write +{name} or leave it out"
            )
        return True

    def refuse_the_rest(self, method: str) -> None:
        """Raise for a parameter that nobody took."""
        for name in self.left:
            raise ValueError(f"{self.quote(name)} is not a supported parameter of +proj={method}")
