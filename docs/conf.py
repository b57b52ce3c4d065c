"""Sphinx's settings. The pages are MyST Markdown, and the reference comes from the docstrings."""

import dataclasses
import importlib
import inspect
import sys
from pathlib import Path

from sphinx.util import logging

ROOT = Path(__file__).parents[1]
PUBLIC = (
    "auxcore",
    "projections",
    "projections.compat",
    "projections.geometry",
    "projections.plot",
    "projections.raster",
)
sys.path.insert(0, str(ROOT))  # document this checkout, whichever copy is installed

project = "auxproj"
release = importlib.import_module("auxcore").__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]

myst_heading_anchors = 3  # links to headings are spelt as on GitHub
smartquotes = False  # it would turn the "--" of a flag into a dash
highlight_language = "none"  # an indented block is a formula; examples name their language

default_role = "py:obj"  # `name` in a docstring is code, and a link if the name is public
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"  # most are Any, since coordinates come in many containers
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"auxproj {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]


def restore_modules(app):
    """Let autodoc find the source of classes that name a public package, for pickles' sake."""
    for package in PUBLIC:
        importlib.import_module(package)
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] not in PUBLIC:
            continue
        for item in vars(module).values():
            moved = isinstance(item, type) and item.__module__ in PUBLIC
            if moved and f"\nclass {item.__name__}" in inspect.getsource(module):
                item.__module__ = name


def show_parameters(app, what, name, item, options, signature, returns):
    """Give a projection's own keywords, which the checks in its `__new__` hide."""
    from auxcore import WGS84
    from projections import Projection

    if not (isinstance(item, type) and issubclass(item, Projection)):
        return None
    shared = {field.name: field.default for field in dataclasses.fields(Projection)}
    words = [
        f"{field.name}={field.default!r}".replace(repr(WGS84), "WGS84")
        for field in dataclasses.fields(item)
        if item is Projection or shared.get(field.name, dataclasses.MISSING) != field.default
    ]
    rest = [] if item is Projection else ["**shared"]
    return f"({', '.join(['*'] * bool(words) + words + rest)})", None


def drop_field_numbers(app, what, name, item, options, lines):
    """Leave out the docstring that Python gives each field of a named tuple."""
    if lines and lines[0].startswith("Alias for field number"):
        lines.clear()


def close_examples(app, page, source):
    """Drop the blank line that doctest needs at the end of an example."""
    source[0] = source[0].replace("\n\n```\n", "\n```\n")


def check_reference(app, environment):
    """Warn of a public name that the reference lacks."""
    documented = environment.domains["py"].objects
    for package in PUBLIC:
        for name in sys.modules[package].__all__:
            if f"{package}.{name}" not in documented:
                logging.getLogger(__name__).warning(f"docs/reference lacks {package}.{name}")


def setup(app):
    """Connect the hooks above."""
    app.connect("builder-inited", restore_modules)
    app.connect("autodoc-process-signature", show_parameters)
    app.connect("autodoc-process-docstring", drop_field_numbers)
    app.connect("source-read", close_examples)
    app.connect("env-check-consistency", check_reference)
