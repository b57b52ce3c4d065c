"""What the benchmarks and the validation scripts share: options, tables, and rewriting a page.

A report is made of sections. A section is a function that takes the `Settings` and returns
Markdown. In the manual, that Markdown stands between two comments with the section's name:

    <!-- begin lines -->
    <!-- end lines -->
"""

import argparse
import os
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]


class Settings(NamedTuple):
    """How a script runs: in full, or as a quick trial whose figures mean nothing."""

    quick: bool
    grids: str | None = None
    """The folder of PROJ-data, if it was given."""

    def choose(self, full, quick):
        """Return the value for this kind of run."""
        return quick if self.quick else full

    @property
    def engine(self):
        """The engine for Numba's columns. A trial does not wait for the compiler."""
        return self.choose("numba", quick="numpy")


def _parser(description):
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--quick", action="store_true", help="a trial: few points, and no Numba")
    return parser


def read_settings(description):
    """Read the command line of a script whose only option is --quick."""
    return Settings(_parser(description).parse_args().quick)


def read_report_options(description, sections, *, takes_grids=False):
    """Read a report's command line. Return the settings, the chosen names, and whether to write."""
    parser = _parser(description)
    names = ", ".join(sections)
    parser.add_argument("section", nargs="*", help=f"any of {names}; by default, all")
    parser.add_argument("--write", action="store_true", help="rewrite the tables in the manual")
    parser.set_defaults(grids=None)
    if takes_grids:
        parser.add_argument(
            "--grids", metavar="FOLDER", type=os.path.abspath, help="the folder of PROJ-data"
        )
    options = parser.parse_args()
    for name in options.section:
        if name not in sections:
            parser.error(f"there is no section {name!r}; choose from {names}")
    if options.quick and options.write:
        parser.error("the figures of a --quick run mean nothing, so they cannot be written")
    settings = Settings(options.quick, options.grids)
    return settings, options.section or list(sections), options.write


def table(headings, rows, text_columns=(0,)):
    """Return a Markdown table. Columns are aligned right, as for numbers, but for those listed."""
    rule = ["---" if k in text_columns else "--:" for k in range(len(headings))]
    lines = ["| " + " | ".join(headings) + " |", "|" + "|".join(rule) + "|"]
    for row in rows:
        lines.append("| " + " | ".join(str(cell) for cell in row) + " |")
    return "\n".join(lines)


def read_table(markdown):
    """Return the rows of a Markdown table, each as a dictionary from heading to cell."""
    lines = []
    for line in markdown.splitlines():
        if line.startswith("|"):
            lines.append([cell.strip() for cell in line.strip("|").split("|")])
    return [dict(zip(lines[0], cells, strict=True)) for cells in lines[2:]]


def _split_page(page, name):
    """Return the text up to a section's Markdown, that Markdown, and the text after it."""
    text = page.read_text(encoding="utf-8")
    before, begin, rest = text.partition(f"<!-- begin {name} -->")
    inside, end, after = rest.partition(f"<!-- end {name} -->")
    if not end:
        raise SystemExit(f"{page} lacks the comments <!-- begin {name} --> and <!-- end {name} -->")
    return before + begin, inside.strip(), end + after


def read_section(page, name):
    """Return the Markdown that a page now has for a section."""
    return _split_page(page, name)[1]


def write_section(page, name, markdown):
    """Replace a section's Markdown in a page, and leave the rest as it is."""
    before, _, after = _split_page(page, name)
    page.write_text(f"{before}\n\n{markdown}\n\n{after}", encoding="utf-8")
