"""Read the matrices and tables of Karney's "On auxiliary latitudes" from its LaTeX source."""

import re
from fractions import Fraction

from tests.shared import shared

NAMES = {
    "phi": "geographic",
    "beta": "parametric",
    "theta": "geocentric",
    "mu": "rectifying",
    "chi": "conformal",
    "xi": "authalic",
}


def source_text():
    return shared("paper/on-auxiliary-latitudes.tex").read_text(encoding="utf-8")


def labelled(label, environment):
    """Return the text from a label to the end of its environment."""
    return source_text().split(rf"\label{{{label}}}")[1].split(rf"\end{{{environment}")[0]


def fractions(equation):
    """Return the bmatrix of an equation, with zeros for its blanks."""
    body = equation.split(r"\begin{bmatrix}")[1].split(r"\end{bmatrix}")[0]
    body = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"\1/\2", body)
    return tuple(
        tuple(Fraction(cell.strip() or 0) for cell in row.split("&")) for row in body.split(r"\\")
    )


def matrix(label):
    return fractions(labelled(label, "equation"))


def appendix():
    """Return the matrices C in n by (source, target). Two equations give two matrices each."""
    return {
        (NAMES[source], NAMES[target]): fractions(equation)
        for equation in source_text().split(r"\appendix")[1].split(r"\begin{equation}")[1:]
        for target, source in re.findall(r"\\mathsf C_\{\\(\w+)\\(\w+)\}=", equation)
    }


def tables(label):
    """Return, for each panel of a table, the text of its entries by (source, target)."""
    panels = []
    for panel in labelled(label, "table").replace("$", "").split(r"\begin{tabular}")[1:]:
        entries = {}
        for target, row in re.findall(r"^ *\\(\w+) *&(.*)\\\\", panel, flags=re.MULTILINE):
            for source, cell in zip(NAMES, row.split("&"), strict=True):
                if source != target:
                    entries[NAMES[source], NAMES[target]] = cell.strip()
        panels.append(entries)
    return panels
