"""Record a release's interface, pickles and reprs, which test_promises.py then holds us to.

    git worktree add ../release COMMIT
    python -m tests.released.record ../release COMMIT

This writes the folder tests/released/COMMIT; add its name to RELEASES in test_promises.py. Never
record a release again to make a test pass.
"""

import argparse
import base64
import importlib
import json
import os
import pickle
import pkgutil
import sys
import tomllib
from pathlib import Path

from tests.released import interface

PROTOCOLS = 2, 4, 5


def entry_point(checkout):
    """Return the function behind the command `auxproj`."""
    project = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return pkgutil.resolve_name(project["scripts"]["auxproj"])


def _sample(stored, source):
    item = stored.evaluate(source)
    # Results first, so that the object is pickled with whatever it has cached.
    record = {"results": stored.results(item), "contents": stored.contents(item)}
    record["pickles"] = {
        protocol: base64.b64encode(pickle.dumps(item, protocol)).decode() for protocol in PROTOCOLS
    }
    # NumPy's reprs leave out digits, so not even the release could load those.
    record["repr"] = None if "array(" in repr(item) else repr(item)
    return record


def _references():
    """Return a pickle of each public class and function, which names the module that defines it."""
    return {
        f"{module.__name__}.{name}": base64.b64encode(pickle.dumps(getattr(module, name))).decode()
        for module in map(importlib.import_module, interface.MODULES)
        for name in module.__all__
        if callable(getattr(module, name))
    }


def _write(path, entries):
    """Write one entry to a line."""
    lines = (f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", type=Path)
    parser.add_argument("name")
    options = parser.parse_args()
    checkout = options.checkout.resolve()
    sys.path.insert(0, str(checkout))
    os.environ["AUXPROJ_ENGINE"] = "numpy"
    for module in map(importlib.import_module, interface.MODULES):
        if not Path(module.__file__).is_relative_to(checkout):
            parser.error(f"{module.__name__} comes from {module.__file__}, not from the checkout")
    stored = importlib.import_module("tests.released.stored")

    folder = Path(__file__).parent / options.name
    folder.mkdir()
    _write(folder / "interface.json", interface.names() | interface.command(entry_point(checkout)))
    _write(folder / "references.json", _references())
    _write(folder / "stored.json", {source: _sample(stored, source) for source in stored.SAMPLES})


if __name__ == "__main__":
    main()
